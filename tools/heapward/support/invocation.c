#include "support/invocation.h"

#include "format/environment.h"
#include "support/complain.h"

enum { MESSAGE_LIMIT = 1024 };

// Stores a NULL after the last item, without counting it. GLib can do so itself only from 2.74.
static void terminate(GPtrArray *array) {
    g_ptr_array_add(array, NULL);
    g_ptr_array_remove_index(array, array->len - 1);
}

void invocation_init(struct invocation *invocation) {
    options_set_defaults(&invocation->options);
    invocation->library_options = g_ptr_array_new();
    invocation->operands = g_ptr_array_new();
    terminate(invocation->operands);
    invocation->strings = g_string_chunk_new(256);
}

void invocation_clear(struct invocation *invocation) {
    g_ptr_array_unref(invocation->library_options);
    g_ptr_array_unref(invocation->operands);
    g_string_chunk_free(invocation->strings);
}

void invocation_add_operand(struct invocation *invocation, char *word) {
    g_ptr_array_add(invocation->operands, word);
    terminate(invocation->operands);
}

void invocation_pass_on(struct invocation *invocation, const char *option, const char *value) {
    g_autofree char *word = g_strdup_printf("--%s=%s", option, value);
    g_ptr_array_add(invocation->library_options, g_string_chunk_insert(invocation->strings, word));
}

static bool apply(struct invocation *invocation, const char *word, unsigned groups,
                  struct text *error) {
    const struct option_row *row = options_parse(&invocation->options, word, groups, error);
    if (row != NULL && (row->groups & GROUP_CHECK) != 0)
        g_ptr_array_add(invocation->library_options, (char *)word);
    return row != NULL;
}

bool invocation_add_option(struct invocation *invocation, const char *word, unsigned groups) {
    char buffer[MESSAGE_LIMIT];
    struct text error = TEXT_IN(buffer);
    return apply(invocation, word, groups, &error) || complain("%s", buffer);
}

bool invocation_add_environment(struct invocation *invocation, unsigned groups) {
    const char *value = g_getenv(OPTIONS_VARIABLE);
    char *cursor = g_string_chunk_insert(invocation->strings, value != NULL ? value : "");
    char buffer[MESSAGE_LIMIT];
    struct text error = TEXT_IN(buffer);
    const char *word = NULL;
    do {
        word = options_next_word(&cursor, &error);
    } while (word != NULL && apply(invocation, word, groups, &error));
    return error.length == 0 || complain(OPTIONS_VARIABLE ": %s", buffer);
}

// A pipe has been read to its end by now.
static void pass_on_file(struct invocation *invocation, const char *option, const char *path) {
    g_autofree char *real = path != NULL ? realpath(path, NULL) : NULL;
    if (real != NULL && g_file_test(real, G_FILE_TEST_IS_REGULAR))
        invocation_pass_on(invocation, option, real);
}

void invocation_pass_on_filters(struct invocation *invocation) {
    const struct options *options = &invocation->options;
    for (size_t index = 0; index < options->suppressions.count; index++)
        pass_on_file(invocation, "suppressions", options->suppressions.items[index]);
    pass_on_file(invocation, "baseline", options->baseline);
}
