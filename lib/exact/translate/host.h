// The translator knows nothing of heaps. It asks its host how to treat each piece of code, and
// shows it each access that may touch a byte which is marked in shadow memory.
#pragma once

#include "exact/x86/accesses.h"

enum treatment {
    TREAT_CHECK_ALL,
    TREAT_CHECK_ALL_BUT_VECTOR_LOADS,
    TREAT_CHECK_NOTHING,
    TREAT_AS_HOST, // nor are its system calls shown to the host
};

// These run natively, on a stack of the translator's, with signals blocked. Walking that stack
// leads on to the program's.
struct translator_host {
    // It may lower `*end`, to where another treatment begins.
    enum treatment (*treatment_of)(uintptr_t pc, uintptr_t *end);

    // Before the access. Returns false to skip the instruction's other ones.
    bool (*examine)(const struct memory_access *access);

    // Asked once for each number, at the start.
    bool (*wants_system_call)(long number);

    // Returns true if it has made the call itself, and set the result.
    bool (*before_system_call)(long number, const long arguments[6], long *result);

    // Whether a debugger may have put breakpoints into the code. May be NULL.
    bool (*is_debugged)(void);

    // Not one of those: this is code to translate, which a client request calls in place of
    // running. The return address lies below the program's red zone, so it must return with `ret
    // RED_ZONE`. It may change only rdx and the flags.
    void (*client_request)(void);
};

extern const struct translator_host *host INTERNAL;
