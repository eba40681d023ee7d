// The areas, chunks and free lists of a dump. Blocks come from their labels, and only what lies
// between them from the tags, so that a smashed tag hides no block.
#include "block/storage/arena.h"
#include "preload/dump/rows.h"
#include "preload/dump/snapshot.h"

#include <errno.h>

struct walk {
    struct snapshot *snapshot;
    struct chunk_row guess;
    struct array segments; // of struct segment *, in address order
    size_t current;        // among them
    uintptr_t reached;
    bool lacks_pages[ARENA_COUNT]; // so that its free lists cannot be followed
};

static void write_row(struct walk *walk, const struct chunk_row *row) {
    struct snapshot *snapshot = walk->snapshot;
    unsigned mask = 0;
    for (unsigned field = 0; field < FIELD_COUNT; field++)
        mask |= (unsigned)(row->fields[field] != walk->guess.fields[field]) << field;
    uint8_t *out = number_encode(item_begin(&snapshot->writer, STREAM_CHUNKS), mask);
    for (unsigned left = mask; left != 0; left &= left - 1) {
        int field = __builtin_ctz(left);
        out = number_encode(out, zigzag(row->fields[field] - walk->guess.fields[field]));
        walk->guess.fields[field] = row->fields[field];
        if (field == FIELD_SITE || field == FIELD_FREED_SITE)
            snapshot_write_stack(snapshot, (uint32_t)row->fields[field]);
    }
    item_end(&snapshot->writer, STREAM_CHUNKS, out);
    chunk_row_predict(&walk->guess);
    if (++snapshot->chunk_count > INT32_MAX)
        snapshot_fail(snapshot, EOVERFLOW);
}

// Where its chunks are.
static struct range segment_inside(const struct segment *segment) {
    struct range span = segment_span(segment);
    return (struct range){span.start + HEAP_ALIGNMENT, span.end - HEAP_ALIGNMENT};
}

static void write_vacancies_before(struct walk *walk, uintptr_t address) {
    for (; walk->current < walk->segments.count; walk->current++) {
        struct segment *segment = ((struct segment **)walk->segments.items)[walk->current];
        struct range inside = segment_inside(segment);
        struct range gap = {larger(inside.start, walk->reached), smaller(inside.end, address)};
        while (gap.start < gap.end) {
            struct chunk_row row = row_of_vacancy(segment, gap);
            union chunk_traits traits = {.bits = (uint32_t)row.fields[FIELD_TRAITS]};
            walk->lacks_pages[segment->arena - arenas] |=
                traits.state == STATE_UNKNOWN && traits.damage == 0;
            write_row(walk, &row);
            walk->reached = gap.start += row.fields[FIELD_LENGTH];
        }
        if (address < inside.end)
            return;
    }
}

static void write_block(const struct block *block, void *context) {
    struct walk *walk = context;
    struct chunk_row row = row_of_block(block);
    if (block->pooled != NULL) // these come after all chunks of the heap
        write_vacancies_before(walk, UINTPTR_MAX);
    else if (row.fields[FIELD_START] != walk->reached)
        write_vacancies_before(walk, row.fields[FIELD_START]);
    walk->reached = row.fields[FIELD_START] + row.fields[FIELD_LENGTH];
    if (block_state(block) == BLOCK_LIVE) {
        block->label->marks.reach = (uint32_t)walk->snapshot->chunk_count;
        walk->snapshot->live_bytes += block->pooled == NULL ? block->size : 0;
        if (block->pooled != NULL && block->pooled->depth == 0 &&
            memory_is_programs(block->address))
            walk->snapshot->pooled_outside_bytes += block->size;
    }
    write_row(walk, &row);
}

static void write_segment(struct walk *walk, struct segment *segment) {
    struct segment **kept = array_push(&walk->segments, sizeof segment);
    if (kept == NULL) {
        snapshot_fail(walk->snapshot, ENOMEM);
        return;
    }
    *kept = segment;
    struct range inside = segment_inside(segment);
    size_t length = range_size(inside);
    size_t discarded = (size_t)__builtin_popcountll(segment->discarded) * GRANULE;
    size_t committed = length - smaller(discarded, length);
    WRITE_NUMBERS(&walk->snapshot->writer, STREAM_AREAS, AREA_SEGMENT, inside.start, length,
                  committed, committed / STRETCH * sizeof(struct label),
                  (uint64_t)(segment->arena - arenas));
}

static void write_region(struct walk *walk, const struct region *region) {
    size_t committed = 0;
    size_t used_slots = 0;
    for (const struct slot *slot = region->slots; slot < region->slots + region->slot_count;
         slot++) {
        struct range pages = slot_pages(slot);
        committed += label_read(&slot->label).state == BLOCK_LIVE ? range_size(pages) : 0;
        used_slots += label_read(&slot->label).state != BLOCK_NONE;
    }
    WRITE_NUMBERS(&walk->snapshot->writer, STREAM_AREAS, AREA_PAGES, region->range.start,
                  range_size(region->range), committed, used_slots * sizeof(struct slot), 0);
}

static void write_area(uintptr_t owner, void *walk) {
    if (segment_of_owner(owner) != NULL)
        write_segment(walk, segment_of_owner(owner));
    else if (region_of_owner(owner) != NULL)
        write_region(walk, region_of_owner(owner));
}

struct listing {
    struct writer *writer;
    uintptr_t previous;
};

static void write_listed(uintptr_t chunk, struct tag tag, void *context) {
    struct listing *listing = context;
    WRITE_NUMBERS(listing->writer, STREAM_FREE_LISTS, tag.size, zigzag(chunk - listing->previous));
    listing->previous = chunk;
}

static void write_free_lists(struct writer *writer, size_t arena) {
    const struct heap *heap = &arenas[arena].heap;
    if (heap->span_bytes == 0)
        return;
    WRITE_NUMBERS(writer, STREAM_FREE_LISTS, arena, heap->used_bytes, heap->free_chunks);
    bool is_intact = heap_walk_free(heap, 0, write_listed, &(struct listing){writer, 0});
    WRITE_NUMBERS(writer, STREAM_FREE_LISTS, 0, is_intact);
}

void snapshot_write_chunks(struct snapshot *snapshot) {
    struct walk walk = {.snapshot = snapshot};
    memory_each_owner(write_area, &walk);
    blocks_each(write_block, &walk);
    write_vacancies_before(&walk, UINTPTR_MAX);
    array_release(&walk.segments);
    for (size_t arena = 0; arena < ARENA_COUNT; arena++) {
        if (!walk.lacks_pages[arena])
            write_free_lists(&snapshot->writer, arena);
    }
}
