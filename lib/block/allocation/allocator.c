#include "block/allocation/allocator.h"

#include "block/lookup/lookup.h"
#include "block/storage/prefault.h"
#include "block/unwritten/unwritten.h"

// Of a large block only this much is filled, so that pages which it never uses stay untouched.
#define FILL_LIMIT (16 * KIB)
#define HOT_FILL_LIMIT 256

static _Atomic int64_t live_bytes, peak_bytes;

bool allocator_prepare(struct allocator *allocator) {
    return intake_prepare(&allocator->intake);
}

void allocator_assign(struct allocator *allocator, uint32_t thread) {
    if (allocator->supply.arena == NULL)
        allocator->supply.arena = arena_for_new_thread();
    allocator->thread = (uint16_t)smaller(thread, UNKNOWN_THREAD);
    allocator->sequence = 0;
    allocator->countdown = 0;
}

void allocator_publish(struct allocator *allocator) {
    int64_t change = (int64_t)(allocator->live_bytes - allocator->published_bytes);
    int64_t live = atomic_fetch_add(&live_bytes, change) + change;
    allocator->published_bytes = allocator->live_bytes;
    for (int64_t seen = peak_bytes; live > seen;)
        atomic_compare_exchange_weak(&peak_bytes, &seen, live);
}

uint64_t allocators_peak(void) {
    return (uint64_t)peak_bytes;
}

void block_fill_from(const struct block *block, size_t offset, const struct site *site) {
    size_t end =
        block->size < LARGE_BLOCK
            ? block->size
            : smaller(block->size, offset + (site_is_hot(site) ? HOT_FILL_LIMIT : FILL_LIMIT));
    pattern_write((struct range){block->address + offset, block->address + end}, block->address,
                  fill_word(site->id));
    unwritten_start((struct range){block->address + offset, block_end(block)}, site);
}

static struct block in_heap(struct allocator *allocator, const struct request *request,
                            bool is_cold) {
    size_t chunk_size = chunk_size_for(request->size, alignment_code(request->alignment));
    uintptr_t start =
        request->alignment <= HEAP_ALIGNMENT && chunk_size <= 2 * LARGEST_EXACT_CHUNK
            ? supply_cut(&allocator->supply, request->site, is_cold, chunk_size)
            : arena_allocate(allocator->supply.arena, chunk_size, request->alignment).start;
    if (start == 0)
        return (struct block){0};
    struct range chunk = {start, start + chunk_size};
    chunk_prepare(chunk, request->size, request->zeroed ? 0 : fill_word(request->site->id));
    return (struct block){.label = chunk_start_life(allocator, chunk, request, is_cold),
                          .address = start + settings.front,
                          .size = request->size};
}

static struct block in_slot(struct allocator *allocator, const struct request *request,
                            const struct slot_request *wanted, bool is_cold) {
    struct slot *slot = slot_acquire(wanted);
    if (slot == NULL)
        return (struct block){0};
    struct block block = block_of_slot(slot);
    union block_status status = status_of(request);
    status.is_cold = is_cold;
    if (wanted->same_pages == 0)
        prefault(&block, 0, request->site);
    if (!request->zeroed && wanted->same_pages == 0)
        block_fill_from(&block, 0, request->site);
    if (slot->is_guarded)
        policy_note_guarded(request->site);
    label_start(allocator, block.label, request->site, status);
    allocator->live_bytes += block.size;
    return block;
}

static struct block try_to_allocate(struct allocator *allocator, const struct request *request,
                                    const struct slot_request *wanted, bool is_cold) {
    bool fits_heap = request->size < LARGE_BLOCK && request->alignment <= LARGE_ALIGNMENT &&
                     !allocator->without_locks;
    struct block block = {0};
    if (!fits_heap || wanted->placement != UNGUARDED)
        block = in_slot(allocator, request, wanted, is_cold);
    return block.label == NULL && fits_heap ? in_heap(allocator, request, is_cold) : block;
}

struct block block_allocate(struct allocator *allocator, const struct request *request,
                            struct choice choice, struct slot_request wanted) {
    if (request->size > LARGEST_BLOCK || request->alignment > LARGEST_BLOCK)
        return (struct block){0};
    bool is_guarded = choice.placement != UNGUARDED;
    wanted.size = request->size;
    wanted.alignment =
        larger(is_guarded ? choice.page_alignment : HEAP_ALIGNMENT, request->alignment);
    wanted.placement = choice.placement;
    wanted.without_locks = allocator->without_locks;
    wanted.starts_huge_page = prefault_gives_huge_page(request->site, request->size);
    struct block block = try_to_allocate(allocator, request, &wanted, choice.is_cold);
    // Empty the quarantine and retry, unless the request exceeds the machine's whole memory.
    if (block.label == NULL && !allocator->without_locks && request->size < memory_capacity()) {
        allocator_trim(allocator, true);
        wanted.growth = 0;
        wanted.starts_huge_page = false;
        block = try_to_allocate(allocator, request, &wanted, choice.is_cold);
    }
    if (block.label != NULL && settings.keeps_ordinals)
        *block_ordinal(&block) = (uint32_t)choice.ordinal;
    return block;
}

bool allocator_trim(struct allocator *allocator, bool with_quarantine) {
    if (with_quarantine) {
        quarantine_flush(&allocator->intake, &allocator->supply);
        slots_flush();
    }
    supply_give_back(&allocator->supply);
    return arenas_trim();
}
