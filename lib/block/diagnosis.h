// Turns a bad address into a finding.
#pragma once

#include "block/label.h"

// A finding about a block, with its history. The block may be none.
struct finding_entry finding_about(const struct block *block, enum finding_kind kind,
                                   enum detection detection, uintptr_t address);

// The side of the block that an address outside a live block's bounds offends.
enum side side_at(const struct block *block, uintptr_t address);
enum finding_kind kind_of_side(enum side side);

// Reports a call that is about to touch `range`, which starts in the heap and is not all within one
// live block. Opens fences in its way, so that it can go ahead.
void diagnose_call(struct range range, enum access access);

// Finds the first whole words in `range`, part of a live block, that the program never wrote.
bool find_unwritten(struct range range, struct finding_entry *finding);

// Reports a fault on a fence and opens it. False if the fault is not Heapward's doing.
bool diagnose_fault(uintptr_t address, enum access access);

// Whether a wild pointer is a word of fill or poison.
bool is_pattern_pointer(uintptr_t pointer);

// Reports the use of such a pointer. It searches the heap, so no other thread may be in the
// library.
// False if it follows from a use of the freed block that has been reported.
bool diagnose_pattern_pointer(uintptr_t pointer);
