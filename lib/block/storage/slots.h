// Hands out slots, and keeps freed ones inaccessible for a while.
#pragma once

#include "block/layout/region.h"

enum placement { UNGUARDED, GUARD_AFTER, GUARD_BEFORE };

struct slot_request {
    size_t size;
    size_t alignment;
    enum placement placement;
    size_t growth;         // room to keep for it, if it is large
    uintptr_t same_pages;  // unless 0, an address whose offset within a page it must share
    bool starts_huge_page; // it is large, and should start where a huge page can
    bool without_locks;    // for a signal handler that has interrupted the library
};

// A slot with its guard zones written and its block all zero, but no label. NULL if the system has
// no memory, or if the block is small and no more can be guarded.
struct slot *slot_acquire(const struct slot_request *request);

// Changes a live block's size where it is. False if there is no room.
bool slot_resize(struct slot *slot, size_t size);

// Closes a freed block's pages, and puts it in quarantine.
void slot_retire(struct slot *slot);

// For --exact, before code runs that a fault on a closed page would kill: marks the freed large
// blocks in shadow memory, or the first 64 MiB of each.
void slots_mark_freed(void);

// Makes all its pages readable. A slot gets its guard pages back when it is next freed or used.
bool slots_open_region(struct region *region);

// Empties the quarantine, when memory is short.
void slots_flush(void);

// If the process has a limit on its address space, freed blocks from now on keep no more of it than
// the quarantine's size.
void slots_heed_address_limit(void);

struct slot_totals {
    size_t small_blocks; // live
    size_t small_bytes;
    size_t large_blocks;
    size_t large_bytes;
    bool ran_out;     // some block went without the guard page that it should have had
    bool were_opened; // by slots_open_region()
};
struct slot_totals slots_totals(void);

void slots_each_lock(lock_action *action);
