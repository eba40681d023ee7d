#include "block/layout/settings.h"

#include "block/layout/small_chunk.h"
#include "os/guard_pages.h"
#include "os/shadow.h"
#include "os/system.h"

struct block_settings settings;

void blocks_configure(const struct options *options, finding_handler *on_finding) {
    size_t guard = larger(options->guard, sizeof(uint64_t));
    size_t front = align_up(TAG_SIZE + guard, HEAP_ALIGNMENT);
    settings = (struct block_settings){
        .front = front,
        .overhead = front + guard + TAG_SIZE,
        .guard = guard,
        .small_block_limit = guard == USUAL_GUARD ? LARGEST_SMALL_BLOCK + 1 : 0,
        .quarantine = options->quarantine,
        .poison = options->poison * EVERY_BYTE,
        .has_plain_poison = options->poison != (uint64_t)OPTION_UNSET,
        .keeps_ordinals = options->pinpoint || options->watch.count != 0,
        .realloc_always_moves = options->pages == PAGES_AFTER || options->pages == PAGES_BEFORE,
        .pages = (enum pages_mode)options->pages,
        .page_alignment = options->align,
        .fill_secret = (uint32_t)(scramble(system_nanoseconds()) >> 40),
        .on_finding = on_finding,
    };
    guard_pages_choose_method(options->page_method == PAGE_METHOD_AUTO);
}

void blocks_use_shadow(void) {
    settings.has_shadow = settings.realloc_always_moves = true;
    settings.has_uniform_fill = shadow_has_unwritten();
}
