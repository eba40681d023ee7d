// What Memcheck would call an error. Its rules and its messages both go by that.
#pragma once

#include "pipeline/verdict/report.h"

enum memcheck_kind {
    MEMCHECK_OTHER, // a leak, or what Memcheck has no kind for
    MEMCHECK_ADDRESS,
    MEMCHECK_CONDITION,
    MEMCHECK_VALUE,
    MEMCHECK_PARAMETER,
    MEMCHECK_USER, // found by a client request
    MEMCHECK_FISHY,
    MEMCHECK_FREE,
    MEMCHECK_POOL,
    MEMCHECK_OVERLAP,
};

struct memcheck_error {
    enum memcheck_kind kind;
    const char *parameter; // as "write(buf)" or "malloc(size)" for those two kinds; interned
    bool is_in_register;   // the parameter's own value is at fault, not the memory behind it
    unsigned width;        // of an address or a value; 0 if it is not known
};

struct memcheck_error memcheck_error_of(const struct finding *finding);

// Whether the first frame is one that Memcheck's stack lacks: it stands for a client request, or
// for a system call that the next frame, in glibc, makes.
bool has_extra_frame(const struct stack *stack);
