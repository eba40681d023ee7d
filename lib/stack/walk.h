// Walks a stack frame by frame.
#pragma once

#include "stack/site.h"

// Walks by cached rules, which follow only the stack and frame pointers. `registers` is used up.
// False if some frame needs another register; then walk_thoroughly() can do it.
bool walk_quickly(struct registers *registers, size_t frames, struct path *path);

// Walks by the tables alone, following every register.
void walk_thoroughly(struct registers *registers, size_t frames, struct path *path);

// Moves to the caller's frame by the tables. False at the end of the stack.
bool walk_one_frame(struct registers *registers);

// The registers of the innermost frame that is not Heapward's.
void walk_out_of_library(struct registers *registers);
