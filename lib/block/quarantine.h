// Holds freed chunks back from reuse, oldest out first. Threads hand them in by the batch.
//
// Blocks of cold sites wait in a lane of their own, so that a hot loop does not flush them out.
#pragma once

#include "block/quick_lists.h"

enum { BATCH_LIMIT = 125, LANE_COUNT = 2 };

struct batch {
    struct batch *newer;
    size_t count;
    size_t bytes;
    uintptr_t chunks[BATCH_LIMIT];
};

// A thread's unfinished batches, indexed by whether the blocks are cold.
struct intake {
    struct batch *batches[LANE_COUNT];
    size_t bytes_per_batch;
};

// False if there is no memory.
bool intake_prepare(struct intake *intake);

// Hands a batch in, and recycles those whose time is up into `lists`.
void quarantine_turn(struct intake *intake, bool is_cold, struct quick_lists *lists);

static inline void quarantine_add(struct intake *intake, struct range chunk, bool is_cold,
                                  struct quick_lists *lists) {
    struct batch *batch = intake->batches[is_cold];
    batch->chunks[batch->count++] = chunk.start;
    batch->bytes += chunk.end - chunk.start;
    if (UNLIKELY(batch->count == BATCH_LIMIT || batch->bytes >= intake->bytes_per_batch))
        quarantine_turn(intake, is_cold, lists);
}

// Recycles everything, when memory is short.
void quarantine_flush(struct quick_lists *lists);

void quarantine_each_lock(lock_action *action);
