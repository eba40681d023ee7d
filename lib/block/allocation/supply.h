// Where a thread gets its small chunks, without a lock: it cuts them from runs of the heap. To the
// heap, what is left of a run is a chunk in use.
//
// Each hot site has its own run, as far as there are enough. Blocks of one site tend to be used
// together and to die together, so they leave long holes, and the program, the labels and the
// quarantine all go through memory in order. Nothing matters more for speed.
#pragma once

#include "block/allocation/spares.h"
#include "block/storage/arena.h"

// Cold blocks leave the quarantine by a lane of their own, so they would leave holes among others.
enum { COMMON_RUN, COLD_RUN, FIRST_HOT_RUN, RUN_COUNT = 128 };

struct run {
    struct range rest;
    size_t next_length; // grows with use, so that a thread which allocates little holds little
};

struct supply {
    struct arena *arena;
    struct run runs[RUN_COUNT];
    struct spares spares;
};

// A spare, or else a chunk from a new run.
uintptr_t supply_cut_slowly(struct supply *supply, struct run *run, size_t chunk_size);

// Returns all its runs and spares to the heap.
void supply_give_back(struct supply *supply);

ALWAYS_INLINE uintptr_t run_cut(struct run *run, size_t chunk_size) {
    struct range rest = run->rest;
    ASSERT(chunk_size <= range_size(rest));
    uintptr_t end = run->rest.start = rest.start + chunk_size;
    if (LIKELY(end != rest.end))
        tags_write(end, rest.end - end, CHUNK_USED);
    return rest.start;
}

// The start of a chunk, or 0 if the system has no more memory. The caller writes its tags.
ALWAYS_INLINE uintptr_t supply_cut(struct supply *supply, const struct site *site, bool is_cold,
                                   size_t chunk_size) {
    struct run *run = &supply->runs[is_cold ? COLD_RUN : site->run];
    if (UNLIKELY(range_size(run->rest) < chunk_size || !chunk_header_holds(run->rest)))
        return supply_cut_slowly(supply, run, chunk_size);
    // The processor follows only a few streams by itself.
    __builtin_prefetch((const void *)(run->rest.start + chunk_size + 256), 1);
    return run_cut(run, chunk_size);
}
