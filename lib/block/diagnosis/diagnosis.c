#include "block/diagnosis/diagnosis.h"

#include "base/text.h"
#include "block/diagnosis/forbidden.h"
#include "block/lookup/lookup.h"
#include "block/unwritten/origins.h"
#include "block/unwritten/unwritten.h"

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
    finding.allocated = label_allocation(label);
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

void diagnose_damage(const struct block *block, enum side side, struct range damage,
                     enum detection detection) {
    if (damage.end == 0 || !label_note_reported(block->label, side))
        return;
    struct finding_entry finding =
        finding_about(block, kind_of_side(side), detection, damage.start);
    finding.access = ACCESS_WRITE;
    finding.length = range_size(damage);
    settings.on_finding(&finding);
}

// A range that starts just before one block, and so maybe in another's rear zone, is meant for the
// one that it mostly covers.
struct block block_meant_by(struct range range) {
    uintptr_t forbidden = first_forbidden(range);
    if (forbidden != 0)
        return block_meant_by_forbidden(range, forbidden);
    struct block first = block_nearest(range.start);
    struct block last = block_around(range.end - 1);
    bool starts_inside = first.label != NULL && range.start - first.address < first.size;
    bool ends_inside = block_state(&last) == BLOCK_LIVE && range.end - last.address - 1 < last.size;
    return ends_inside && !starts_inside ? last : first;
}

void diagnose_access(const struct block *block, struct range range, enum access access,
                     enum detection detection) {
    enum side side = side_at(block, range.start);
    uintptr_t first_bad = side == SIDE_REAR ? larger(range.start, block_end(block)) : range.start;
    uintptr_t forbidden = first_forbidden(range);
    if (forbidden != 0 && (side == SIDE_REAR || block->label == NULL)) {
        side = SIDE_REAR;
        first_bad = smaller(forbidden, block->label != NULL ? first_bad : forbidden);
    }
    struct finding_entry finding = finding_about(block, kind_of_side(side), detection, first_bad);
    finding.access = access;
    finding.source = range.start;
    finding.length = range_size(range);
    settings.on_finding(&finding);
}

struct finding_entry finding_of_unwritten(uintptr_t address, enum value_use use,
                                          enum detection detection) {
    struct origin origin = origin_of(address);
    return (struct finding_entry){.kind = FINDING_UNINITIALIZED,
                                  .detection = detection,
                                  .value_use = use,
                                  .address = origin.address,
                                  .source = origin.address,
                                  .block = origin.block.start,
                                  .size = range_size(origin.block),
                                  .allocated = origin.allocated};
}

static _Atomic bool has_reported_unwritten;

void diagnose_unwritten(struct finding_entry *finding) {
    has_reported_unwritten = true;
    settings.on_finding(finding);
}

bool unwritten_was_reported(void) {
    return has_reported_unwritten;
}

static bool find_unwritten_bytes(struct range range, struct finding_entry *finding) {
    uintptr_t first = unwritten_first(range);
    if (first == range.end)
        return false;
    *finding = finding_of_unwritten(first, VALUE_SENT, DETECTED_IN_CALL);
    finding->access = ACCESS_READ;
    finding->source -= first - range.start;
    finding->length = shadow_first_written((struct range){first, range.end}) - first;
    return true;
}

// A word that holds the block's own fill was never written. Another site's fill was copied there by
// the program, and so counts as written, unless realloc carried it over.
static bool is_unwritten(uint64_t word, const struct site *site) {
    if (LIKELY((uint32_t)word << 8 != (uint32_t)FILL_BASE << 8))
        return false;
    return word == fill_word(site->id) ||
           (text_after(site_call(site), "realloc") != NULL && site_of_fill(word) != NULL);
}

static bool find_unwritten_words(struct range range, struct finding_entry *finding) {
    struct block block = block_around(range.start);
    if (block_state(&block) != BLOCK_LIVE || range.start < block.address ||
        block.label->marks.has_declared_bytes)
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

bool find_unwritten(struct range range, struct finding_entry *finding) {
    return shadow_has_unwritten() ? find_unwritten_bytes(range, finding)
                                  : find_unwritten_words(range, finding);
}
