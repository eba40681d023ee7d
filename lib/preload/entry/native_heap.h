// glibc's heap, for a process that runs natively. See state/selection.h.
#pragma once

#include "preload/state/process.h"
#include "preload/state/thread.h"

// The first allocation can come before the library's constructor.
static inline bool uses_native_heap(void) {
    if (UNLIKELY(process.id == 0))
        thread_leave(thread_enter());
    return process_runs_natively();
}

// Not the next definition, as a library that wraps malloc would call back into Heapward's.
#define NATIVE(function)                                                                           \
    ({                                                                                             \
        static void *address;                                                                      \
        (__typeof__(function) *)(LIKELY(address != NULL) ? address                                 \
                                                         : (address = native_find(#function)));    \
    })

void *native_find(const char *name);

void *native_allocate(uintptr_t caller, const struct request *request);
