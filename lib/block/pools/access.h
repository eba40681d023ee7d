// Under --exact a program can forbid the use of memory that it owns, and allow it again. That is
// kept in shadow memory. Without --exact these do nothing.
//
// A mark that outlives its memory would be a false alarm. So none is set on a stack or in memory
// that is not mapped, and pools_give_up() removes them from memory that goes away.
#pragma once

#include "base/basics.h"

// The part of the range that may be marked, or be declared unwritten. It may be empty.
struct range access_markable_part(struct range range);

void access_forbid(struct range range);

// The bytes then count as written.
void access_allow(struct range range);

// The same, but only within the program's own memory, or within one live block.
void access_forget(struct range range);

// The same, but unwritten bytes stay so unless they lie between forbidden ones.
void access_allow_forbidden(struct range range);
