#include "preload/api/describe.h"

#include "base/text.h"
#include "block/lookup/lookup.h"
#include "block/unwritten/unwritten.h"
#include "os/modules.h"

static void list_frames(uint32_t site, void **addresses) {
    size_t count = 0;
    for (struct frame frame = {0};
         count < HEAPWARD_DESCRIBED_FRAMES && site_next_frame(site_with_id(site), &frame);)
        addresses[count++] =
            (void *)(frame.address + (frame.module != NULL ? frame.module->bias : 0));
}

static void add_bytes(struct text *text, size_t count) {
    text_format(text, count == 1 ? "%zu byte" : "%zu bytes", count);
}

static void add_position(struct text *text, const struct block *block, uintptr_t address) {
    if (address < block->address) {
        add_bytes(text, block->address - address);
        text_add(text, " before");
    } else if (address >= block_end(block)) {
        add_bytes(text, address - block_end(block));
        text_add(text, " after");
    } else {
        add_bytes(text, address - block->address);
        text_add(text, " inside");
    }
}

void describe(uintptr_t address, struct heapward_description *description) {
    unwritten_note_write((struct range){(uintptr_t)description, (uintptr_t)(description + 1)});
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
    text_format(&text, " a %s block of ", is_live ? "live" : "freed");
    add_bytes(&text, block.size);
    text_format(&text, ", from %s", site_call(block_site(&block)));
}
