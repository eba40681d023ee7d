// Remembers where glibc has put threads' stacks. It keeps those of finished threads for reuse, with
// all their stale words, and nothing else tells them from the program's own mappings.
#pragma once

#include "os/lock.h"

struct known_stack {
    struct range range; // with the thread-local storage, up to the control block's end
    uintptr_t control_block;
    uintptr_t first_frame; // the stack pointer of glibc's, above all of the program's
    bool is_taken_back;    // by glibc: its thread has been joined, or has ended detached
};

// For a new thread, whose stack glibc has mapped with this size, or the program if that is 0.
void thread_stack_note(size_t size, uintptr_t first_frame);

// For a thread that is about to end: gives up the blocks of pools that are on its stack.
void thread_stack_give_up_own(void);

// In the child of a fork, where the other threads' frames may still be written through pointers.
void thread_stacks_keep_only_own(void);

// Visits those that are still mapped. No other thread may be in the library.
void thread_stacks_each(void (*visit)(const struct known_stack *stack, void *context),
                        void *context);

// Where a finished thread's result waits until it is joined, or an empty range.
struct range thread_stack_unjoined_part(const struct known_stack *stack);

void thread_stacks_each_lock(lock_action *action);
