#include "heap/bins.h"

// A bin above the exact ones mixes sizes within a sixteenth. Looking at a few keeps the fit close
// and the time constant.
enum { CANDIDATES = 8 };

static void set_first(struct heap *heap, size_t bin, uintptr_t chunk) {
    uint64_t bit = (uint64_t)1 << bin % 64;
    heap->bins[bin] = chunk;
    if (chunk != 0)
        heap->occupied[bin / 64] |= bit;
    else
        heap->occupied[bin / 64] &= ~bit;
}

// Whether a link's target may be written to. Until there is damage, every sealed link is right;
// after it, one may be left over from a chunk that has since been handed out.
static bool still_free(const struct heap *heap, uintptr_t chunk) {
    if (LIKELY(heap->damage == 0))
        return true;
    struct tag tag = tag_read(chunk);
    return tag.state == CHUNK_FREE && tag.size >= SMALLEST_LISTED;
}

// The chunk that a link leads to, or 0 at the end of the list or of what can be trusted.
ALWAYS_INLINE uintptr_t follow(struct heap *heap, uintptr_t chunk, enum link link) {
    uintptr_t target = 0;
    if (LIKELY(link_read(chunk, link, &target) && (target == 0 || still_free(heap, target))))
        return target;
    heap_note_damage(heap, chunk);
    return 0;
}

void bins_insert(struct heap *heap, uintptr_t chunk, size_t size) {
    if (size < SMALLEST_LISTED)
        return;
    size_t bin = bin_for(size);
    uintptr_t first = heap->bins[bin];
    first = first != 0 && still_free(heap, first) ? first : 0;
    link_write(chunk, LINK_NEXT, first);
    link_write(chunk, LINK_PREVIOUS, 0);
    if (first != 0)
        link_write(first, LINK_PREVIOUS, chunk);
    set_first(heap, bin, chunk);
}

void bins_remove(struct heap *heap, uintptr_t chunk, size_t size) {
    if (size < SMALLEST_LISTED)
        return;
    size_t bin = bin_for(size);
    uintptr_t next = follow(heap, chunk, LINK_NEXT);
    uintptr_t previous = follow(heap, chunk, LINK_PREVIOUS);
    if (heap->bins[bin] == chunk)
        set_first(heap, bin, next);
    else if (previous != 0)
        link_write(previous, LINK_NEXT, next);
    if (next != 0)
        link_write(next, LINK_PREVIOUS, previous);
}

static size_t first_occupied_from(const struct heap *heap, size_t bin) {
    uint64_t wanted = ~(uint64_t)0 << bin % 64;
    for (size_t word = bin / 64; word < COUNT_OF(heap->occupied); word++, wanted = ~(uint64_t)0) {
        if ((heap->occupied[word] & wanted) != 0)
            return word * 64 + (size_t)__builtin_ctzll(heap->occupied[word] & wanted);
    }
    return BIN_COUNT;
}

static struct range best_in_bin(struct heap *heap, size_t bin, size_t size) {
    struct range best = {0, 0};
    size_t best_size = SIZE_MAX;
    uintptr_t previous = 0;
    uintptr_t chunk = heap->bins[bin];
    for (int seen = 0; chunk != 0 && seen < CANDIDATES; seen++) {
        struct tag tag = tag_read(chunk);
        if (UNLIKELY(tag.state != CHUNK_FREE || bin_for(tag.size) != bin ||
                     chunk == heap->wilderness.start)) {
            heap_note_damage(heap, chunk);
            if (previous != 0)
                link_write(previous, LINK_NEXT, 0);
            else
                set_first(heap, bin, 0);
            break;
        }
        if (tag.size >= size && tag.size < best_size) {
            best = (struct range){chunk, chunk + tag.size};
            best_size = tag.size;
        }
        if (tag.size == size || bin < EXACT_BINS)
            break;
        previous = chunk;
        chunk = follow(heap, chunk, LINK_NEXT);
    }
    return best;
}

struct range bins_take_best(struct heap *heap, size_t size) {
    size_t bin = first_occupied_from(heap, bin_for(size));
    for (; bin < BIN_COUNT; bin = first_occupied_from(heap, bin + 1)) {
        struct range best = best_in_bin(heap, bin, size);
        if (best.start != 0) {
            bins_remove(heap, best.start, range_size(best));
            return best;
        }
    }
    return (struct range){0, 0};
}

bool heap_has_hole_for(const struct heap *heap, size_t size) {
    return first_occupied_from(heap, bin_for(size - HEAP_ALIGNMENT) + 1) != BIN_COUNT;
}
