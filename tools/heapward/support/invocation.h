// A parsed command line: the options, and the words that are not options.
#pragma once

#include "base/options.h"

#include <glib.h>

struct invocation {
    struct options options;
    GPtrArray *library_options; // the words of GROUP_CHECK, as they were given
    GPtrArray *operands;        // followed by NULL, so that `pdata` serves as an argv
    GStringChunk *strings;      // what the options point into, besides argv
};

// Starts with the defaults and no operands.
void invocation_init(struct invocation *invocation);
void invocation_clear(struct invocation *invocation);

// `word` must outlive the invocation.
void invocation_add_operand(struct invocation *invocation, char *word);

// Adds an option for the library that is not of GROUP_CHECK.
void invocation_pass_on(struct invocation *invocation, const char *option, const char *value);

// The suppressions and the baseline. The library gives them back when it asks whether a finding is
// hidden: before it acts on one, and for VALGRIND_COUNT_ERRORS.
void invocation_pass_on_filters(struct invocation *invocation);

// These complain and return false about a bad option. `word` must outlive the invocation.
bool invocation_add_option(struct invocation *invocation, const char *word, unsigned groups);
bool invocation_add_environment(struct invocation *invocation, unsigned groups);
