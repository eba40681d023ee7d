// What heapward-valgrind is asked to do.
#pragma once

#include "support/invocation.h"

// The release whose flags, defaults and formats are followed.
#define IMITATED_VERSION "3.19.0"

enum leak_check { LEAK_CHECK_NO, LEAK_CHECK_SUMMARY, LEAK_CHECK_FULL, LEAK_CHECK_YES };
_Static_assert(LEAK_CHECK_NO == 0 && LEAK_CHECK_SUMMARY == 1 && LEAK_CHECK_FULL == 2 &&
                   LEAK_CHECK_YES == 3,
               "--leak-check=no|summary|full|yes is parsed into these numbers");

enum tracking { TRACK_NONE, TRACK_OWN, TRACK_ALL }; // in the order of --track-fds=no|yes|all

// A file's name, or /dev/fd/N, with %p and %% as output_file_open() takes them.
struct destination {
    const char *name;
    bool is_file;
    bool is_per_process;
};

struct settings {
    struct invocation invocation; // Heapward's own options, and the program as the operands
    GPtrArray *given;             // every flag, in order
    GPtrArray *unhonoured;        // the names of those that have no effect
    bool help, version, verbose, quiet, command_line_only;

    bool trace_children, child_silent;
    const char *skipped_programs, *skipped_arguments; // patterns between commas, or NULL

    unsigned leak_check;
    unsigned shown_leaks, error_leaks; // a bit for each class
    bool libc_freeres, cxx_freeres, undefined_values, mismatched_frees;
    bool track_origins, partial_loads, default_suppressions;
    unsigned track_descriptors;
    uint64_t error_exitcode;
    uint64_t main_stack_size; // 0 if none was given

    struct destination log, xml_output; // a name is NULL if none was given
    bool xml, demangle, below_main, lists_suppressions;
    unsigned gen_suppressions; // 0 for no
    uint64_t callers;
    const char *xml_comment, *markers;
    GPtrArray *path_prefixes;
};

// Reads ~/.valgrindrc, VALGRIND_OPTS, ./.valgrindrc and the arguments, in that order, on top of
// HEAPWARD_OPTIONS. Complains and returns false about a bad flag. Clear the settings in any case.
bool settings_read(struct settings *settings, char **arguments);
void settings_clear(struct settings *settings);

// The classes of leak that are shown or are errors.
static inline unsigned listed_leaks(const struct settings *settings) {
    return settings->leak_check == LEAK_CHECK_FULL ? settings->shown_leaks | settings->error_leaks
                                                   : 0;
}

// A copy that lasts as long as the settings. Frees `string`.
const char *settings_keep(struct settings *settings, char *string);
