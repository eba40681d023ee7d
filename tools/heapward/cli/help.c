#include "cli/help.h"

#include "format/environment.h"
#include "support/complain.h"
#include "support/files.h"

#include <errno.h>
#include <unistd.h>

enum { LINE_WIDTH = 80, HELP_COLUMN = 26 };

bool is_help_option(const char *word) {
    return g_str_equal(word, "--help") || g_str_equal(word, "-h");
}

static int print(int descriptor, const char *text) {
    if (write_all(descriptor, text, strlen(text)))
        return 0;
    complain("cannot write standard output: %s", strerror(errno));
    return EXIT_NOT_CHECKED;
}

// Continues a line that has reached `indent`.
static void add_wrapped(GString *out, const char *text, int indent) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    size_t column = (size_t)indent;
    for (char **word = words; *word != NULL; word++) {
        if (word != words && column + 1 + strlen(*word) > LINE_WIDTH) {
            g_string_append_printf(out, "\n%*s", indent, "");
            column = (size_t)indent;
        } else if (word != words) {
            g_string_append_c(out, ' ');
            column++;
        }
        g_string_append(out, *word);
        column += strlen(*word);
    }
    g_string_append_c(out, '\n');
}

static void add_row(GString *out, const char *term, const char *meaning, int column) {
    if ((int)strlen(term) + 4 > column)
        g_string_append_printf(out, "  %s\n%*s", term, column, "");
    else
        g_string_append_printf(out, "  %-*s", column - 2, term);
    add_wrapped(out, meaning, column);
}

static void add_option(GString *out, const struct option_row *row) {
    g_autoptr(GString) term = g_string_new(NULL);
    if (row->letter != '\0')
        g_string_append_printf(term, "-%c, ", row->letter);
    g_string_append_printf(term, "--%s", row->name);
    if (row->value != NULL)
        g_string_append_printf(term, row->implied != NULL ? "[=%s]" : "=%s", row->value);
    g_autoptr(GString) meaning = g_string_new(row->help);
    if (row->fallback != NULL)
        g_string_append_printf(meaning, " Default: %s.", row->fallback);
    add_row(out, term->str, meaning->str, HELP_COLUMN);
}

int print_command_help(const struct command *command) {
    g_autoptr(GString) out = g_string_new(NULL);
    g_string_printf(out, "Usage: heapward %s [OPTIONS] %s\n\n", command->name, command->operands);
    add_wrapped(out, command->summary, 0);
    g_string_append(out, "\nOptions:\n");
    for (size_t index = 0; index < option_row_count; index++) {
        if ((option_rows[index].groups & command->groups) != 0 && !option_rows[index].hidden)
            add_option(out, &option_rows[index]);
    }
    add_row(out, "-h, --help", "Print this help.", HELP_COLUMN);
    if (command->details != NULL) {
        g_string_append_c(out, '\n');
        add_wrapped(out, command->details, 0);
    }
    return print(STDOUT_FILENO, out->str);
}

int print_overview(int descriptor, const struct command *const *commands, size_t count) {
    g_autoptr(GString) out = g_string_new(
        "Usage: heapward COMMAND [OPTIONS] ...\n\n"
        "Finds leaks, overruns, use after free and bad frees in unmodified programs.\n\n"
        "Commands:\n");
    for (size_t index = 0; index < count; index++)
        add_row(out, commands[index]->name, commands[index]->summary, HELP_COLUMN / 2);
    g_string_append(out,
                    "\nStart with `heapward run -- PROGRAM`. `heapward COMMAND --help` lists a "
                    "command's\noptions, and `heapward --version` prints the version.\n");
    return print(descriptor, out->str);
}

int print_version(void) {
    return print(STDOUT_FILENO, "heapward " HEAPWARD_VERSION "\n");
}
