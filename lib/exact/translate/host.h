// The translator knows nothing of heaps. It asks its host how to treat each piece of code, and
// shows it each access that may touch a byte which is marked in shadow memory.
#pragma once

#include "exact/x86/accesses.h"
#include "exact/x86/instruction.h"

enum treatment {
    TREAT_CHECK_ALL,
    TREAT_CHECK_ALL_BUT_VECTOR_LOADS,
    TREAT_CHECK_NOTHING,
    TREAT_AS_HOST, // nor are its system calls shown to the host
};

static inline bool treatment_checks(enum treatment treatment,
                                    const struct instruction *instruction) {
    return treatment == TREAT_CHECK_ALL ||
           (treatment == TREAT_CHECK_ALL_BUT_VECTOR_LOADS && !instruction->is_vector_load);
}

enum system_call_plan {
    CALL_GOES_ON,
    CALL_GOES_ON_WATCHED, // and after_system_call() follows, unless a signal comes between
    CALL_IS_MADE,         // by the host, which has set the result
};

enum taint_use { TAINT_DECIDES_BRANCH, TAINT_FORMS_ADDRESS };

// As in Memcheck: no code goes through a string by two bytes for the sake of speed.
enum { NARROWEST_PARTIAL_LOAD = 4 };

// For following the values of unwritten bytes. Only used if shadow memory has such bytes.
struct following_host {
    // The first byte that shadow memory rightly calls unwritten, or the range's end.
    uintptr_t (*first_unwritten)(struct range range);

    // Bytes were stored that may be anything, like the unwritten ones from `origin` on. True if
    // they
    // are plain copies and now unwritten too, so that they need no taint.
    bool (*note_store)(struct range range, uintptr_t origin);

    // The stack is here now. Not all stores to a stack are seen, so none of it may be unwritten.
    void (*note_stack)(uintptr_t stack_pointer);

    // Before an instruction that uses the value of the unwritten byte at `origin`.
    void (*report)(enum taint_use use, uintptr_t origin);

    // With tainted values about: at the start of a function that is the host's or has a tainted
    // first argument, and before a system call. The second returns whether memory beyond the call's
    // own buffers stays as it is meanwhile.
    void (*review_call)(uintptr_t function, const uint64_t *registers);
    bool (*review_system_call)(const uint64_t *registers, bool is_hosts);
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

    enum system_call_plan (*before_system_call)(long number, const long arguments[6], long *result);
    void (*after_system_call)(long result);

    // Whether a debugger may have put breakpoints into the code. May be NULL.
    bool (*is_debugged)(void);

    const struct following_host *following;

    // Whether an aligned load may run past the end of a block, unless it is too narrow.
    bool allows_partial_loads;

    // Not one of those: this is code to translate, which a client request calls in place of
    // running. The return address lies below the program's red zone, so it must return with `ret
    // RED_ZONE`. It may change only rdx and the flags.
    void (*client_request)(void);
};

extern const struct translator_host *host INTERNAL;
