// Guard pages: pages that fault when touched.
//
// The kernel's guard regions (Linux 6.13) cost no mapping. Without them each open range between
// guard pages costs two, of which a process has about 65,000.
#pragma once

#include "base/basics.h"

enum { GUARD_INSTALL = 102, GUARD_REMOVE = 103 }; // for madvise(); newer than some headers

void guard_pages_choose_method(bool allow_guard_regions);

// How many guarded blocks may be live at once, leaving the program plenty of mappings.
size_t guard_pages_open_limit(void);

// Whether they cost no mappings.
bool guard_pages_are_cheap(void);

// Discards the pages' contents. They are part of `mapping`, which is unlocked if it must be.
bool guard_pages_install(struct range pages, struct range mapping);
bool guard_pages_remove(struct range pages);

// Removes them, and provides the pages, which are about to be written.
bool guard_pages_open_for_use(struct range pages);

// The same for several single pages at once. Returns how many of the first it opened.
enum { GUARD_BATCH_LIMIT = 24 };
bool guard_pages_come_in_batches(void);
size_t guard_pages_open_batch(const uintptr_t *pages, size_t count);

// Closes a whole mapping, so that it costs nothing but address space.
bool guard_pages_replace_mapping(struct range mapping);

// Makes pages accessible, whichever method made them inaccessible.
bool guard_pages_force_open(struct range pages);
