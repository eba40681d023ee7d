// --exact needs the translator and Zydis, which the default mode should not have to load. So there
// is a second build of the library that has them, in a folder beside the first. Given --exact, the
// first starts the program anew with the second.
#pragma once

#include "format/record.h"

// Only the second build defines this.
struct exact_mode {
    const char *(*prepare)(void); // before the first block; returns why it cannot be used, or NULL
    void (*enter)(void);          // returns as translated code
    enum exactness (*conclude)(void); // also records what was not checked
};
extern const struct exact_mode exact_mode __attribute__((weak)) INTERNAL;

static inline bool library_has_exact_mode(void) {
    return &exact_mode != NULL;
}

// Returns only if it fails, with the reason.
const char *restart_in_exact_mode(char **arguments, char **environment);

// Ends the process with the reason why --exact cannot be used. Under --exact-is-optional it only
// records that, and the default checks go on.
void give_up_exact_mode(const char *obstacle);
