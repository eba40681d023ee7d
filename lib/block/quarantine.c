#include "block/quarantine.h"

#include "block/damage.h"

#define BYTES_PER_BATCH (64 * KIB)

enum { COLD_SHARE = 8, PREFETCH_DISTANCE = 24, PREFETCH_LIMIT = 640, CACHE_LINE = 64 };

struct queue {
    _Alignas(CACHE_LINE) struct batch *oldest;
    struct batch *newest;
    struct batch *emptied; // for reuse by the same threads, whose caches have them
};

// Time is measured in bytes handed in. There is a queue for each arena, so that threads mostly
// recycle their own chunks and leave each other's locks and caches alone.
struct lane {
    uint64_t clock;
    struct queue queues[ARENA_COUNT];
};

static struct lock lock;
static struct lane lanes[LANE_COUNT];

static struct batch *empty_batch(struct queue *queue) {
    struct batch *batch = queue->emptied;
    if (batch == NULL)
        return memory_permanent(sizeof *batch);
    queue->emptied = batch->newer;
    return batch;
}

bool intake_prepare(struct intake *intake) {
    intake->bytes_per_batch = smaller(BYTES_PER_BATCH, settings.quarantine / 16);
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        intake->batches[lane] = memory_permanent(sizeof(struct batch));
    return intake->batches[0] != NULL && intake->batches[1] != NULL;
}

static struct queue *queue_of(struct lane *lane, const struct supply *supply) {
    return &lane->queues[supply->arena - arenas];
}

static void append(struct lane *lane, struct queue *queue, struct batch *batch) {
    lane->clock += batch->bytes;
    batch->handed_in = lane->clock;
    batch->queue = queue;
    batch->newer = NULL;
    *(queue->oldest != NULL ? &queue->newest->newer : &queue->oldest) = batch;
    queue->newest = batch;
}

static struct batch *take_if_older(const struct lane *lane, struct queue *queue, size_t age) {
    struct batch *batch = queue->oldest;
    if (batch == NULL || lane->clock - batch->handed_in < age)
        return NULL;
    queue->oldest = batch->newer;
    return batch;
}

// Another arena's batch is taken only when it is well overdue, as its threads may be idle.
static struct batch *take_expired(struct lane *lane, const struct supply *supply, size_t age) {
    struct batch *batch = take_if_older(lane, queue_of(lane, supply), age);
    for (size_t other = 0; batch == NULL && other < ARENA_COUNT; other++)
        batch = take_if_older(lane, &lane->queues[other], age + age / 8);
    return batch;
}

static struct range chunk_of_entry(uint64_t entry) {
    uintptr_t start = entry & ADDRESS_MASK;
    return (struct range){start, start + (entry >> ADDRESS_BITS) * HEAP_ALIGNMENT};
}

// With the neighbours' tags. The processor follows a longer chunk by itself.
static void prefetch_chunk(struct range chunk) {
    __builtin_prefetch(label_of_chunk(segment_around(chunk.start), chunk.start), 1);
    uintptr_t end = smaller(chunk.end, chunk.start + PREFETCH_LIMIT);
    for (uintptr_t line = chunk.start - TAG_SIZE; line < end; line += CACHE_LINE)
        __builtin_prefetch((const void *)line, 1);
    __builtin_prefetch((const void *)chunk.end, 1);
}

static void check_out(struct range chunk) {
    struct label *label = label_of_chunk(segment_around(chunk.start), chunk.start);
    if (UNLIKELY(!poisoned_chunk_holds(chunk, poison_word(label))))
        damage_examine(&(struct block){.label = label,
                                       .address = chunk.start + settings.front,
                                       .size = label_read(label).size},
                       DETECTED_ON_RECYCLING);
    label_set_state(label, BLOCK_RECYCLED);
}

// Blocks tend to be freed in the order of their addresses, so neighbours are joined here already.
static void recycle(struct batch *batch, struct range *joined, struct supply *supply) {
    bool keeps_spares = arena_is_fragmented(supply->arena);
    size_t count = 0;
    for (size_t index = 0; index < smaller(PREFETCH_DISTANCE, batch->count); index++)
        prefetch_chunk(chunk_of_entry(batch->chunks[index]));
    for (size_t index = 0; index < batch->count; index++) {
        if (index + PREFETCH_DISTANCE < batch->count)
            prefetch_chunk(chunk_of_entry(batch->chunks[index + PREFETCH_DISTANCE]));
        struct range chunk = chunk_of_entry(batch->chunks[index]);
        check_out(chunk);
        if (keeps_spares && spares_put(&supply->spares, chunk))
            continue;
        if (count != 0 && joined[count - 1].end == chunk.start)
            joined[count - 1].end = chunk.end;
        else if (count != 0 && joined[count - 1].start == chunk.end)
            joined[count - 1].start = chunk.start;
        else
            joined[count++] = chunk;
    }
    arenas_release(joined, count);
    batch->count = 0;
    batch->bytes = 0;
}

static void recycle_expired(struct lane *lane, size_t kept, struct intake *intake,
                            struct supply *supply) {
    lock_acquire(&lock);
    for (struct batch *batch; (batch = take_expired(lane, supply, kept)) != NULL;) {
        lock_release(&lock);
        recycle(batch, intake->recycled, supply);
        lock_acquire(&lock);
        batch->newer = batch->queue->emptied;
        batch->queue->emptied = batch;
    }
    lock_release(&lock);
}

void quarantine_turn(struct intake *intake, bool is_cold, struct supply *supply) {
    struct lane *lane = &lanes[is_cold];
    struct batch *full = intake->batches[is_cold];
    size_t kept = is_cold ? settings.quarantine / COLD_SHARE : settings.quarantine;
    lock_acquire(&lock);
    struct batch *next = empty_batch(queue_of(lane, supply));
    if (next != NULL)
        append(lane, queue_of(lane, supply), full);
    lock_release(&lock);
    if (next != NULL)
        intake->batches[is_cold] = next;
    else
        recycle(full, intake->recycled, supply);
    recycle_expired(lane, kept, intake, supply);
}

void quarantine_flush(struct intake *intake, struct supply *supply) {
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        recycle_expired(&lanes[lane], 0, intake, supply);
}

void quarantine_each_lock(lock_action *action) {
    action(&lock);
}
