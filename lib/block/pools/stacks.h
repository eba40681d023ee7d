// Which memory is a stack, for --exact. Nothing tells when a frame is popped, so a mark in one
// would outlive it, and accuse the next function that gets the same addresses.
#pragma once

#include "os/lock.h"

// For a thread other than the first, when it starts and when it ends.
void stacks_add_thread(struct range stack);
void stacks_remove_thread(struct range stack);

// For the stacks that a program switches between. Returns an id from 1, or 0 if there is no memory.
size_t stacks_register(struct range stack);
// Both ignore an id that is not in use.
void stacks_change(size_t id, struct range stack);
void stacks_deregister(size_t id);

// Whether a part of the range is in a known stack, or may be in the one that the caller runs on.
bool stacks_may_meet(struct range range);

void stacks_each_lock(lock_action *action);
