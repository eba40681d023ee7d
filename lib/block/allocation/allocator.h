// One thread's way to allocate blocks. See release.h for freeing them, and quick.h for the fast
// paths.
#pragma once

#include "block/allocation/policy.h"
#include "block/allocation/quarantine.h"
#include "block/diagnosis/damage.h"

#define LARGEST_BLOCK ((size_t)1 << (ADDRESS_BITS - 1))

struct allocator {
    uint64_t sequence;   // blocks allocated by its present thread
    uint64_t live_bytes; // allocated less freed here; only the sum over all threads makes sense
    uint64_t published_bytes; // the part of that already counted towards the peak
    uint32_t countdown;       // for the policy
    uint16_t thread;
    bool without_locks; // used by a signal handler that has interrupted the library
    struct intake intake;
    struct supply supply;
};

struct request {
    size_t size;
    size_t alignment; // a power of two, or 0 if none was asked for
    enum family family;
    bool zeroed;
    struct site *site;
};

// For zeroed memory. False if there is no memory.
bool allocator_prepare(struct allocator *allocator);

// Hands an allocator, new or used, to the thread with this number. One call at a time.
void allocator_assign(struct allocator *allocator, uint32_t thread);

// The block has no label if there is no memory. `wanted` applies if it goes into a slot.
struct block block_allocate(struct allocator *allocator, const struct request *request,
                            struct choice choice, struct slot_request wanted);

// Fills a block from an offset on, or only the start of that if it is large.
void block_fill_from(const struct block *block, size_t offset, const struct site *site);

// Live bytes are added up over threads only on the slow paths, so their peak can be off by this
// much for each thread.
#define PEAK_MARGIN ((size_t)HOT_SAMPLING * LARGEST_EXACT_CHUNK)
void allocator_publish(struct allocator *allocator);
uint64_t allocators_peak(void);

// Returns cached chunks, and optionally the quarantined ones, to the system.
bool allocator_trim(struct allocator *allocator, bool with_quarantine);

static inline void label_start(struct allocator *allocator, struct label *label,
                               const struct site *site, union block_status status) {
    label->allocated = event_of(site, ++allocator->sequence);
    label->marks = (struct marks){0};
    label->allocating_thread = allocator->thread;
    status.state = BLOCK_LIVE;
    label_write(label, status);
}

static inline union block_status status_of(const struct request *request) {
    return (union block_status){.family = request->family & 3,
                                .alignment = alignment_code(request->alignment) & 15,
                                .size = request->size & (LARGE_BLOCK - 1)};
}

// Labels a chunk that has been filled and guarded, which makes it a live block.
ALWAYS_INLINE struct label *chunk_start_life(struct allocator *allocator, struct range chunk,
                                             const struct request *request, bool is_cold) {
    struct segment *segment = segment_of_chunk(chunk.start);
    struct label *label = label_of_chunk(segment, chunk.start);
    ASSERT(label_read(label).state < BLOCK_LIVE);
    __builtin_prefetch(label + 8, 1);
    if (range_size(chunk) > STRETCH)
        segment_cover(segment, chunk);
    union block_status status = status_of(request);
    status.offset = chunk.start / HEAP_ALIGNMENT & 3;
    status.is_cold = is_cold;
    label_start(allocator, label, request->site, status);
    allocator->live_bytes += request->size;
    if (UNLIKELY(settings.has_shadow))
        unmark_block_in_chunk(chunk, request->size, request->zeroed);
    return label;
}
