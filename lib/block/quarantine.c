#include "block/quarantine.h"

#include "block/damage.h"

#define BYTES_PER_BATCH (64 * KIB)

enum { COLD_SHARE = 8, PREFETCH_DISTANCE = 8 };

struct lane {
    struct batch *oldest;
    struct batch *newest;
    size_t bytes;
};

static struct lock lock;
static struct lane lanes[LANE_COUNT];
static struct batch *spare_batches;

static struct batch *empty_batch(void) {
    struct batch *batch = spare_batches;
    if (batch == NULL)
        return memory_permanent(sizeof *batch);
    spare_batches = batch->newer;
    return batch;
}

bool intake_prepare(struct intake *intake) {
    intake->bytes_per_batch = smaller(BYTES_PER_BATCH, settings.quarantine / 16);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        intake->batches[lane] = memory_permanent(sizeof(struct batch));
    return intake->batches[0] != NULL && intake->batches[1] != NULL;
}

static void append(struct lane *lane, struct batch *batch) {
    batch->newer = NULL;
    *(lane->oldest != NULL ? &lane->newest->newer : &lane->oldest) = batch;
    lane->newest = batch;
    lane->bytes += batch->bytes;
}

// The oldest batch, if the lane holds `kept` bytes without it.
static struct batch *take_expired(struct lane *lane, size_t kept) {
    struct batch *batch = lane->oldest;
    if (batch == NULL || lane->bytes - batch->bytes < kept)
        return NULL;
    lane->oldest = batch->newer;
    lane->bytes -= batch->bytes;
    return batch;
}

static void prefetch_chunk(uintptr_t chunk) {
    __builtin_prefetch(label_of_chunk(segment_around(chunk), chunk), 1);
    __builtin_prefetch((const void *)chunk, 1);
    __builtin_prefetch((const void *)(chunk + SMALLEST_CHUNK), 1);
}

static void recycle(struct batch *batch, struct quick_lists *lists) {
    for (size_t index = 0; index < smaller(PREFETCH_DISTANCE, batch->count); index++)
        prefetch_chunk(batch->chunks[index]);
    for (size_t index = 0; index < batch->count; index++) {
        if (index + PREFETCH_DISTANCE < batch->count)
            prefetch_chunk(batch->chunks[index + PREFETCH_DISTANCE]);
        uintptr_t start = batch->chunks[index];
        struct label *label = label_of_chunk(segment_around(start), start);
        union summary summary = label_read(label);
        struct range chunk = chunk_at(start, summary);
        if (UNLIKELY(!poisoned_chunk_holds(chunk, poison_word(label))))
            damage_examine(&(struct block){label, start + settings.front, summary.size, NULL},
                           DETECTED_ON_RECYCLING);
        label_set_state(label, BLOCK_RECYCLED);
        quick_lists_put(lists, chunk);
    }
    batch->count = 0;
    batch->bytes = 0;
}

static void recycle_expired(struct lane *lane, size_t kept, struct quick_lists *lists) {
    lock_acquire(&lock);
    for (struct batch *batch; (batch = take_expired(lane, kept)) != NULL;) {
        lock_release(&lock);
        recycle(batch, lists);
        lock_acquire(&lock);
        batch->newer = spare_batches;
        spare_batches = batch;
    }
    lock_release(&lock);
}

void quarantine_turn(struct intake *intake, bool is_cold, struct quick_lists *lists) {
    struct lane *lane = &lanes[is_cold];
    struct batch *full = intake->batches[is_cold];
    size_t kept = is_cold ? settings.quarantine / COLD_SHARE : settings.quarantine;
    lock_acquire(&lock);
    struct batch *next = empty_batch();
    if (next != NULL)
        append(lane, full);
    lock_release(&lock);
    if (next != NULL)
        intake->batches[is_cold] = next;
    else
        recycle(full, lists);
    recycle_expired(lane, kept, lists);
}

void quarantine_flush(struct quick_lists *lists) {
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        recycle_expired(&lanes[lane], 0, lists);
}

void quarantine_each_lock(lock_action *action) {
    action(&lock);
}
