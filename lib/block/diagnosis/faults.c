#include "block/diagnosis/faults.h"

#include "block/diagnosis/diagnosis.h"
#include "block/diagnosis/map_readers.h"
#include "block/lookup/lookup.h"
#include "os/guard_pages.h"
#include "os/shadow.h"
#include "os/system.h"

enum { WIDEST_ACCESS = 64 };

// An opened page reads as zeros, which end a runaway string, but a freed block's part as poison.
static bool force_open(uintptr_t page, enum access access) {
    struct region *region = region_of_owner(memory_owner(page));
    struct range opened = {page, page + page_size};
    if (region == NULL || !guard_pages_force_open(opened))
        return false;
    struct slot *before = slot_around(region, page);
    struct block block = block_of_slot(slot_around(region, opened.end - 1));
    before->was_forced_open = block.slot->was_forced_open = true;
    if (settings.has_shadow)
        shadow_mark(opened);
    before->spills |= access == ACCESS_WRITE && page >= slot_pages(before).end;
    if (block_state(&block) != BLOCK_NONE && block_state(&block) != BLOCK_LIVE)
        pattern_write(range_overlap(opened, (struct range){block.address, block_end(&block)}),
                      block.address, poison_word(block.label));
    return true;
}

// A read must not hide a write that the guard zone would show later.
static bool note_access(const struct block *block, enum side side, enum access access) {
    bool leaves_evidence = side != SIDE_FREED || block->slot == NULL;
    if (access == ACCESS_WRITE && !leaves_evidence)
        block->slot->has_stale_write = true;
    if (access == ACCESS_READ && leaves_evidence)
        return (label_read(block->label).reported & side) == 0;
    return label_note_reported(block->label, side);
}

void let_call_through(const struct block *block, struct range range, enum access access) {
    enum side side = side_at(block, range.start);
    if (block->label != NULL)
        note_access(block, side, access);
    if (side == SIDE_FRONT && range.end > block_end(block))
        note_access(block, SIDE_REAR, access);
    // An unterminated string runs on to the guard page, whose zeros will end it.
    if (side == SIDE_REAR && block->slot != NULL && access == ACCESS_READ)
        range.end = larger(range.end, slot_pages(block->slot).end + 1);
    for (uintptr_t page = align_down(range.start, page_size);
         page < range.end && region_of_owner(memory_owner(page)) != NULL; page += page_size) {
        if (!memory_is_readable(page) && !force_open(page, access))
            return;
    }
}

struct fault {
    uintptr_t page;
    const struct site *stack;
    const struct site *site; // of the block that it was blamed on
};

// Whether the same code has run on from its last fault, through open pages, up to this one.
// If it passed a block of the same site without damaging it, it is instead a loop that overruns
// each such block, and this fault is a new finding.
static bool continues(const struct fault *last, const struct fault *fault, uintptr_t address,
                      enum access access) {
    bool is_upwards = fault->page > last->page;
    struct range between = is_upwards ? (struct range){last->page + page_size, fault->page}
                                      : (struct range){fault->page + page_size, last->page};
    size_t from_edge = is_upwards ? address - fault->page : fault->page + page_size - 1 - address;
    if (fault->stack != last->stack || fault->page == last->page || from_edge >= WIDEST_ACCESS)
        return false;
    for (uintptr_t page = between.start - page_size; page <= between.end; page += page_size) {
        if (page != fault->page && !memory_is_readable(page))
            return false;
    }
    if (between.start == between.end || fault->site != last->site)
        return true;
    uintptr_t entered_at = is_upwards ? between.start : between.end - sizeof(any_word);
    return access == ACCESS_WRITE && careful_load(entered_at) != GUARD_WORD &&
           careful_load(is_upwards ? entered_at - 8 : entered_at + 8) != 0;
}

bool diagnose_fault(uintptr_t address, enum access access, const struct site *stack) {
    static THREAD_LOCAL uintptr_t retried;
    static THREAD_LOCAL struct fault last;
    if (region_of_owner(memory_owner(address)) == NULL)
        return false;
    struct block block = heap_block_nearest(address);
    // The program may have protected its own block.
    if (block_state(&block) == BLOCK_LIVE && range_holds(slot_pages(block.slot), address))
        return false;
    // Another thread may have just opened the page.
    if (memory_is_readable(address)) {
        bool is_first_try = retried != address;
        retried = address;
        return is_first_try;
    }
    // Under --exact the instruction is checked again, now that the page is marked.
    struct range byte = {address, address + 1};
    if (settings.has_shadow && shadow_first_marked(byte) != address)
        return force_open(align_down(address, page_size), ACCESS_READ);
    struct fault fault = {align_down(address, page_size), stack,
                          block.label != NULL ? block_site(&block) : NULL};
    enum side side = side_at(&block, address);
    if (continues(&last, &fault, address, access)) {
        fault.site = last.site;
    } else if (map_readers_let_through(byte, access, stack)) {
        return true;
    } else if (block.label == NULL || note_access(&block, side, access)) {
        struct finding_entry finding =
            finding_about(&block, kind_of_side(side), DETECTED_BY_FAULT, address);
        finding.access = access;
        settings.on_finding(&finding);
    }
    last = fault;
    return force_open(fault.page, access);
}
