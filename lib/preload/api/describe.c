#include "preload/api/describe.h"

#include "base/text.h"
#include "block/lookup.h"
#include "os/modules.h"

static void list_frames(uint32_t site, void **addresses) {
    size_t count = 0;
    for (struct frame frame = {0};
         count < HEAPWARD_DESCRIBED_FRAMES && site_next_frame(site_with_id(site), &frame);)
        addresses[count++] =
            (void *)(frame.address + (frame.module != NULL ? frame.module->bias : 0));
}

static void add_position(struct text *text, const struct block *block, uintptr_t address) {
    if (address < block->address)
        text_format(text, "%zu bytes before", block->address - address);
    else if (address >= block_end(block))
        text_format(text, "%zu bytes after", address - block_end(block));
    else
        text_format(text, "%zu bytes inside", address - block->address);
}

void describe(uintptr_t address, struct heapward_description *description) {
    struct text text = TEXT_IN(description->text);
    struct block block = block_around(address);
    if (block.label == NULL) {
        description->place = is_heap_address(address) ? HEAPWARD_FREE_MEMORY : HEAPWARD_NOT_HEAP;
        text_add(&text, is_heap_address(address) ? "free memory of the heap" : "not in the heap");
        return;
    }
    bool is_live = block_state(&block) == BLOCK_LIVE;
    bool is_inside = address - block.address < block.size || address == block.address;
    description->place = !is_live    ? HEAPWARD_FREED_BLOCK
                         : is_inside ? HEAPWARD_LIVE_BLOCK
                                     : HEAPWARD_GUARD_ZONE;
    description->block = (const void *)block.address;
    description->size = block.size;
    description->offset = (ptrdiff_t)(address - block.address);
    list_frames(block.label->allocated.site, description->allocated);
    if (!is_live)
        list_frames(block.label->freed.site, description->freed);
    add_position(&text, &block, address);
    text_format(&text, " a %s block of %zu bytes, from %s", is_live ? "live" : "freed", block.size,
                block_site(&block)->call);
}
