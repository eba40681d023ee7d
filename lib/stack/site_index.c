#include "stack/site_index.h"

#include "os/memory.h"

enum { FIRST_BITS = 8 };

_Atomic uint64_t site_index;
static size_t rows_used;

static size_t capacity_of(uint64_t index) {
    return index != 0 ? (size_t)1 << (index >> ADDRESS_BITS) : 0;
}

// The row of the site that has this fingerprint, or else the vacant one that ends the search.
static site_row *row_for(uint64_t index, uint64_t fingerprint, struct site **found) {
    for (size_t at = site_index_first_row(index, fingerprint);; at++) {
        site_row *row = &site_index_rows(index)[at & (capacity_of(index) - 1)];
        uint32_t contents = atomic_load_explicit(row, memory_order_acquire);
        uint32_t id = contents ^ site_index_tag(fingerprint);
        if (id >> SITE_ID_BITS == 0 && site_on_shelf(id)->fingerprint == fingerprint) {
            *found = site_on_shelf(id);
            return row;
        }
        if (contents == 0)
            return row;
    }
}

struct site *site_index_find(uint64_t fingerprint) {
    uint64_t index = atomic_load_explicit(&site_index, memory_order_acquire);
    struct site *site = NULL;
    if (index != 0)
        row_for(index, fingerprint, &site);
    return site;
}

// A library that is loaded again and again brings the same stacks back. Each takes the row of its
// retired forerunner, so that they do not pile up in one place.
static void put(uint64_t index, const struct site *site) {
    struct site *forerunner = NULL;
    site_row *row = row_for(index, retired_fingerprint(site->fingerprint), &forerunner);
    rows_used += forerunner == NULL;
    atomic_store_explicit(row, site_index_tag(site->fingerprint) | site->id, memory_order_release);
}

bool site_index_make_room(void) {
    uint64_t old = site_index;
    // A small index is kept sparse for speed, and a large one dense for memory.
    if (rows_used < capacity_of(old) / 4 * (site_index_is_large() ? 3 : 2))
        return true;
    uint64_t bits = old == 0 ? FIRST_BITS : (old >> ADDRESS_BITS) + (site_index_is_large() ? 1 : 2);
    void *rows = memory_permanent(sizeof(site_row) << bits);
    if (rows == NULL)
        return false;
    uint64_t grown = bits << ADDRESS_BITS | (uintptr_t)rows;
    rows_used = 0;
    for (size_t at = 0; at < capacity_of(old); at++) {
        uint32_t id = site_index_rows(old)[at] % (1U << SITE_ID_BITS);
        if (id != 0)
            put(grown, site_on_shelf(id));
    }
    site_index = grown;
    // Readers may still be in the old rows, so they stay mapped. Discarded ones read as empty.
    uintptr_t start = (uintptr_t)site_index_rows(old);
    size_t size = capacity_of(old) * sizeof(site_row);
    if (size >= GRANULE)
        memory_discard(
            (struct range){align_up(start, page_size), align_down(start + size, page_size)});
    return true;
}

void site_index_add(const struct site *site) {
    put(site_index, site);
}
