// Each thread's follower, and what the host may ask of it or tell it in a callout.
#pragma once

#include "exact/cache/thread_state.h"
#include "exact/follow/follower.h"

// NULL if there is no memory.
struct follower *follower_of(struct thread_state *state);

// Whether anything may be tainted. Only this one can be called outside a callout.
bool translator_may_have_taint(void);

// The taint of one of the thread's registers. It is empty while the thread is not following.
struct taint translator_register_taint(enum general_register name);

// NULL if no byte of the range is tainted. Unwritten bytes count only once they have been moved.
const struct tainted_byte *translator_first_tainted(struct range range);

// In a call of run_natively(): the thread goes on to follow the bytes, as if they were the
// unwritten ones from `origin` on. The range can be read.
void translator_taint(struct range range, uintptr_t origin);

void translator_untaint(struct range range);
void translator_forget_value(uintptr_t origin);
