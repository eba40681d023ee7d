#include "os/memory.h"

#include "os/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>

enum { LEAF_ENTRIES = 1 << LEAF_BITS };
#define LEAF_SIZE (LEAF_ENTRIES * sizeof(uintptr_t))
#define LEAF_REACH (LEAF_ENTRIES * GRANULE)
#define RESERVE_SIZE (8 * MIB)

uintptr_t *owner_leaves[];
uint64_t owned_parts;
size_t page_size;
const struct mapping_listener *mapping_listener;

static _Atomic uintptr_t lowest_mapped = UINTPTR_MAX;
static _Atomic uintptr_t highest_mapped;
static _Atomic uintptr_t reserve;

void memory_start(void) {
    page_size = getauxval(AT_PAGESZ);
}

static uintptr_t map_anywhere(size_t size, int protection) {
    long address = SYSTEM_CALL(mmap, 0, size, protection, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return address > 0 ? (uintptr_t)address : 0;
}

static void unmap(uintptr_t start, uintptr_t end) {
    if (start < end)
        SYSTEM_CALL(munmap, start, end - start);
}

// Maps `margin` more on each side of the aligned part.
static uintptr_t map_aligned(size_t size, size_t alignment, size_t margin, int protection) {
    size_t excess = alignment + 2 * margin;
    uintptr_t start = map_anywhere(size + excess, protection);
    if (start == 0)
        return 0;
    uintptr_t aligned = align_down(start + excess - margin, alignment);
    unmap(start, aligned - margin);
    unmap(aligned + size + margin, start + size + excess);
    return aligned;
}

static uintptr_t map_walled(size_t size, size_t alignment) {
    uintptr_t start = map_aligned(size, alignment, page_size, PROT_NONE);
    if (start == 0 || SYSTEM_CALL(mprotect, start, size, PROT_READ | PROT_WRITE) == 0)
        return start;
    unmap(start - page_size, start + size + page_size);
    return 0;
}

void memory_set_owner(struct range range, uintptr_t owner) {
    ASSERT(range.start % GRANULE == 0 && range.end % GRANULE == 0);
    for (uintptr_t granule = range.start; granule < range.end; granule += GRANULE)
        *memory_owner_entry(granule) = owner;
}

static bool add_leaves(struct range range);

// A new leaf is a mapping too, so it is entered in the map, and may need a leaf in turn.
static bool add_leaf(size_t index) { // NOLINT(misc-no-recursion): ends once a leaf covers itself
    uintptr_t leaf = map_walled(LEAF_SIZE, GRANULE);
    uintptr_t *expected = NULL;
    if (leaf == 0)
        return false;
    struct range range = {leaf, leaf + LEAF_SIZE};
    __atomic_fetch_or(&owned_parts, (uint64_t)1 << (index * LEAF_REACH >> PART_BITS),
                      __ATOMIC_RELAXED);
    if (!__atomic_compare_exchange_n(&owner_leaves[index], &expected, (uintptr_t *)leaf, false,
                                     __ATOMIC_RELEASE, __ATOMIC_RELAXED))
        unmap(range.start - page_size, range.end + page_size);
    else if (add_leaves(range))
        memory_set_owner(range, OWNER_INTERNAL);
    return true;
}

static bool add_leaves(struct range range) { // NOLINT(misc-no-recursion): see add_leaf
    for (size_t index = range.start / LEAF_REACH; index <= (range.end - 1) / LEAF_REACH; index++) {
        if (owner_leaves[index] == NULL && !add_leaf(index))
            return false;
    }
    return true;
}

static uintptr_t enter_in_map(uintptr_t start, size_t size, size_t margin, uintptr_t owner) {
    struct range range = {start, start + size};
    if (start == 0)
        return 0;
    if (!add_leaves(range)) {
        unmap(start - margin, start + size + margin);
        return 0;
    }
    for (uintptr_t seen = lowest_mapped; start < seen;)
        atomic_compare_exchange_weak(&lowest_mapped, &seen, start);
    for (uintptr_t seen = highest_mapped; start > seen;)
        atomic_compare_exchange_weak(&highest_mapped, &seen, start);
    memory_set_owner(range, owner);
    if (mapping_listener != NULL)
        mapping_listener->mapped(range);
    return start;
}

static void take_from_map(struct range range) {
    if (mapping_listener != NULL && range.start < range.end &&
        memory_owner(range.start) > OWNER_POOLED)
        mapping_listener->unmapping(range);
    memory_set_owner(range, OWNER_PROGRAM);
}

bool memory_map_internal_at(struct range range, int protection) {
    long start =
        SYSTEM_CALL(mmap, range.start, range_size(range), protection,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0);
    // Some kernels take the address for a hint.
    bool is_mapped = (uintptr_t)start == range.start && add_leaves(range);
    if (is_mapped)
        memory_set_owner(range, OWNER_INTERNAL);
    else if (start > 0)
        unmap((uintptr_t)start, (uintptr_t)start + range_size(range));
    return is_mapped;
}

bool memory_note_pooled(struct range range) {
    if (!add_leaves(range))
        return false;
    for (uintptr_t start = align_down(range.start, GRANULE); start < range.end; start += GRANULE) {
        if (memory_owner(start) == OWNER_PROGRAM)
            memory_set_owner((struct range){start, start + GRANULE}, OWNER_POOLED);
    }
    return true;
}

void memory_each_owner(void (*visit)(uintptr_t owner, void *context), void *context) {
    uintptr_t previous = OWNER_PROGRAM;
    for (uintptr_t address = lowest_mapped; address <= highest_mapped; address += GRANULE) {
        uintptr_t owner = memory_owner(address);
        if (owner != previous && owner != OWNER_PROGRAM)
            visit(owner, context);
        previous = owner;
        if (owner_leaves[address / LEAF_REACH] == NULL)
            address = align_up(address + 1, LEAF_REACH) - GRANULE;
    }
}

uintptr_t memory_map(size_t size, uintptr_t owner) {
    // The kernel places a mapping against the last one, so most are aligned without help.
    uintptr_t start = map_anywhere(size, PROT_READ | PROT_WRITE);
    if (start % GRANULE != 0) {
        unmap(start, start + size);
        start = map_aligned(size, GRANULE, 0, PROT_READ | PROT_WRITE);
    }
    return enter_in_map(start, size, 0, owner);
}

void memory_unmap(struct range range) {
    take_from_map(range);
    unmap(range.start, range.end);
}

uintptr_t memory_map_walled(size_t size, size_t alignment, uintptr_t owner) {
    uintptr_t start = map_walled(size, alignment);
    return enter_in_map(start, size, page_size, owner);
}

void memory_unmap_walled(struct range range) {
    take_from_map(range);
    unmap(range.start - page_size, range.end + page_size);
}

static uintptr_t map_internal(size_t size, bool is_dense) {
    size = align_up(size, GRANULE);
    uintptr_t start =
        memory_map_walled(size, size >= HUGE_PAGE ? HUGE_PAGE : GRANULE, OWNER_INTERNAL);
    if (start != 0 && is_dense && size >= HUGE_PAGE)
        memory_prefer_huge_pages((struct range){start, start + size});
    return start;
}

void *memory_map_internal(size_t size) {
    return (void *)map_internal(size, true);
}

void memory_unmap_internal(void *memory, size_t size) {
    if (memory != NULL)
        memory_unmap_walled(
            (struct range){(uintptr_t)memory, align_up((uintptr_t)memory + size, GRANULE)});
}

// The first piece has ordinary pages, which is all that a small program needs.
void *memory_permanent(size_t size) {
    static _Atomic uintptr_t next; // within an aligned piece, or at its end
    size = align_up(size, 16);
    if (size > HUGE_PAGE / 4)
        return memory_map_internal(size);
    uintptr_t start = next;
    while (start + size <= align_up(start, HUGE_PAGE)) {
        if (atomic_compare_exchange_weak(&next, &start, start + size))
            return (void *)start;
    }
    uintptr_t piece = map_internal(HUGE_PAGE, start != 0);
    if (piece != 0)
        next = piece + size;
    return (void *)piece;
}

void memory_keep_reserve(void) {
    if (reserve == 0)
        reserve = map_anywhere(RESERVE_SIZE, PROT_NONE);
}

void memory_spend_reserve(void) {
    uintptr_t start = atomic_exchange(&reserve, 0);
    if (start != 0)
        unmap(start, start + RESERVE_SIZE);
}

void memory_discard(struct range range) {
    SYSTEM_CALL(madvise, range.start, range_size(range), MADV_DONTNEED);
}

void memory_prefer_huge_pages(struct range range) {
    if (range.start < range.end)
        SYSTEM_CALL(madvise, range.start, range_size(range), MADV_HUGEPAGE);
}

bool memory_allow_access(struct range pages) {
    return SYSTEM_CALL(mprotect, pages.start, range_size(pages), PROT_READ | PROT_WRITE) == 0;
}

// Before Linux 6.17 only one mapping can be moved at a time, and a move to a given place unmaps
// that before it fails. So each piece is first lifted to a place of the kernel's choice.
void memory_move_pages(uintptr_t to, struct range from) {
    for (size_t length = range_size(from); length != 0;) {
        long lifted =
            SYSTEM_CALL(mremap, from.start, length, length, MREMAP_MAYMOVE | MREMAP_DONTUNMAP);
        if (lifted < 0 && length > GRANULE) {
            length = align_up(length / 2, page_size);
            continue;
        }
        if (lifted < 0) {
            memcpy((void *)to, (const void *)from.start, length);
        } else if (SYSTEM_CALL(mremap, lifted, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, to) <
                   0) {
            memcpy((void *)to, (const void *)lifted, length);
            unmap((uintptr_t)lifted, (uintptr_t)lifted + length);
        }
        to += length;
        from.start += length;
        length = range_size(from);
    }
}

// The kernel is asked to write to it first, which tells whether that is allowed.
void memory_overwrite_word(uintptr_t *word, uintptr_t value) {
    struct range page = pages_around((struct range){(uintptr_t)word, (uintptr_t)(word + 1)});
    bool is_protected = SYSTEM_CALL(rt_sigpending, word, sizeof *word) == -EFAULT;
    if (is_protected && !memory_allow_access(page))
        return;
    *word = value;
    if (is_protected)
        SYSTEM_CALL(mprotect, page.start, range_size(page), PROT_READ);
}

void memory_populate(struct range pages) {
    memory_prefer_huge_pages(
        (struct range){align_up(pages.start, HUGE_PAGE), align_down(pages.end, HUGE_PAGE)});
    if (pages.start < pages.end)
        SYSTEM_CALL(madvise, pages.start, range_size(pages), MADV_POPULATE_WRITE);
}

bool memory_is_resident(struct range pages) {
    unsigned char states[256] = {0};
    for (size_t count = 0; pages.start < pages.end; pages.start += count * page_size) {
        count = smaller(range_size(pages) / page_size, sizeof states);
        unsigned char all = SYSTEM_CALL(mincore, pages.start, count * page_size, states) == 0;
        for (size_t index = 0; index < count; index++)
            all &= states[index];
        if (all == 0)
            return false;
    }
    return true;
}

size_t memory_capacity(void) {
    struct sysinfo system = {0};
    SYSTEM_CALL(sysinfo, &system);
    return (system.totalram + system.totalswap) * system.mem_unit;
}

bool memory_is_readable(uintptr_t address) {
    // The kernel reads the new mask before it objects to the invalid request.
    uintptr_t word = align_down(address, sizeof(uint64_t));
    return word != 0 && SYSTEM_CALL(rt_sigprocmask, -1, word, NULL, sizeof(uint64_t)) != -EFAULT;
}
