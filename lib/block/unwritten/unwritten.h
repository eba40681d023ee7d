// Which bytes of its blocks the program has never written, for --exact.
//
// Shadow memory says so, and translated stores and the checked calls keep that up to date. A writer
// that neither sees, such as a driver behind an ioctl, would leave it wrong. So the fill is a
// second witness: a byte that no longer holds it was written by someone. All blocks have the same
// byte for a fill, so that a copy of an unwritten byte holds it too.
//
// Calling a byte written is always safe. It can hide a bug, but never accuses correct code.
#pragma once

#include "block/layout/label.h"
#include "os/shadow.h"

// For the new part of a block in a slot. A chunk's block starts unwritten by itself.
void unwritten_start(struct range range, const struct site *site);

// The program says that accessible memory has no value, but keeps its contents. No fill vouches for
// such bytes. The range comes from access_markable_part(), and is no global data: stores to that
// are not all seen.
void unwritten_declare(struct range range);

static inline void unwritten_note_write(struct range range) {
    if (UNLIKELY(shadow_has_unwritten()))
        shadow_set_written(range);
}

// Before a copy of memory. Returns whether `from` has unwritten bytes. They stay so in the copy
// only if that is in a block.
bool unwritten_note_copy(uintptr_t to, struct range from);

// After a store of bytes that were copied or computed from the unwritten ones at `origin`, and may
// be anything. They become unwritten where that is safe. True if they do, and hold the fill.
bool unwritten_note_store(struct range range, uintptr_t origin);

// The first byte that is surely unwritten, or the range's end.
uintptr_t unwritten_first(struct range range);

// From now on all bytes count as written, since some writes will not be seen. Returns false if
// that was so already.
bool unwritten_give_up(void);
