// --timeline: counts each site's live bytes, and samples them at even intervals for the dumps.
//
// There is no timer. The heap stays as it is between two changes, so each change first takes the
// samples that have come due. When the room is full, every other sample goes and the interval
// doubles.
#include "block/lookup/lookup.h"
#include "preload/dump/snapshot.h"
#include "preload/life/observer.h"
#include "preload/state/process.h"

#include <string.h>

enum {
    SAMPLE_LIMIT = 256,
    SHARE_LIMIT = 256,        // a sample names the sites with at least 1/256 of the live bytes
    FIRST_INTERVAL = 1 << 13, // in ticks; a fraction of a millisecond
    STRIPE_COUNT = 8,         // threads count in different tables, so that they share no cache line
    TABLE_LENGTH = GRANULE / sizeof(int64_t),
};

struct sample {
    uint64_t bytes;
    size_t count;
    struct share {
        uint64_t site : SITE_ID_BITS;
        uint64_t bytes : 64 - SITE_ID_BITS;
    } shares[SHARE_LIMIT];
};

// A block may be freed in another stripe than it was allocated in, so only their sum makes sense.
typedef _Atomic int64_t counter;

struct timeline {
    _Atomic uint64_t next_sample; // in ticks
    _Atomic bool has_lost_count;
    struct lock lock; // for what follows
    uint64_t first_tick;
    uint64_t first_nanosecond;
    uint64_t interval;
    size_t count;
    struct sample samples[SAMPLE_LIMIT];
    counter *_Atomic tables[(1 << SITE_ID_BITS) / TABLE_LENGTH][STRIPE_COUNT];
};

static struct timeline *timeline;

static COLD counter *add_table(counter *_Atomic *place) {
    counter *fresh = memory_map_internal(GRANULE);
    counter *present = NULL;
    if (fresh == NULL || atomic_compare_exchange_strong(place, &present, fresh))
        return fresh;
    memory_unmap_internal((void *)fresh, GRANULE);
    return present;
}

static inline void count_bytes(unsigned stripe, uint32_t site, int64_t bytes) {
    counter *_Atomic *place = &timeline->tables[site / TABLE_LENGTH][stripe];
    counter *table = *place;
    if (UNLIKELY(table == NULL) && (table = add_table(place)) == NULL)
        timeline->has_lost_count = true;
    else if (__libc_single_threaded)
        atomic_store_explicit(&table[site % TABLE_LENGTH], table[site % TABLE_LENGTH] + bytes,
                              memory_order_relaxed);
    else
        atomic_fetch_add_explicit(&table[site % TABLE_LENGTH], bytes, memory_order_relaxed);
}

// The other threads go on meanwhile, so a sum can be negative.
static uint64_t bytes_of_site(uint32_t site) {
    int64_t bytes = 0;
    for (unsigned stripe = 0; stripe < STRIPE_COUNT; stripe++) {
        const counter *table = timeline->tables[site / TABLE_LENGTH][stripe];
        bytes += table != NULL ? table[site % TABLE_LENGTH] : 0;
    }
    return bytes > 0 ? (uint64_t)bytes : 0;
}

static void take_sample(struct sample *sample) {
    uint64_t live = threads_totals().live_bytes;
    uint64_t least = (live <= INT64_MAX ? live / SHARE_LIMIT : 0) + 1;
    uint32_t limit = site_id_limit();
    sample->bytes = sample->count = 0;
    for (uint32_t site = 0; site < limit; site++) {
        uint64_t bytes = bytes_of_site(site);
        sample->bytes += bytes;
        if (bytes >= least && sample->count < SHARE_LIMIT)
            sample->shares[sample->count++] = (struct share){site & ((1 << SITE_ID_BITS) - 1),
                                                             bytes & (UINT64_MAX >> SITE_ID_BITS)};
    }
}

static void copy_sample(struct sample *to, const struct sample *from) {
    memcpy(to, from, offsetof(struct sample, shares) + from->count * sizeof *from->shares);
}

static void drop_every_other_sample(void) {
    timeline->count = (timeline->count + 1) / 2;
    timeline->interval *= 2;
    for (size_t index = 1; index < timeline->count; index++)
        copy_sample(&timeline->samples[index], &timeline->samples[2 * index]);
}

// Leaves room for one more.
static void take_due_samples(uint64_t now) {
    if (now < timeline->next_sample)
        return;
    while ((now - timeline->first_tick) / timeline->interval + 1 >= SAMPLE_LIMIT)
        drop_every_other_sample();
    size_t due = (now - timeline->first_tick) / timeline->interval + 1;
    if (timeline->count < due)
        take_sample(&timeline->samples[timeline->count++]);
    for (; timeline->count < due; timeline->count++)
        copy_sample(&timeline->samples[timeline->count], &timeline->samples[timeline->count - 1]);
    timeline->next_sample = timeline->first_tick + timeline->count * timeline->interval;
}

static void changed(struct thread *thread, const struct heap_change *change) {
    uint64_t now = cpu_ticks();
    if (UNLIKELY(now >= timeline->next_sample) && lock_try(&timeline->lock)) {
        take_due_samples(now);
        lock_release(&timeline->lock);
    }
    unsigned stripe = thread->number % STRIPE_COUNT;
    if (change->old_address != 0)
        count_bytes(stripe, change->old_site, -(int64_t)change->old_size);
    if (change->address != 0)
        count_bytes(stripe, change->site->id, (int64_t)change->size);
}

static void write_sample(struct snapshot *snapshot, uint64_t nanoseconds,
                         const struct sample *sample) {
    WRITE_NUMBERS(&snapshot->writer, STREAM_TIMELINE, nanoseconds, sample->bytes, sample->count);
    for (const struct share *share = sample->shares; share < sample->shares + sample->count;
         share++) {
        snapshot_write_stack(snapshot, share->site);
        WRITE_NUMBERS(&snapshot->writer, STREAM_TIMELINE,
                      share->site < snapshot->stack_limit ? share->site : 0, share->bytes);
    }
}

// The last sample is the heap as it is now.
void snapshot_write_timeline(struct snapshot *snapshot) {
    if (timeline == NULL || timeline->has_lost_count || !lock_try(&timeline->lock))
        return;
    uint64_t now = larger(cpu_ticks(), timeline->first_tick + 1);
    uint64_t elapsed = system_nanoseconds() - timeline->first_nanosecond;
    take_due_samples(now);
    uint64_t step =
        (uint64_t)((unsigned __int128)elapsed * timeline->interval / (now - timeline->first_tick));
    for (size_t index = 0; index < timeline->count; index++)
        write_sample(snapshot, smaller(index * step, elapsed), &timeline->samples[index]);
    take_sample(&timeline->samples[timeline->count]);
    write_sample(snapshot, elapsed, &timeline->samples[timeline->count]);
    lock_release(&timeline->lock);
}

// A forked child keeps the counts, and has a history of its own.
static void start_history(void) {
    timeline->lock = (struct lock){LOCK_OPEN};
    timeline->next_sample = timeline->first_tick = cpu_ticks();
    timeline->first_nanosecond = system_nanoseconds();
    timeline->interval = FIRST_INTERVAL;
    timeline->count = 0;
}

static void count_early_block(const struct block *block, void *context) {
    (void)context;
    if (block_state(block) == BLOCK_LIVE && block->pooled == NULL)
        count_bytes(0, block->label->allocated.site, (int64_t)block->size);
}

static bool start(void) {
    if (!process.options.timeline)
        return false;
    timeline = memory_map_internal(sizeof *timeline);
    if (timeline == NULL)
        process_refuse("--timeline", "there is not enough memory");
    blocks_each(count_early_block, NULL);
    start_history();
    return true;
}

OBSERVER(sampling) = {.start = start, .after_fork = start_history, .changed = changed};
