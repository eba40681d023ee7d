#include "block/lookup/changed_blocks.h"

#include "os/changed_pages.h"

struct search {
    block_visitor *visit;
    void *context;
    struct changed_pages pages;
};

static void visit_segment(struct segment *segment, struct search *search) {
    struct range span = segment_span(segment);
    size_t next = FIRST_LABEL;
    for (uintptr_t page = align_down(span.start, page_size); page < span.end; page += page_size) {
        size_t granule = (page - segment->range.start) / GRANULE;
        if ((segment->discarded >> granule & 1) != 0 ||
            !changed_pages_meet(&search->pages, (struct range){page, page + 1}))
            continue;
        struct block first = segment_block_around(segment, page);
        size_t start = first.label != NULL ? (size_t)(first.label - segment_labels(segment))
                                           : label_index(segment, page);
        size_t end = label_index(segment, page + page_size);
        segment_blocks_each(segment, larger(start, next), end, search->visit, search->context);
        next = end;
    }
}

// A block of whole pages has no guard zone, so allocating it need not have changed any.
static bool may_have_changed(const struct slot *slot, struct search *search) {
    return !slot->region->is_shared || slot->was_forced_open || slot->size % page_size == 0 ||
           changed_pages_meet(&search->pages, slot_pages(slot));
}

static void visit_owner(uintptr_t owner, void *context) {
    struct search *search = context;
    struct region *region = region_of_owner(owner);
    if (segment_of_owner(owner) != NULL)
        visit_segment(segment_of_owner(owner), search);
    for (size_t index = 0; region != NULL && index < region->slot_count; index++) {
        struct block block = block_of_slot(&region->slots[index]);
        if (block_state(&block) >= BLOCK_LIVE &&
            (block_is_quarantined(&block) || may_have_changed(block.slot, search)))
            search->visit(&block, search->context);
    }
}

// Declaring a block of a pool need not change its memory.
bool changed_blocks_are_known(void) {
    return changed_pages_are_known() && !pools_exist;
}

static NOINLINE bool try_to_visit(block_visitor *visit, void *context) {
    struct search search = {.visit = visit, .context = context};
    if (!changed_pages_open(&search.pages))
        return false;
    memory_each_owner(visit_owner, &search);
    changed_pages_close(&search.pages);
    return true;
}

void changed_blocks_each(block_visitor *visit, void *context) {
    if (!changed_blocks_are_known() || !try_to_visit(visit, context))
        blocks_each(visit, context);
}
