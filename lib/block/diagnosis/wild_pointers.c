#include "block/diagnosis/wild_pointers.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"

#define LARGEST_OFFSET MIB

static const struct site *site_behind(uintptr_t pointer) {
    uint64_t fill = pattern_behind(pointer, FILL_BASE);
    return fill != 0 ? site_of_fill(fill) : NULL;
}

static bool is_near(uintptr_t pointer, uint64_t word) {
    return pointer - word + LARGEST_OFFSET < 2 * LARGEST_OFFSET;
}

static bool is_from_guard_zone(uintptr_t pointer) {
    return is_near(pointer, GUARD_WORD);
}

static bool is_from_uniform_fill(uintptr_t pointer) {
    return settings.has_uniform_fill && is_near(pointer, UNIFORM_FILL);
}

bool is_pattern_pointer(uintptr_t pointer) {
    return pattern_behind(pointer, POISON_BASE) != 0 || site_behind(pointer) != NULL ||
           is_from_guard_zone(pointer) || is_from_uniform_fill(pointer);
}

struct search {
    bool (*fits)(const struct block *block, uintptr_t pointer);
    uintptr_t pointer;
    struct block found;
};

static void consider(const struct block *block, void *context) {
    struct search *search = context;
    if (search->fits(block, search->pointer) &&
        (search->found.label == NULL ||
         block->label->allocated.sequence > search->found.label->allocated.sequence))
        search->found = *block;
}

static struct block newest_block_that(bool (*fits)(const struct block *, uintptr_t),
                                      uintptr_t pointer) {
    struct search search = {.fits = fits, .pointer = pointer};
    blocks_each(consider, &search);
    return search.found;
}

static bool has_that_poison(const struct block *block, uintptr_t pointer) {
    return block_state(block) == BLOCK_QUARANTINED &&
           poison_word(block->label) == pattern_behind(pointer, POISON_BASE);
}

static bool has_that_fill(const struct block *block, uintptr_t pointer) {
    if (block_state(block) != BLOCK_LIVE || block_site(block) != site_behind(pointer))
        return false;
    for (uintptr_t place = block->address; place + 8 <= block_end(block); place += 8) {
        if (careful_load(place) == pattern_behind(pointer, FILL_BASE))
            return true;
    }
    return false;
}

// delete[] reads the count of elements from before its pointer, and destroys the last one first.
static bool was_deleted_as_array(const struct block *block, uintptr_t pointer) {
    uintptr_t last_element = block->address + (GUARD_WORD - 1) * block->size;
    return block_state(block) == BLOCK_LIVE && label_read(block->label).family == FAMILY_NEW &&
           pointer - last_element <= block->size;
}

static bool report(const struct block *block, enum finding_kind kind, uintptr_t pointer) {
    struct finding_entry finding = finding_about(block, kind, DETECTED_BY_POINTER, pointer);
    if (kind == FINDING_UNINITIALIZED && site_behind(pointer) != NULL)
        finding.allocated.stack = site_behind(pointer)->id;
    settings.on_finding(&finding);
    return true;
}

bool diagnose_wild_pointer(uintptr_t pointer) {
    struct block block = {0};
    if (is_from_guard_zone(pointer))
        return report(&block, FINDING_OVERRUN, pointer);
    if (is_from_uniform_fill(pointer))
        return !unwritten_was_reported() && report(&block, FINDING_UNINITIALIZED, pointer);
    if (site_behind(pointer) != NULL) {
        block = newest_block_that(has_that_fill, pointer);
        return report(&block, FINDING_UNINITIALIZED, pointer);
    }
    if (pattern_behind(pointer, POISON_BASE) != 0) {
        block = newest_block_that(has_that_poison, pointer);
        bool is_known = block.label != NULL && (label_read(block.label).reported & SIDE_FREED) != 0;
        return !is_known && report(&block, FINDING_USE_AFTER_FREE, pointer);
    }
    block = newest_block_that(was_deleted_as_array, pointer);
    return block.label != NULL && report(&block, FINDING_MISMATCHED_FREE, pointer);
}
