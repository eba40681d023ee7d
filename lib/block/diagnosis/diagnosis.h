// Turns a bad address into a finding.
#pragma once

#include "block/layout/label.h"

// A finding about a block, with its history. The block may be none.
struct finding_entry finding_about(const struct block *block, enum finding_kind kind,
                                   enum detection detection, uintptr_t address);

// The side of the block that an address outside a live block's bounds offends.
enum side side_at(const struct block *block, uintptr_t address);
enum finding_kind kind_of_side(enum side side);

// Reports damaged bytes, unless the range is empty or that side of the block has been reported.
void diagnose_damage(const struct block *block, enum side side, struct range damage,
                     enum detection detection);

// The block to blame for a range that starts in the heap, and is not all within one live block.
struct block block_meant_by(struct range range);

// Reports a call or an instruction that is about to touch such a range.
void diagnose_access(const struct block *block, struct range range, enum access access,
                     enum detection detection);

// A finding about the use of the unwritten byte at the address. It names the byte's origin.
struct finding_entry finding_of_unwritten(uintptr_t address, enum value_use use,
                                          enum detection detection);

// Reports one. A later crash on the fill is then taken for the same bug.
void diagnose_unwritten(struct finding_entry *finding);
bool unwritten_was_reported(void);

// Finds the first bytes in `range`, part of a live block, that the program never wrote. Unless
// --exact keeps track of them, they must be whole words.
bool find_unwritten(struct range range, struct finding_entry *finding);
