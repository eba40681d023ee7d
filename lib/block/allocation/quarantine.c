#include "block/allocation/quarantine.h"

#include "block/diagnosis/damage.h"
#include "block/layout/small_chunk.h"

#define BYTES_PER_BATCH (64 * KIB)

enum { TURNS_PER_LOOK = 16, PREFETCH_DISTANCE = 24, PREFETCH_LIMIT = 640 };

struct queue {
    _Alignas(CACHE_LINE) struct lock lock;
    struct batch *oldest;
    struct batch *newest;
    struct batch *emptied; // for reuse by the same threads, whose caches have them
    size_t turns;
};

// A batch's age is the number of bytes that were freed after it. There is a queue for each arena,
// so that threads mostly recycle their own chunks and leave each other's locks and caches alone.
struct lane {
    _Atomic uint64_t clock;
    struct queue queues[ARENA_COUNT];
};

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

static void append(struct queue *queue, struct batch *batch, uint64_t now) {
    batch->handed_in = now;
    batch->newer = NULL;
    *(queue->oldest != NULL ? &queue->newest->newer : &queue->oldest) = batch;
    queue->newest = batch;
}

static struct range chunk_of_entry(uint64_t entry) {
    uintptr_t start = entry & ADDRESS_MASK;
    return (struct range){start, start + (entry >> ADDRESS_BITS) * HEAP_ALIGNMENT};
}

static struct label *label_of_entry(uint64_t entry) {
    uintptr_t start = chunk_of_entry(entry).start;
    return label_of_chunk(segment_of_chunk(start), start);
}

// With the neighbours' tags. The processor follows a longer chunk by itself.
ALWAYS_INLINE void prefetch_entry(uint64_t entry) {
    struct range chunk = chunk_of_entry(entry);
    __builtin_prefetch(label_of_entry(entry), 1);
    __builtin_prefetch((const void *)chunk.end, 1);
    prefetch_for_writing(
        (struct range){chunk.start - TAG_SIZE, smaller(chunk.end, chunk.start + PREFETCH_LIMIT)});
}

ALWAYS_INLINE void check_out(struct range chunk, struct label *label) {
    ASSERT(label_read(label).state == BLOCK_QUARANTINED);
    bool holds = LIKELY(settings.guard == USUAL_GUARD)
                     ? small_poisoned_chunk_holds(chunk, poison_word(label))
                     : poisoned_chunk_holds(chunk, poison_word(label));
    if (UNLIKELY(!holds))
        damage_examine(&(struct block){.label = label,
                                       .address = chunk.start + settings.front,
                                       .size = label_read(label).size},
                       DETECTED_ON_RECYCLING);
    label_set_state(label, BLOCK_RECYCLED);
}

static void recycle(struct batch *batch, struct joiner *joiner, struct supply *supply) {
    bool keeps_spares = arena_is_fragmented(supply->arena);
    const uint64_t *end = batch->chunks + batch->count;
    for (size_t index = 0; index < smaller(PREFETCH_DISTANCE, batch->count); index++)
        prefetch_entry(batch->chunks[index]);
    for (const uint64_t *entry = batch->chunks; entry < end; entry++) {
        if (end - entry > PREFETCH_DISTANCE)
            prefetch_entry(entry[PREFETCH_DISTANCE]);
        struct range chunk = chunk_of_entry(*entry);
        check_out(chunk, label_of_entry(*entry));
        if (!keeps_spares || !spares_put(&supply->spares, chunk))
            joiner_add(joiner, chunk);
    }
    joiner_empty(joiner, arenas_release);
    batch->count = 0;
    batch->bytes = 0;
}

static void recycle_older(struct queue *queue, uint64_t now, size_t age, struct intake *intake,
                          struct supply *supply) {
    lock_acquire(&queue->lock);
    for (struct batch *batch; (batch = queue->oldest) != NULL && batch->handed_in + age <= now;) {
        queue->oldest = batch->newer;
        lock_release(&queue->lock);
        recycle(batch, &intake->joiner, supply);
        lock_acquire(&queue->lock);
        batch->newer = queue->emptied;
        queue->emptied = batch;
    }
    lock_release(&queue->lock);
}

static void recycle_everywhere(struct lane *lane, size_t age, struct intake *intake,
                               struct supply *supply) {
    for (struct queue *queue = lane->queues; queue < lane->queues + ARENA_COUNT; queue++) {
        if (__atomic_load_n(&queue->oldest, __ATOMIC_RELAXED) != NULL)
            recycle_older(queue, lane->clock, age, intake, supply);
    }
}

void quarantine_turn(struct intake *intake, bool is_cold, struct supply *supply) {
    struct lane *lane = &lanes[is_cold];
    struct queue *queue = &lane->queues[supply->arena - arenas];
    struct batch *full = intake->batches[is_cold];
    size_t age = settings.quarantine;
    uint64_t now = atomic_fetch_add(&lane->clock, full->bytes) + full->bytes;
    lock_acquire(&queue->lock);
    struct batch *next = empty_batch(queue);
    if (next != NULL)
        append(queue, full, now);
    bool looks_around = queue->turns++ % TURNS_PER_LOOK == 0;
    lock_release(&queue->lock);
    if (next != NULL)
        intake->batches[is_cold] = next;
    else
        recycle(full, &intake->joiner, supply);
    recycle_older(queue, now, age, intake, supply);
    // Another arena's batches are taken only when well overdue, as its threads may be idle.
    if (looks_around)
        recycle_everywhere(lane, age + age / 4, intake, supply);
}

void quarantine_flush(struct intake *intake, struct supply *supply) {
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        recycle_everywhere(&lanes[lane], 0, intake, supply);
}

void quarantine_each_lock(lock_action *action) {
    for (size_t index = 0; index < (size_t)LANE_COUNT * ARENA_COUNT; index++)
        action(&lanes[index / ARENA_COUNT].queues[index % ARENA_COUNT].lock);
}
