#include "heap/bins.h"

bool heap_walk_span(struct range span, chunk_visitor *visit, void *context) {
    uintptr_t end = span.end - HEAP_ALIGNMENT;
    for (uintptr_t chunk = span.start + HEAP_ALIGNMENT; chunk < end;) {
        struct tag tag = tag_read(chunk);
        if (tag.size == 0 || tag.size > end - chunk ||
            !tag_is(chunk + tag.size - TAG_SIZE, tag.size, tag.state))
            return false;
        visit(chunk, tag, context);
        chunk += tag.size;
    }
    return tag_is(span.start + TAG_SIZE, 0, CHUNK_EDGE) && tag_is(end, 0, CHUNK_EDGE);
}

static bool walk_bin(const struct heap *heap, size_t bin, chunk_visitor *visit, void *context) {
    uintptr_t expected = 0;
    for (uintptr_t chunk = heap->bins[bin]; chunk != 0;) {
        struct tag tag = tag_read(chunk);
        uintptr_t previous = 0;
        uintptr_t next = 0;
        if (tag.state != CHUNK_FREE || bin_for(tag.size) != bin ||
            !link_read(chunk, LINK_PREVIOUS, &previous) || previous != expected ||
            !link_read(chunk, LINK_NEXT, &next))
            return false;
        visit(chunk, tag, context);
        expected = chunk;
        chunk = next;
    }
    return (heap->occupied[bin / 64] >> bin % 64 & 1) == (heap->bins[bin] != 0);
}

bool heap_walk_free(const struct heap *heap, size_t size, chunk_visitor *visit, void *context) {
    struct range wilderness = heap->wilderness;
    if (wilderness.end != wilderness.start)
        visit(wilderness.start, (struct tag){range_size(wilderness), CHUNK_FREE}, context);
    bool intact = true;
    for (size_t bin = bin_for(size); bin < BIN_COUNT; bin++)
        intact &= walk_bin(heap, bin, visit, context);
    return intact;
}

struct census {
    size_t used_bytes;
    size_t free_bytes;
    size_t free_chunks;
    uint64_t listed; // a sum over the chunks that belong in a bin, the same in any order
    uintptr_t end_of_last_free;
    bool unmerged;
};

static void count_chunk(uintptr_t chunk, struct tag tag, void *context) {
    struct census *census = context;
    if (tag.state != CHUNK_FREE) {
        census->used_bytes += tag.size;
        return;
    }
    census->free_bytes += tag.size;
    census->free_chunks++;
    census->listed += tag.size >= SMALLEST_LISTED ? hash_combine(scramble(chunk), tag.size) : 0;
    census->unmerged |= chunk == census->end_of_last_free;
    census->end_of_last_free = chunk + tag.size;
}

const char *heap_verify(const struct heap *heap, const struct range *spans, size_t span_count) {
    struct census physical = {0};
    struct census binned = {0};
    for (size_t index = 0; index < span_count; index++) {
        if (!heap_walk_span(spans[index], count_chunk, &physical))
            return "a tag is damaged";
    }
    if (!heap_walk_free(heap, 0, count_chunk, &binned))
        return "a free list is damaged";
    if (physical.unmerged)
        return "two free chunks are neighbours";
    if (physical.listed != binned.listed)
        return "the free lists and the tags disagree";
    if (physical.used_bytes != heap->used_bytes || physical.free_chunks != heap->free_chunks ||
        physical.used_bytes + physical.free_bytes != heap->span_bytes)
        return "the totals and the tags disagree";
    return NULL;
}
