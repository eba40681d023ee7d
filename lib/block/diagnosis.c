#include "block/diagnosis.h"

#include "base/text.h"
#include "block/lookup.h"
#include "os/fence.h"
#include "os/system.h"

static struct record_event record_event_of(struct event event, uint16_t thread) {
    return (struct record_event){event.site, thread != UNKNOWN_THREAD ? thread : 0, event.sequence};
}

struct finding_entry finding_about(const struct block *block, enum finding_kind kind,
                                   enum detection detection, uintptr_t address) {
    struct finding_entry finding = {
        .kind = kind, .detection = detection, .address = address, .source = address};
    const struct label *label = block->label;
    if (label == NULL) {
        finding.place = is_heap_address(address) ? PLACE_FREE_HEAP : PLACE_UNKNOWN;
        return finding;
    }
    finding.block = block->address;
    finding.size = block->size;
    finding.allocated = record_event_of(label->allocated, label->allocating_thread);
    if (block_state(block) == BLOCK_QUARANTINED || block_state(block) == BLOCK_RECYCLED)
        finding.freed = record_event_of(label->freed, label->freeing_thread);
    finding.ordinal = settings.keeps_ordinals && block->pooled == NULL ? *block_ordinal(block) : 0;
    return finding;
}

enum side side_at(const struct block *block, uintptr_t address) {
    if (block_state(block) != BLOCK_LIVE)
        return SIDE_FREED;
    return address < block->address ? SIDE_FRONT : SIDE_REAR;
}

enum finding_kind kind_of_side(enum side side) {
    if (side == SIDE_FREED)
        return FINDING_USE_AFTER_FREE;
    return side == SIDE_FRONT ? FINDING_UNDERRUN : FINDING_OVERRUN;
}

// An opened page reads as zeros, which end a runaway string, but a freed block's part as poison.
static bool breach(struct region *region, uintptr_t page) {
    struct range opened = {page, page + page_size};
    struct block block = block_of_slot(slot_around(region, opened.end - 1));
    if (!fence_breach(opened))
        return false;
    block.slot->is_breached = slot_around(region, page)->is_breached = true;
    if (block_state(&block) != BLOCK_NONE && block_state(&block) != BLOCK_LIVE)
        pattern_write(range_overlap(opened, (struct range){block.address, block_end(&block)}),
                      block.address, poison_word(block.label));
    return true;
}

// The kernel would fail a system call on a fence, and tell nobody.
static void clear_the_way(struct range range) {
    struct region *region = region_of_owner(memory_owner(range.start));
    if (region == NULL)
        return;
    struct range pages = pages_around(range_overlap(range, region->range));
    for (uintptr_t page = pages.start; page < pages.end; page += page_size) {
        if (!memory_is_readable(page) && !breach(region, page))
            return;
    }
}

// A range that starts just before one block, and so maybe in another's rear zone, is meant for the
// one that it mostly covers.
static struct block block_meant_by(struct range range) {
    struct block first = block_nearest(range.start);
    struct block last = block_around(range.end - 1);
    bool starts_inside = first.label != NULL && range.start - first.address < first.size;
    bool ends_inside = block_state(&last) == BLOCK_LIVE && range.end - last.address - 1 < last.size;
    return ends_inside && !starts_inside ? last : first;
}

void diagnose_call(struct range range, enum access access) {
    struct block block = block_meant_by(range);
    enum side side = side_at(&block, range.start);
    uintptr_t first_bad = side == SIDE_REAR ? larger(range.start, block_end(&block)) : range.start;
    struct finding_entry finding =
        finding_about(&block, kind_of_side(side), DETECTED_IN_CALL, first_bad);
    finding.access = access;
    finding.source = range.start;
    finding.length = range_size(range);
    // What the call goes on to do is this same finding.
    if (block.label != NULL && (access == ACCESS_WRITE || block.slot != NULL)) {
        label_note_reported(block.label, side);
        if (side == SIDE_FRONT && range.end > block_end(&block))
            label_note_reported(block.label, SIDE_REAR);
    }
    settings.on_finding(&finding);
    clear_the_way(range);
}

// A block's own fill was never written. Another site's was copied there by the program, unless
// realloc carried it over.
static bool is_unwritten(uint64_t word, const struct site *site) {
    if (LIKELY((uint32_t)word << 8 != (uint32_t)FILL_BASE << 8))
        return false;
    return word == fill_word(site->id) ||
           (text_after(site->call, "realloc") != NULL && site_of_fill(word) != NULL);
}

bool find_unwritten(struct range range, struct finding_entry *finding) {
    struct block block = block_around(range.start);
    if (block_state(&block) != BLOCK_LIVE || range.start < block.address)
        return false;
    const struct site *site = block_site(&block);
    const any_word *word = (const void *)(block.address + align_up(range.start - block.address, 8));
    const any_word *end = (const void *)(smaller(range.end, block_end(&block)) - 7);
    while (word < end && !is_unwritten(careful_load((uintptr_t)word), site))
        word++;
    if (word >= end)
        return false;
    *finding = finding_about(&block, FINDING_UNINITIALIZED, DETECTED_IN_CALL, (uintptr_t)word);
    for (; word < end && is_unwritten(careful_load((uintptr_t)word), site); word++)
        finding->length += sizeof *word;
    finding->access = ACCESS_READ;
    finding->source = range.start;
    return true;
}

// An access that runs on from the page which was opened last is still the same one.
static bool continues_last_breach(uintptr_t address, const struct block *block) {
    static _Atomic uintptr_t last_page;
    const size_t widest_access = 64;
    uintptr_t previous = atomic_exchange(&last_page, align_down(address, page_size));
    return address != block->address && (address - (previous + page_size) < widest_access ||
                                         previous - 1 - address < widest_access);
}

bool diagnose_fault(uintptr_t address, enum access access) {
    static THREAD_LOCAL uintptr_t retried;
    struct region *region = region_of_owner(memory_owner(address));
    if (region == NULL)
        return false;
    struct block block = heap_block_nearest(address);
    if (block_state(&block) == BLOCK_LIVE && range_holds(slot_pages(block.slot), address))
        return false;                  // the program has protected its own block
    if (memory_is_readable(address)) { // another thread may have just opened it
        bool is_first_try = retried != address;
        retried = address;
        return is_first_try;
    }
    enum side side = side_at(&block, address);
    bool is_new = !continues_last_breach(address, &block) &&
                  !(side == SIDE_REAR && slot_was_overrun_from_below(block.slot));
    if ((block.label == NULL || label_note_reported(block.label, side)) && is_new) {
        struct finding_entry finding =
            finding_about(&block, kind_of_side(side), DETECTED_BY_FAULT, address);
        finding.access = access;
        settings.on_finding(&finding);
    }
    return breach(region, align_down(address, page_size));
}

bool is_pattern_pointer(uintptr_t pointer) {
    uint64_t fill = pattern_behind(pointer, FILL_BASE);
    return pattern_behind(pointer, POISON_BASE) != 0 || (fill != 0 && site_of_fill(fill) != NULL);
}

struct origin_search {
    uint64_t word;
    const struct site *site; // of fill; NULL for poison
    struct block found;
};

static bool holds_word(const struct block *block, uint64_t word) {
    for (uintptr_t place = block->address; place + 8 <= block_end(block); place += 8) {
        if (careful_load(place) == word)
            return true;
    }
    return false;
}

static void consider_origin(const struct block *block, void *context) {
    struct origin_search *search = context;
    bool fits =
        search->site == NULL
            ? block_state(block) == BLOCK_QUARANTINED && poison_word(block->label) == search->word
            : block_state(block) == BLOCK_LIVE && block_site(block) == search->site &&
                  holds_word(block, search->word);
    if (fits && (search->found.label == NULL ||
                 block->label->allocated.sequence > search->found.label->allocated.sequence))
        search->found = *block;
}

bool diagnose_pattern_pointer(uintptr_t pointer) {
    struct origin_search search = {.word = pattern_behind(pointer, POISON_BASE)};
    if (search.word == 0) {
        search.word = pattern_behind(pointer, FILL_BASE);
        search.site = site_of_fill(search.word);
    }
    blocks_each(consider_origin, &search);
    if (search.site == NULL && search.found.label != NULL &&
        (label_read(search.found.label).reported & SIDE_FREED) != 0)
        return false;
    struct finding_entry finding = finding_about(
        &search.found, search.site != NULL ? FINDING_UNINITIALIZED : FINDING_USE_AFTER_FREE,
        DETECTED_BY_POINTER, pointer);
    if (search.site != NULL)
        finding.allocated.stack = search.site->id;
    settings.on_finding(&finding);
    return true;
}
