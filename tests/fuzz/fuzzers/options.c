// A line of options is taken or refused with a reason, and quoting gives any word back.
#include "base/options.h"
#include "fuzz.h"

#include <glib.h>

static void check_row(const struct option_row *row) {
    REQUIRE(row >= option_rows && row < option_rows + option_row_count);
}

static void try_parsing(const char *input) {
    g_autofree char *line = g_strdup(input);
    char buffer[256];
    struct text error = TEXT_IN(buffer);
    struct options options;
    options_set_defaults(&options);
    REQUIRE(options_parse_line(&options, line, GROUPS_ALL, check_row, &error) ==
            (error.length == 0));
    REQUIRE(options.error_exitcode <= 255 && options.suppressions.count <= OPTION_LIST_LIMIT);
}

static void try_quoting(const char *word) {
    size_t size = 2 * strlen(word) + 2;
    g_autofree char *buffer = g_malloc(size);
    struct text line = text_in(buffer, size);
    options_add_word(&line, word);
    char *cursor = buffer;
    REQUIRE(*word == '\0' || g_strcmp0(options_next_word(&cursor, &line), word) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    g_autoptr(GString) input = g_string_new_len((const char *)bytes, (gssize)length);
    try_parsing(input->str);
    try_quoting(input->str);
    return 0;
}
