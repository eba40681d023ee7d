// A subcommand. commands/NAME.c defines `const struct command NAME_command`, and the build lists
// it.
#pragma once

#include "base/options.h"

#include <glib.h>

// A parsed command line.
struct invocation {
    struct options options;
    GPtrArray *library_options; // the words of GROUP_CHECK, as they were given
    GPtrArray *operands;        // followed by NULL, so that `pdata` serves as an argv
    GStringChunk *strings;      // what the options point into, besides argv
};

struct command {
    const char *name;
    const char *operands; // for the usage line
    const char *summary;  // one line
    const char *details;  // more for --help, or NULL
    unsigned groups;      // of the options that it takes
    // Names of options in those groups that are of no use to it, ended by NULL; or NULL.
    const char *const *unlisted;
    // The first operand is a program, and ends the options. HEAPWARD_OPTIONS gives defaults.
    bool runs_program;
    int (*run)(struct invocation *invocation); // returns the exit status
};

struct command_list {
    const struct command *const *items;
    size_t count;
};

// Parses the arguments that follow the command's name, then prints its help or runs it.
int command_main(const struct command *command, char **arguments);

// Starts with the defaults and no operands.
void invocation_init(struct invocation *invocation);
void invocation_clear(struct invocation *invocation);

// These complain and return false about a bad option. `word` must outlive the invocation.
bool invocation_add_option(struct invocation *invocation, const char *word, unsigned groups);
bool invocation_add_environment(struct invocation *invocation, unsigned groups);
