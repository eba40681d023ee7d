#include "cli/command.h"

#include "cli/help.h"
#include "format/environment.h"
#include "support/complain.h"

enum { MESSAGE_LIMIT = 1024 };

void invocation_init(struct invocation *invocation) {
    options_set_defaults(&invocation->options);
    invocation->library_options = g_ptr_array_new();
    invocation->operands = g_ptr_array_new_null_terminated(1, NULL, true);
    invocation->strings = g_string_chunk_new(256);
}

void invocation_clear(struct invocation *invocation) {
    g_ptr_array_unref(invocation->library_options);
    g_ptr_array_unref(invocation->operands);
    g_string_chunk_free(invocation->strings);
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

static bool is_option(const char *word) {
    return word[0] == '-' && word[1] != '\0';
}

static bool asks_for_help(const struct command *command, char **arguments) {
    for (; *arguments != NULL && !g_str_equal(*arguments, "--"); arguments++) {
        if (is_help_option(*arguments))
            return true;
        if (command->runs_program && !is_option(*arguments))
            break;
    }
    return false;
}

static bool parse(const struct command *command, char **arguments, struct invocation *invocation) {
    if (command->runs_program &&
        !invocation_add_environment(invocation, command->groups | GROUPS_OF_RUN))
        return false;
    for (bool in_options = true; *arguments != NULL; arguments++) {
        if (!in_options || !is_option(*arguments)) {
            g_ptr_array_add(invocation->operands, *arguments);
            in_options &= !command->runs_program;
        } else if (g_str_equal(*arguments, "--")) {
            in_options = false;
        } else if (!invocation_add_option(invocation, *arguments, command->groups)) {
            return false;
        }
    }
    return invocation->operands->len > 0 ||
           complain("%s needs more: heapward %s [OPTIONS] %s", command->name, command->name,
                    command->operands);
}

int command_main(const struct command *command, char **arguments) {
    if (asks_for_help(command, arguments))
        return print_command_help(command);
    struct invocation invocation;
    invocation_init(&invocation);
    int status =
        parse(command, arguments, &invocation) ? command->run(&invocation) : EXIT_NOT_CHECKED;
    invocation_clear(&invocation);
    return status;
}
