#include "block/allocation/resize.h"

#include "block/lookup/lookup.h"
#include "block/storage/prefault.h"
#include "block/unwritten/unwritten.h"

#include <string.h>

// From this size realloc moves pages rather than copy them, though the block then no longer ends
// right at its guard page.
#define REMAP_SIZE MIB

static bool resize_chunk(const struct block *block, size_t size) {
    struct range chunk = chunk_of(block);
    if (size >= LARGE_BLOCK || chunk_size_for(size, 0) != range_size(chunk))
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
    union block_status status = label_read(block->label);
    status.size = status_of(request).size;
    status.family = request->family & 3;
    block_fill_from(block, old_size, request->site);
    // A large block is filled only in part, but the old guard zone must be overwritten.
    pattern_write((struct range){block->address + old_size, smaller(zone_end, block_end(block))},
                  block->address, fill_word(request->site->id));
    label_start(allocator, block->label, request->site, status);
    allocator->live_bytes += request->size - old_size;
    return true;
}

// Where pages move and the block grows by a small step or is huge, only the end is looked at. It
// would otherwise pay for all of its shadow each time.
static void keep_unwritten(const struct block *to, const struct block *from, size_t length,
                           bool moves_pages) {
    bool is_costly = moves_pages && (to->size - length < length / 4 || length > 64 * MIB);
    size_t skipped = is_costly ? length - REMAP_SIZE / 4 : 0;
    unwritten_note_copy(to->address + skipped,
                        (struct range){from->address + skipped, from->address + length});
}

// Moves the whole pages, and copies the ends, which share theirs with guard zones.
static void move_contents(const struct block *to, const struct block *from, size_t length) {
    size_t head = align_up(from->address, page_size) - from->address;
    size_t middle = align_down(length - head, page_size);
    if ((to->address + head) % page_size != 0) {
        memcpy((void *)to->address, (const void *)from->address, length);
        return;
    }
    memcpy((void *)to->address, (const void *)from->address, head);
    size_t done = head + middle;
    memory_move_pages(to->address + head,
                      (struct range){from->address + head, from->address + done});
    memcpy((void *)(to->address + done), (const void *)(from->address + done), length - done);
}

struct block block_resize(struct allocator *allocator, const struct block *block,
                          const struct request *request, struct choice choice) {
    struct block resized = *block;
    bool may_stay = !choice.is_cold && !settings.realloc_always_moves;
    if (may_stay && smaller(block->size, request->size) > LARGEST_EXACT_CHUNK &&
        resize_in_place(allocator, &resized, request)) {
        if (settings.keeps_ordinals)
            *block_ordinal(&resized) = (uint32_t)choice.ordinal;
        return resized;
    }
    size_t kept = smaller(block->size, request->size);
    // A copy into huge pages is quicker than moving small ones, which must all be faulted in again.
    bool moves_pages =
        kept >= REMAP_SIZE && !prefault_gives_huge_page(request->site, request->size);
    struct slot_request wanted = {
        .growth = may_stay && request->size > block->size ? request->size / 2 : 0,
        .same_pages = moves_pages ? block->address : 0,
    };
    resized = block_allocate(allocator, request, choice, wanted);
    if (resized.label == NULL)
        return resized;
    keep_unwritten(&resized, block, kept, moves_pages);
    if (moves_pages)
        move_contents(&resized, block, kept);
    else
        memcpy((void *)resized.address, (const void *)block->address, kept);
    if (wanted.same_pages != 0)
        prefault(&resized, kept, request->site);
    if (resized.size >= LARGE_BLOCK)
        block_fill_from(&resized, kept, request->site);
    return resized;
}
