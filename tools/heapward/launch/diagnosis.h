// Tells from a program's file why the library cannot check it.
#pragma once

#include <stdbool.h>

struct diagnosis {
    const char *reason;   // an interned clause such as "it is statically linked", or NULL
    bool is_harmless;     // to this user, as a setuid program of the user's own is
    bool refuses_library; // it would not even start with the library preloaded
};

// Follows #! lines.
struct diagnosis diagnose(const char *path);
