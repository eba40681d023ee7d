// --help and --version. Each function that prints returns the exit status.
#pragma once

#include "cli/command.h"

#define HEAPWARD_PURPOSE                                                                           \
    "Finds leaks, overruns, use after free and bad frees in unmodified programs."

enum { HELP_COLUMN = 26 };

bool is_help_option(const char *word);

// Whether the command's help lists the option.
bool command_takes(const struct command *command, const struct option_row *row);

// Such as "--depth=N", and its help with the default. Both to be freed.
char *option_term(const struct option_row *row);
char *option_meaning(const struct option_row *row);

void help_add_paragraph(GString *out, const char *text);

// Adds an indented term, and its meaning wrapped from `column` on.
void help_add_row(GString *out, const char *term, const char *meaning, int column);

int print_text(int descriptor, const char *text);
int print_overview(int descriptor, struct command_list commands);
int print_command_help(const struct command *command);
int print_version(void);
