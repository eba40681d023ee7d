#include "preload/observers/usage.h"

#include "preload/life/observer.h"
#include "preload/report/entries.h"
#include "preload/state/process.h"

// Threads are spread over these, so that they seldom share a cache line.
static struct tally {
    _Alignas(CACHE_LINE) _Atomic uint64_t blocks;
    _Atomic uint64_t bytes;
} tallies[16];

static bool start(void) {
    return process.options.stand_in;
}

static void start_over(void) {
    for (size_t index = 0; index < COUNT_OF(tallies); index++)
        tallies[index].blocks = tallies[index].bytes = 0;
}

void usage_count(const struct thread *thread, size_t size) {
    struct tally *tally = &tallies[thread->number % COUNT_OF(tallies)];
    tally->blocks++;
    tally->bytes += size;
}

static void count(struct thread *thread, const struct heap_change *change) {
    if (change->address != 0)
        usage_count(thread, change->size);
}

static void record_usage(struct pause *pause, enum ending ending) {
    (void)pause;
    struct usage_entry entry = {0};
    for (size_t index = 0; index < COUNT_OF(tallies); index++) {
        entry.allocated.blocks += tallies[index].blocks;
        entry.allocated.bytes += tallies[index].bytes;
    }
    if (ending != ENDING_EXEC)
        record_copy(ENTRY_USAGE, &entry, sizeof entry);
}

OBSERVER(usage) = {
    .start = start, .after_fork = start_over, .changed = count, .ending = record_usage};
