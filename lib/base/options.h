// The one table of options. It feeds the parser, --help, the manual page and shell completion.
#pragma once

#include "base/text.h"

// Who takes an option. A command accepts the union of the groups that apply to it.
enum option_group {
    GROUP_CHECK = 1 << 0,   // changes what the library does, so it is passed on to the program
    GROUP_RUN = 1 << 1,     // concerns starting the program
    GROUP_VERDICT = 1 << 2, // decides what counts as a finding
    GROUP_OUTPUT = 1 << 3,  // formats for findings
    GROUP_INSPECT = 1 << 4,
    GROUP_DIFF = 1 << 5,
    GROUP_DUMP = 1 << 6,
    GROUP_SWEEP = 1 << 7,
    GROUP_FIT = 1 << 8,
    GROUPS_OF_RUN = GROUP_CHECK | GROUP_RUN | GROUP_VERDICT | GROUP_OUTPUT,
    GROUPS_ALL = (1 << 9) - 1,
};

enum option_type {
    OPTION_FLAG,
    OPTION_NUMBER, // decimal, or hexadecimal after 0x
    OPTION_SIZE,   // a number that takes K, M and G
    OPTION_CHOICE, // one of `value`'s words, which | separates; stored as its index
    OPTION_SET,    // several of `members`, or all, or none; stored as bits
    OPTION_TEXT,
    OPTION_LIST, // text, repeatable
};

enum { OPTION_LIST_LIMIT = 100, OPTION_UNSET = -1 };

struct option_list {
    size_t count;
    const char *items[OPTION_LIST_LIMIT];
};

// In the order of the words of the option's row.
enum pages_mode { PAGES_AUTO, PAGES_AFTER, PAGES_BEFORE, PAGES_OFF };
enum partial_loads { PARTIAL_LOADS_ALLOW, PARTIAL_LOADS_REPORT };
enum halt_mode { HALT_OFF, HALT_CORE, HALT_GDB };
enum unwinder { UNWINDER_CACHE, UNWINDER_LIBUNWIND, UNWINDER_VERIFY };
enum page_method { PAGE_METHOD_AUTO, PAGE_METHOD_MPROTECT };
enum annotation_format { ANNOTATIONS_NONE, ANNOTATIONS_GITHUB };
enum watch_with { WATCH_WITH_AUTO, WATCH_WITH_PAGE };

#define FIELD_OF_FLAG bool
#define FIELD_OF_NUMBER uint64_t // (uint64_t)OPTION_UNSET if it has no default and was not given
#define FIELD_OF_SIZE uint64_t   // likewise
#define FIELD_OF_CHOICE unsigned
#define FIELD_OF_SET unsigned
#define FIELD_OF_TEXT const char * // NULL if it has no default and was not given
#define FIELD_OF_LIST struct option_list

// Text fields point into the arguments that were parsed.
struct options {
#define OPTION(type, field, ...) FIELD_OF_##type field;
#include "base/options/all.def"
#undef OPTION
};

struct option_row {
    enum option_type type;
    size_t offset;        // of its field in struct options
    const char *name;     // without the dashes
    const char *value;    // the placeholder in --help, such as FILE
    const char *members;  // of a set, separated by |
    const char *fallback; // the default, as a user would type it
    const char *implied;  // the value when none is given; without it, one is required
    uint64_t lowest;
    uint64_t highest; // 0 for no limit
    unsigned groups;
    char letter; // the short form, if any
    bool power_of_two;
    bool hidden; // passed from the command to the library, and left out of --help
    const char *help;
};

extern const struct option_row option_rows[];
extern const size_t option_row_count;

void options_set_defaults(struct options *options);

// Applies one argument such as "--depth=8" and returns its row. If it is not a valid option of
// `groups`, returns NULL, and `error` names the cause and the nearest valid spelling.
const struct option_row *options_parse(struct options *options, const char *argument,
                                       unsigned groups, struct text *error);

// Cuts the next word out of `*cursor` in place, as a shell would: white space separates, and
// quotes and backslashes protect. NULL at the end, or on an open quote, which `error` then names.
char *options_next_word(char **cursor, struct text *error);

// Applies every word of `line`, such as HEAPWARD_OPTIONS, cutting it up in place. `visit` is
// given the row of each.
typedef void option_visitor(const struct option_row *row);
bool options_parse_line(struct options *options, char *line, unsigned groups, option_visitor *visit,
                        struct text *error);

// Adds `word` and a space to `line`, so that options_next_word() gives it back unchanged.
void options_add_word(struct text *line, const char *word);
