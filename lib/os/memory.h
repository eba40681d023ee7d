// Heapward's mappings, and the map that tells in constant time which of them an address is in.
//
// Every mapping covers whole granules. The map has two levels, so it reserves little address space.
// Nothing here takes a lock.
#pragma once

#include "os/cpu.h"

enum { GRANULE_BITS = 18, LEAF_BITS = 16, PART_BITS = ADDRESS_BITS - 6 };
#define GRANULE ((size_t)1 << GRANULE_BITS)
#define HUGE_PAGE (2 * MIB)

// What a granule belongs to: nobody, Heapward's bookkeeping, or else a value of the mapper's
// choice.
// OWNER_POOLED is the program too, where it has declared blocks of its own.
enum { OWNER_PROGRAM = 0, OWNER_INTERNAL = 1, OWNER_POOLED = 3 };

_Static_assert(OWNER_PROGRAM < OWNER_INTERNAL && OWNER_INTERNAL < OWNER_POOLED,
               "an owner above OWNER_INTERNAL has blocks, and one above OWNER_POOLED is the heap");

extern uintptr_t *owner_leaves[1 << (ADDRESS_BITS - GRANULE_BITS - LEAF_BITS)] INTERNAL;
extern uint64_t owned_parts INTERNAL; // a bit for each 64th of the address space that has a leaf
extern size_t page_size INTERNAL;

// Before anything else here.
void memory_start(void);

static inline uintptr_t memory_owner(uintptr_t address) {
    size_t index = address >> (GRANULE_BITS + LEAF_BITS);
    const uintptr_t *leaf = index < COUNT_OF(owner_leaves) ? owner_leaves[index] : NULL;
    return leaf != NULL ? leaf[address >> GRANULE_BITS & ((1 << LEAF_BITS) - 1)] : OWNER_PROGRAM;
}

// For an address in one of Heapward's mappings.
static inline uintptr_t *memory_owner_entry(uintptr_t address) {
    return &owner_leaves[address >> (GRANULE_BITS + LEAF_BITS)]
                        [address >> GRANULE_BITS & ((1 << LEAF_BITS) - 1)];
}

// Rules out most words that are no addresses. Looking up their owners would touch every page of the
// map's first level, which a short process has otherwise no need of.
static inline bool may_have_owner(uintptr_t word) {
    return (owned_parts >> (word >> PART_BITS) % 64 & 1) != 0;
}

static inline bool memory_is_programs(uintptr_t address) {
    return memory_owner(address) == OWNER_PROGRAM || memory_owner(address) == OWNER_POOLED;
}

// Marks the program's granules in the range as OWNER_POOLED. False if there is no memory.
bool memory_note_pooled(struct range range);

// Calls `visit` once for each run of granules with one owner other than the program.
void memory_each_owner(void (*visit)(uintptr_t owner, void *context), void *context);

// Zeroed memory, or 0. `size` is a multiple of GRANULE.
uintptr_t memory_map(size_t size, uintptr_t owner);
void memory_unmap(struct range range);
void memory_set_owner(struct range range, uintptr_t owner);

// The same between two inaccessible pages, so that no overrun runs into or out of it.
uintptr_t memory_map_walled(size_t size, size_t alignment, uintptr_t owner);
void memory_unmap_walled(struct range range);

// For bookkeeping, of any size.
void *memory_map_internal(size_t size);
void memory_unmap_internal(void *memory, size_t size);

// For the translator and shadow memory, which need certain addresses. False if the range is taken.
// memory_each_owner() does not visit it.
bool memory_map_internal_at(struct range range, int protection);

// If set, it is told of each new mapping above, and of each of the heap's before it is unmapped.
struct mapping_listener {
    void (*mapped)(struct range range);
    void (*unmapping)(struct range range);
};
extern const struct mapping_listener *mapping_listener INTERNAL;

// Zeroed bookkeeping memory that is never given back, aligned to 16. NULL if there is none.
void *memory_permanent(size_t size);

// Sets address space aside, so that the final checks have some even if the program uses it all up.
void memory_keep_reserve(void);
void memory_spend_reserve(void);

// Gives pages back to the system. They stay mapped.
void memory_discard(struct range range);
void memory_prefer_huge_pages(struct range range);

bool memory_allow_access(struct range pages);
// Writes to a word that the loader may have made read-only. The process has one thread.
void memory_overwrite_word(uintptr_t *word, uintptr_t value);

// For pages that are about to be written. This is cheaper than a fault, even for a single one.
void memory_populate(struct range pages);
bool memory_is_resident(struct range pages); // all of them

// Moves the contents of whole pages without touching them. What is left behind is undefined.
void memory_move_pages(uintptr_t to, struct range from);

// The machine's memory and swap together.
size_t memory_capacity(void);

// Asks the kernel, so that nothing faults.
bool memory_is_readable(uintptr_t address);

// Touches each page, and leaves any fault to Heapward's handler.
static inline bool can_be_read(struct range range) {
    while (range.start < range.end && careful_touch(range.start))
        range.start = align_up(range.start + 1, page_size);
    return range.start >= range.end;
}

// The same for its first and last byte alone. The range is not empty.
static inline bool ends_can_be_read(struct range range) {
    return careful_touch(range.start) && careful_touch(range.end - 1);
}

// A byte in every CACHE_LINE from the start on. It must be inlined, as GCC takes a function that
// only prefetches for one without effect.
ALWAYS_INLINE void prefetch_for_writing(struct range range) {
    for (; range.start < range.end; range.start += CACHE_LINE)
        __builtin_prefetch((const void *)range.start, 1);
}

static inline struct range pages_around(struct range range) {
    return (struct range){align_down(range.start, page_size), align_up(range.end, page_size)};
}

// Those that a system call names, with any length.
static inline struct range pages_from(uintptr_t start, size_t length) {
    return pages_around(range_from(start, smaller(length, ADDRESS_MASK)));
}
