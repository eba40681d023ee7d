// A large block is mapped afresh each time, and faulting its pages in one by one costs far more
// than asking for them at once. That is done only for a site whose last freed blocks were used in
// full, and for no more bytes than those had, so that sparse blocks stay untouched.
#pragma once

#include "block/layout/label.h"

void prefault_learn_from(const struct block *freed);

// Whether a new block of this size will be prefaulted whole, and can have a huge page.
bool prefault_gives_huge_page(const struct site *site, size_t size);

// `offset` is where the block's untouched part starts.
void prefault(const struct block *block, size_t offset, struct site *site);
