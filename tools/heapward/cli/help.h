// --help and --version. Each function that prints returns the exit status.
#pragma once

#include "cli/command.h"

bool is_help_option(const char *word);

int print_overview(int descriptor, const struct command *const *commands, size_t count);
int print_command_help(const struct command *command);
int print_version(void);
