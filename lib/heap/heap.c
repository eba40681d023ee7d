#include "heap/heap.h"

#include "heap/bins.h"

static struct range chunks_of(struct range span) {
    return (struct range){span.start + HEAP_ALIGNMENT, span.end - HEAP_ALIGNMENT};
}

// A tag that says "free" must always be true, so one that ends up inside a chunk is erased.
static void erase_tag(uintptr_t where) {
    *(any_word *)where = 0;
}

static inline void make_free(struct heap *heap, struct range chunk, bool is_wilderness) {
    if (is_wilderness)
        heap->wilderness = chunk;
    if (range_size(chunk) == 0)
        return;
    heap->free_chunks++;
    tags_write(chunk.start, range_size(chunk), CHUNK_FREE);
    if (!is_wilderness)
        bins_insert(heap, chunk.start, range_size(chunk));
}

// Takes a free chunk off the books.
static void unlist(struct heap *heap, struct range chunk) {
    heap->free_chunks--;
    if (chunk.start == heap->wilderness.start)
        heap->wilderness.start = heap->wilderness.end;
    else
        bins_remove(heap, chunk.start, range_size(chunk));
}

// Takes the best fit, or else the wilderness, or returns an empty range.
static struct range take_fit(struct heap *heap, size_t size) {
    struct range chunk = bins_take_best(heap, size);
    if (chunk.start == 0 && range_size(heap->wilderness) >= size) {
        chunk = heap->wilderness;
        heap->wilderness.start = heap->wilderness.end;
    }
    heap->free_chunks -= chunk.start != 0;
    return chunk;
}

// Frees what `whole` has before and after `used`.
static void trim(struct heap *heap, struct range whole, struct range used) {
    make_free(heap, (struct range){whole.start, used.start}, false);
    make_free(heap, (struct range){used.end, whole.end}, whole.end == heap->wilderness.end);
    heap->used_bytes += range_size(used);
}

struct range heap_allocate(struct heap *heap, size_t least, size_t most) {
    ASSERT(least <= most);
    struct range whole = take_fit(heap, least);
    if (whole.start == 0)
        return whole;
    struct range used = {whole.start, whole.start + smaller(most, range_size(whole))};
    tags_write(used.start, range_size(used), CHUNK_USED);
    trim(heap, whole, used);
    return used;
}

uintptr_t heap_allocate_aligned(struct heap *heap, size_t size, size_t alignment, size_t offset) {
    struct range whole = take_fit(heap, size + alignment - HEAP_ALIGNMENT);
    if (whole.start == 0)
        return 0;
    uintptr_t chunk = align_up(whole.start + offset, alignment) - offset;
    tags_write(chunk, size, CHUNK_USED);
    trim(heap, whole, (struct range){chunk, chunk + size});
    return chunk;
}

// The size of the free neighbour whose nearer tag is at `where`, or 0 if there is none to merge.
ALWAYS_INLINE size_t free_neighbour(struct heap *heap, uintptr_t where, bool is_before) {
    struct tag tag = tag_read(where);
    if (tag.state != CHUNK_FREE)
        return 0;
    size_t reach = tag.size - TAG_SIZE;
    if (LIKELY(tag_is(is_before ? where - reach : where + reach, tag.size, CHUNK_FREE)))
        return tag.size;
    heap_note_damage(heap, is_before ? where - reach : where + reach);
    return 0;
}

struct range heap_release(struct heap *heap, uintptr_t chunk, size_t size) {
    ASSERT(size <= heap->used_bytes);
    uintptr_t end = chunk + size;
    struct range merged = {chunk - free_neighbour(heap, chunk - TAG_SIZE, true),
                           end + free_neighbour(heap, end, false)};
    heap->used_bytes -= size;
    if (merged.start != chunk) {
        unlist(heap, (struct range){merged.start, chunk});
        erase_tag(chunk - TAG_SIZE);
    }
    if (merged.end != end) {
        unlist(heap, (struct range){end, merged.end});
        erase_tag(end);
    }
    make_free(heap, merged, merged.end == heap->wilderness.end);
    return merged;
}

void heap_add_span(struct heap *heap, struct range span) {
    ASSERT(range_size(span) > SPAN_OVERHEAD && range_size(span) <= LARGEST_SPAN);
    struct range chunks = chunks_of(span);
    struct range former = heap->wilderness;
    tag_write(chunks.start - TAG_SIZE, 0, CHUNK_EDGE);
    tag_write(chunks.end, 0, CHUNK_EDGE);
    heap->span_bytes += range_size(chunks);
    make_free(heap, chunks, true);
    heap->free_chunks -= range_size(former) != 0;
    make_free(heap, former, false);
}

bool heap_remove_span(struct heap *heap, struct range span) {
    struct range chunks = chunks_of(span);
    if (heap->damage != 0 || !tag_is(chunks.start, range_size(chunks), CHUNK_FREE))
        return false;
    bool was_wilderness = chunks.end == heap->wilderness.end;
    unlist(heap, chunks);
    if (heap->damage != 0) {
        make_free(heap, chunks, was_wilderness);
        return false;
    }
    if (was_wilderness)
        heap->wilderness = (struct range){0, 0};
    heap->span_bytes -= range_size(chunks);
    return true;
}
