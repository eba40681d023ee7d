// Holds freed chunks back from reuse, oldest out first. Threads hand them in by the batch.
//
// Blocks of cold sites wait in a lane of their own, so that a hot loop does not flush them out.
#pragma once

#include "block/allocation/joiner.h"
#include "block/allocation/supply.h"

enum { BATCH_LIMIT = 252, LANE_COUNT = 2 };

_Static_assert((int)BATCH_LIMIT <= JOINER_LIMIT, "a batch is joined as a whole");

struct batch {
    struct batch *newer;
    size_t count;
    size_t bytes;
    uint64_t handed_in;
    uint64_t chunks[BATCH_LIMIT]; // the address, with the size in HEAP_ALIGNMENTs above it
};

// A thread's unfinished batches, indexed by whether the blocks are cold.
struct intake {
    struct batch *batches[LANE_COUNT];
    size_t bytes_per_batch;
    struct joiner joiner; // scratch space, too large for the thread's stack
};

// False if there is no memory.
bool intake_prepare(struct intake *intake);

// Adds the thread's full batch to the quarantine, and recycles the batches that are old enough.
void quarantine_turn(struct intake *intake, bool is_cold, struct supply *supply);

// Returns whether the batch is full, and must be handed in.
static inline bool quarantine_add(struct intake *intake, struct range chunk, bool is_cold) {
    struct batch *batch = intake->batches[is_cold];
    size_t size = range_size(chunk);
    ASSERT(batch->count < BATCH_LIMIT && size / HEAP_ALIGNMENT <= UINT16_MAX);
    batch->chunks[batch->count++] = chunk.start | size / HEAP_ALIGNMENT << ADDRESS_BITS;
    batch->bytes += size;
    return batch->count == BATCH_LIMIT || batch->bytes >= intake->bytes_per_batch;
}

// Recycles everything, when memory is short.
void quarantine_flush(struct intake *intake, struct supply *supply);

void quarantine_each_lock(lock_action *action);
