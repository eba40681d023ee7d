#include "block/storage/arena.h"

#include "os/array.h"
#include "os/system.h"

// A small program stays within a first segment of ordinary pages. Later ones use huge pages.
#define FIRST_SEGMENT (2 * MIB - GRANULE)
#define LATER_SEGMENT (16 * MIB)

// Free memory up to this, or half of what is in use, is kept, since programs soon want it again.
#define IDLE_ALLOWANCE (32 * MIB)

#define GOOD_RUN (4 * KIB)
#define HOLE_ALLOWANCE (2 * MIB)
enum { HOLE_SHARE = 8 };

struct arena arenas[ARENA_COUNT];
struct arena *_Atomic arenas_end = arenas + 1;

// More arenas than processors would gain nothing, and each can grow as large as the quarantine.
struct arena *arena_for_new_thread(void) {
    static size_t threads;
    size_t index = threads != 0 ? threads % smaller(system_processors(), ARENA_COUNT) : 0;
    threads++;
    if (arenas + index >= arenas_end)
        arenas_end = arenas + index + 1;
    return arenas + index;
}

// The granules from `start` up to `end`, as bits of `discarded`.
static uint64_t granule_bits(const struct segment *segment, uintptr_t start, uintptr_t end) {
    if (start >= end)
        return 0;
    return UINT64_MAX >> (64 - (end - start) / GRANULE) << (start - segment->range.start) / GRANULE;
}

static void forget_discards(struct segment *segment, uint64_t bits) {
    bits &= segment->discarded;
    if (bits != 0) {
        segment->arena->discarded_bytes -= (size_t)__builtin_popcountll(bits) * GRANULE;
        segment->discarded &= ~bits;
    }
}

static void note_in_use(struct range used) {
    struct segment *segment = segment_around(used.start);
    if (segment != NULL)
        forget_discards(segment, granule_bits(segment, align_down(used.start, GRANULE),
                                              align_up(used.end, GRANULE)));
}

// Gives back the granules of a free chunk that hold neither its tags nor its links.
static bool discard_within(struct segment *segment, struct range hole) {
    uint64_t bits = granule_bits(segment, align_up(hole.start + SMALLEST_LISTED, GRANULE),
                                 align_down(hole.end - TAG_SIZE, GRANULE)) &
                    ~segment->discarded;
    segment->discarded |= bits;
    for (uint64_t left = bits; left != 0; left &= left - 1) {
        segment_discard(segment, (size_t)__builtin_ctzll(left));
        segment->arena->discarded_bytes += GRANULE;
    }
    return bits != 0;
}

static bool give_back(struct segment *segment, struct range hole) {
    if (!heap_remove_span(&segment->arena->heap, segment_span(segment)))
        return discard_within(segment, hole);
    forget_discards(segment, UINT64_MAX);
    segment_destroy(segment);
    return true;
}

static bool grow(struct arena *arena) {
    struct segment *segment = NULL;
    if (arena->heap.span_bytes != 0)
        segment = segment_create(LATER_SEGMENT, arena);
    if (segment == NULL)
        segment = segment_create(FIRST_SEGMENT, arena);
    if (segment == NULL)
        return false;
    heap_add_span(&arena->heap, segment_span(segment));
    // Untouched memory takes no pages, so it counts as discarded.
    segment->discarded =
        granule_bits(segment, segment->range.start + GRANULE, segment->range.end - GRANULE);
    arena->discarded_bytes += range_size(segment->range) - 2 * GRANULE;
    return true;
}

struct range arena_allocate(struct arena *arena, size_t chunk_size, size_t alignment) {
    uintptr_t chunk = 0;
    alignment = larger(alignment, HEAP_ALIGNMENT);
    lock_acquire(&arena->lock);
    do {
        chunk = heap_allocate_aligned(&arena->heap, chunk_size, alignment, settings.front);
    } while (chunk == 0 && grow(arena));
    struct range used = {chunk, chunk != 0 ? chunk + chunk_size : 0};
    note_in_use(used);
    lock_release(&arena->lock);
    return used;
}

static bool has_too_many_holes(const struct heap *heap) {
    size_t holes = heap->span_bytes - heap->used_bytes - range_size(heap->wilderness);
    return holes > HOLE_ALLOWANCE + heap->used_bytes / HOLE_SHARE &&
           !heap_has_hole_for(heap, GOOD_RUN);
}

struct range arena_exchange_run(struct arena *arena, struct range rest, size_t least, size_t most) {
    struct heap *heap = &arena->heap;
    lock_acquire(&arena->lock);
    if (range_size(rest) != 0)
        heap_release(heap, rest.start, range_size(rest));
    bool is_fragmented = has_too_many_holes(heap);
    __atomic_store_n(&arena->is_fragmented, is_fragmented, __ATOMIC_RELAXED);
    struct range run =
        heap_allocate(heap, is_fragmented ? least : larger(least, smaller(GOOD_RUN, most)), most);
    if (run.start == 0) {
        grow(arena);
        run = heap_allocate(heap, least, most);
    }
    note_in_use(run);
    lock_release(&arena->lock);
    return run;
}

static size_t idle_bytes(const struct arena *arena) {
    size_t free_bytes = arena->heap.span_bytes - arena->heap.used_bytes;
    return free_bytes - smaller(free_bytes, arena->discarded_bytes);
}

struct trimming {
    struct range holes[32];
    size_t count;
};

static void note_large_hole(uintptr_t chunk, struct tag tag, void *context) {
    struct trimming *trimming = context;
    struct segment *segment = segment_around(chunk);
    struct range hole = {chunk, chunk + tag.size};
    if (tag.size + SPAN_OVERHEAD < range_size(segment_span(segment)) ||
        trimming->count == COUNT_OF(trimming->holes))
        discard_within(segment, hole);
    else
        trimming->holes[trimming->count++] = hole;
}

// Whole segments are only noted during the walk, as removing one changes the lists.
static bool trim(struct arena *arena) {
    struct trimming trimming = {.count = 0};
    size_t discarded_before = arena->discarded_bytes;
    heap_walk_free(&arena->heap, GRANULE, note_large_hole, &trimming);
    bool trimmed = arena->discarded_bytes != discarded_before;
    for (size_t index = 0; index < trimming.count; index++)
        trimmed |= give_back(segment_around(trimming.holes[index].start), trimming.holes[index]);
    arena->least_idle = idle_bytes(arena);
    return trimmed;
}

static void trim_if_too_idle(struct arena *arena) {
    arena->least_idle = smaller(arena->least_idle, idle_bytes(arena));
    if (idle_bytes(arena) - arena->least_idle > larger(IDLE_ALLOWANCE, arena->heap.used_bytes / 2))
        trim(arena);
}

void arenas_release(const struct range *chunks, size_t count) {
    for (const struct range *chunk = chunks, *end = chunks + count; chunk < end;) {
        struct arena *arena = segment_around(chunk->start)->arena;
        lock_acquire(&arena->lock);
        do {
            struct range hole = heap_release(&arena->heap, chunk->start, range_size(*chunk));
            if (range_size(hole) > GRANULE)
                trim_if_too_idle(arena);
        } while (++chunk < end && segment_around(chunk->start)->arena == arena);
        lock_release(&arena->lock);
    }
}

bool arenas_trim(void) {
    bool trimmed = false;
    for (struct arena *arena = arenas; arena < arenas_end; arena++) {
        lock_acquire(&arena->lock);
        trimmed |= trim(arena);
        lock_release(&arena->lock);
    }
    return trimmed;
}

struct arena_totals arenas_totals(void) {
    struct arena_totals totals = {0};
    for (const struct arena *arena = arenas; arena < arenas_end; arena++) {
        totals.mapped_bytes += arena->heap.span_bytes;
        totals.free_bytes += arena->heap.span_bytes - arena->heap.used_bytes;
        totals.free_chunks += arena->heap.free_chunks;
        totals.wilderness_bytes += range_size(arena->heap.wilderness);
    }
    return totals;
}

struct span_list {
    const struct arena *arena;
    struct array spans;
};

static void add_span(uintptr_t owner, void *context) {
    struct span_list *list = context;
    struct segment *segment = segment_of_owner(owner);
    struct range *span = segment != NULL && segment->arena == list->arena
                             ? array_push(&list->spans, sizeof *span)
                             : NULL;
    if (span != NULL)
        *span = segment_span(segment);
}

bool arenas_are_sound(void) {
    bool are_sound = true;
    for (const struct arena *arena = arenas; arena < arenas_end; arena++) {
        struct span_list list = {.arena = arena};
        if (arena->heap.span_bytes != 0)
            memory_each_owner(add_span, &list);
        are_sound &= heap_verify(&arena->heap, list.spans.items, list.spans.count) == NULL;
        array_release(&list.spans);
    }
    return are_sound;
}

void arenas_each_lock(lock_action *action) {
    for (struct arena *arena = arenas; arena < arenas_end; arena++)
        action(&arena->lock);
}
