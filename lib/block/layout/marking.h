// Keeps shadow memory up to date for --exact: every byte of the heap is marked, but for those of
// live blocks. A freed large block is the exception. It may be huge, and its pages are closed, so
// each is marked only when a fault opens it.
#pragma once

#include "block/layout/settings.h"

// For a new mapping, of which all but `block` is marked. False if there is no memory.
bool mark_mapping(struct range mapping, struct range block);

// The same as shadow_unmark() on the block, and shadow_mark() on the chunk, but faster.
void unmark_block_in_chunk(struct range chunk, size_t size, bool is_written);
void mark_chunk(struct range chunk);
