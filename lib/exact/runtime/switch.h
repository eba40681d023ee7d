// The assembly that moves a thread between translated code and the translator.
//
// The translator runs on a stack of its own with signals blocked, but for those of faults. Until
// they are blocked, and once they are open again, a signal can arrive in these routines. So their
// labels say where the program's registers are then.
#pragma once

#include "exact/cache/thread_state.h"
#include "exact/x86/assembly.h"

#include <signal.h>

// Leaving the cache, with the thread's `exit` set.
extern code_label switch_leave INTERNAL;   // from here the registers are the program's
extern code_label switch_saved INTERNAL;   // from here they are in the thread's state
extern code_label switch_blocked INTERNAL; // from here no signal arrives

// Entering it again, with the registers in the thread's state.
extern code_label switch_unblocked INTERNAL;
extern code_label switch_entered INTERNAL;

// The frame of a signal is the return address, the kernel's context, and then the details.
enum { KERNEL_CONTEXT_SIZE = offsetof(ucontext_t, uc_sigmask) + sizeof(uint64_t) };

// What the kernel is given in the place of handlers. They differ only in the number that they put
// into r15. Signals are blocked from the second label on.
enum { THUNK_COUNT = 256, THUNK_SIZE = 16 };
extern code_label switch_thunks INTERNAL;
extern code_label switch_signal_blocked INTERNAL;

// Called on the translator's stack. It sets `resume` and `own_exit.pc`.
void translator_dispatch(struct thread_state *state);

// Called on the signal's stack, with the mask that the handler is to have.
struct signal_route {
    struct thread_state *state; // set up to enter the handler's translation; or else NULL
    uintptr_t native_handler;
};
struct signal_route translator_route_signal(ucontext_t *context, uint64_t mask, size_t thunk);

// Returns as translated code.
void switch_into_cache(void);

_Noreturn void switch_return_from_signal(const ucontext_t *context);

// Makes the system call that the registers describe. If `child` is given and the result is 0, the
// caller is a new task, and goes on in translator_dispatch() with that state.
long switch_system_call(const uint64_t *registers, struct thread_state *child);
