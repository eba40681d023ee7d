#include "block/allocator.h"

#include "block/lookup.h"
#include "os/system.h"

#include <string.h>
#include <sys/mman.h>

// Of a large block only this much is filled, so that pages which it never uses stay untouched.
#define FILL_LIMIT (16 * KIB)
#define LARGEST_BLOCK ((size_t)1 << (ADDRESS_BITS - 1))

// From this size realloc moves pages rather than copy them, though the block then no longer ends
// right at its fence.
#define REMAP_SIZE MIB

static _Atomic int64_t live_bytes, peak_bytes;

bool allocator_prepare(struct allocator *allocator) {
    return intake_prepare(&allocator->intake);
}

void allocator_assign(struct allocator *allocator, uint32_t thread) {
    static _Atomic size_t allocators;
    if (allocator->supply.arena == NULL)
        allocator->supply.arena = &arenas[allocators++ % ARENA_COUNT];
    allocator->thread = (uint16_t)smaller(thread, UNKNOWN_THREAD);
    allocator->sequence = 0;
    allocator->countdown = 0;
}

void allocator_publish(struct allocator *allocator) {
    int64_t live = live_bytes += (int64_t)(allocator->live_bytes - allocator->published_bytes);
    allocator->published_bytes = allocator->live_bytes;
    for (int64_t seen = peak_bytes; live > seen;)
        atomic_compare_exchange_weak(&peak_bytes, &seen, live);
}

uint64_t allocators_peak(void) {
    return (uint64_t)peak_bytes;
}

static void fill_from(const struct block *block, size_t offset, const struct site *site) {
    size_t end =
        block->size < LARGE_BLOCK ? block->size : smaller(block->size, offset + FILL_LIMIT);
    pattern_write((struct range){block->address + offset, block->address + end}, block->address,
                  fill_word(site->id));
}

static struct block in_heap(struct allocator *allocator, const struct request *request,
                            bool is_cold) {
    size_t chunk_size = chunk_size_for(request->size, alignment_code(request->alignment));
    struct range chunk =
        request->alignment <= HEAP_ALIGNMENT && chunk_size <= 2 * LARGEST_EXACT_CHUNK
            ? supply_cut(&allocator->supply, request->site, chunk_size)
            : arena_allocate(allocator->supply.arena, chunk_size, request->alignment);
    if (chunk.start == 0)
        return (struct block){0};
    return block_in_chunk(allocator, chunk, request, is_cold);
}

static struct block in_slot(struct allocator *allocator, const struct request *request,
                            const struct slot_request *wanted, bool is_cold) {
    struct slot *slot = slot_acquire(wanted);
    if (slot == NULL)
        return (struct block){0};
    struct block block = block_of_slot(slot);
    union summary summary = summary_of(request);
    summary.is_cold = is_cold;
    if (!request->zeroed && wanted->same_pages == 0)
        fill_from(&block, 0, request->site);
    if (slot->is_fenced)
        policy_note_fenced(request->site);
    label_start(allocator, block.label, request->site, summary);
    allocator->live_bytes += block.size;
    return block;
}

static struct block try_to_allocate(struct allocator *allocator, const struct request *request,
                                    const struct slot_request *wanted, bool is_cold) {
    bool fits_heap = request->size < LARGE_BLOCK && request->alignment <= LARGE_ALIGNMENT &&
                     !allocator->without_locks;
    struct block block = {0};
    if (!fits_heap || wanted->placement != PLACE_UNFENCED)
        block = in_slot(allocator, request, wanted, is_cold);
    return block.label == NULL && fits_heap ? in_heap(allocator, request, is_cold) : block;
}

static struct block allocate(struct allocator *allocator, const struct request *request,
                             struct choice choice, struct slot_request wanted) {
    if (request->size > LARGEST_BLOCK || request->alignment > LARGEST_BLOCK)
        return (struct block){0};
    wanted.size = request->size;
    wanted.alignment = larger(wanted.alignment, request->alignment);
    wanted.placement = choice.placement;
    wanted.without_locks = allocator->without_locks;
    struct block block = try_to_allocate(allocator, request, &wanted, choice.is_cold);
    // A request that is absurd by any measure does not cost the quarantine its evidence.
    if (block.label == NULL && !allocator->without_locks && request->size < memory_capacity()) {
        allocator_trim(allocator, true);
        wanted.growth = 0;
        block = try_to_allocate(allocator, request, &wanted, choice.is_cold);
    }
    if (block.label != NULL && settings.keeps_ordinals)
        *block_ordinal(&block) = (uint32_t)choice.ordinal;
    return block;
}

struct block block_allocate(struct allocator *allocator, const struct request *request,
                            struct choice choice, size_t page_alignment) {
    bool is_fenced = choice.placement != PLACE_UNFENCED;
    return allocate(
        allocator, request, choice,
        (struct slot_request){.alignment = is_fenced ? page_alignment : HEAP_ALIGNMENT});
}

static bool resize_chunk(const struct block *block, size_t size) {
    struct range chunk = chunk_of(block);
    if (size >= LARGE_BLOCK || chunk_size_for(size, 0) != chunk.end - chunk.start)
        return false;
    pattern_write((struct range){block->address + size, block_end(block)}, 0, GUARD_WORD);
    return true;
}

// Only the part of the rear zone that the block may grow over is looked at, so that growing in
// small steps stays linear. The rest is seen later.
static bool resize_in_place(struct allocator *allocator, struct block *block,
                            const struct request *request) {
    size_t old_size = block->size;
    uintptr_t zone_end =
        block->slot != NULL ? slot_pages(block->slot).end : chunk_of(block).end - TAG_SIZE;
    struct range near = {block_end(block),
                         smaller(zone_end, block->address + larger(old_size, request->size) + 8)};
    if (request->size > LARGEST_BLOCK || label_read(block->label).alignment != 0 ||
        pattern_damage(near, 0, GUARD_WORD).end != 0 ||
        !(block->slot != NULL ? slot_resize(block->slot, request->size)
                              : resize_chunk(block, request->size)))
        return false;
    block->size = request->size;
    union summary summary = label_read(block->label);
    summary.size = summary_of(request).size;
    summary.family = request->family & 3;
    fill_from(block, old_size, request->site);
    label_start(allocator, block->label, request->site, summary);
    allocator->live_bytes += request->size - old_size;
    return true;
}

// Moves the whole pages, and copies the ends, which share theirs with guard zones.
static void move_contents(const struct block *to, const struct block *from, size_t length) {
    size_t head = align_up(from->address, page_size) - from->address;
    size_t middle = length >= REMAP_SIZE ? align_down(length - head, page_size) : 0;
    if (middle == 0 || (to->address + head) % page_size != 0 ||
        SYSTEM_CALL(mremap, from->address + head, middle, middle,
                    MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP, to->address + head) < 0) {
        memcpy((void *)to->address, (const void *)from->address, length);
        return;
    }
    memcpy((void *)to->address, (const void *)from->address, head);
    size_t done = head + middle;
    memcpy((void *)(to->address + done), (const void *)(from->address + done), length - done);
}

struct block block_resize(struct allocator *allocator, const struct block *block,
                          const struct request *request, struct choice choice,
                          size_t page_alignment) {
    struct block resized = *block;
    if (!choice.is_cold && smaller(block->size, request->size) > LARGEST_EXACT_CHUNK &&
        resize_in_place(allocator, &resized, request)) {
        if (settings.keeps_ordinals)
            *block_ordinal(&resized) = (uint32_t)choice.ordinal;
        return resized;
    }
    size_t kept = smaller(block->size, request->size);
    struct slot_request wanted = {
        .alignment = choice.placement != PLACE_UNFENCED ? page_alignment : HEAP_ALIGNMENT,
        .growth = !choice.is_cold && request->size > block->size ? request->size / 2 : 0,
        .same_pages = kept >= REMAP_SIZE ? block->address : 0,
    };
    resized = allocate(allocator, request, choice, wanted);
    if (resized.label == NULL)
        return resized;
    move_contents(&resized, block, kept);
    if (resized.size >= LARGE_BLOCK)
        fill_from(&resized, kept, request->site);
    return resized;
}

bool allocator_trim(struct allocator *allocator, bool with_quarantine) {
    if (with_quarantine) {
        quarantine_flush(&allocator->intake, &allocator->supply);
        slots_flush();
    }
    supply_give_back(&allocator->supply);
    return arenas_trim();
}
