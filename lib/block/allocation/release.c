#include "block/allocation/release.h"

#include "block/diagnosis/diagnosis.h"
#include "block/lookup/lookup.h"
#include "block/storage/prefault.h"

static void report(const struct block *block, enum finding_kind kind, uintptr_t address) {
    struct finding_entry finding = finding_about(block, kind, DETECTED_IN_CALL, address);
    settings.on_finding(&finding);
}

struct discrepancy {
    enum mismatch mismatch;
    uint64_t given;
    uint64_t expected;
};

static struct discrepancy discrepancy_of(const struct block *block,
                                         const struct deallocation *deallocation) {
    union block_status status = label_read(block->label);
    if (deallocation->family != status.family)
        return (struct discrepancy){MISMATCH_FAMILY, deallocation->family, status.family};
    if (deallocation->size != NO_SIZE && deallocation->size != block->size)
        return (struct discrepancy){MISMATCH_SIZE, deallocation->size, block->size};
    if ((deallocation->alignment != 0 || deallocation->family != FAMILY_MALLOC) &&
        alignment_code(deallocation->alignment) != status.alignment)
        return (struct discrepancy){MISMATCH_ALIGNMENT, deallocation->alignment,
                                    alignment_of_code(status.alignment)};
    return (struct discrepancy){.mismatch = MISMATCH_NONE};
}

static void report_if_mismatched(const struct block *block, uintptr_t address,
                                 const struct deallocation *deallocation) {
    struct discrepancy discrepancy = discrepancy_of(block, deallocation);
    if (discrepancy.mismatch == MISMATCH_NONE)
        return;
    struct finding_entry finding =
        finding_about(block, FINDING_MISMATCHED_FREE, DETECTED_IN_CALL, address);
    finding.mismatch = discrepancy.mismatch;
    finding.claimed_value = discrepancy.given;
    finding.expected_value = discrepancy.expected;
    settings.on_finding(&finding);
}

// new[] puts the count before elements that have a destructor, and returns the address after it.
static bool is_after_element_count(const struct block *block, uintptr_t address,
                                   const struct deallocation *deallocation) {
    size_t offset = address - block->address;
    if (label_read(block->label).family != FAMILY_NEW_ARRAY ||
        deallocation->family == FAMILY_NEW_ARRAY ||
        (offset != 8 && offset != 16 &&
         offset != alignment_of_code(label_read(block->label).alignment)) ||
        offset >= block->size)
        return false;
    uint64_t count = careful_load(address - 8);
    return count != 0 && (block->size - offset) % count == 0;
}

struct block block_to_free(uintptr_t address, const struct deallocation *deallocation) {
    struct block block = heap_block_around(address);
    if (block_state(&block) == BLOCK_LIVE &&
        (block.address == address || is_after_element_count(&block, address, deallocation))) {
        report_if_mismatched(&block, address, deallocation);
        return block;
    }
    if (block.label == NULL || block.address != address)
        block = block_nearest(address);
    report(&block,
           block.label != NULL && block.address == address && block.pooled == NULL
               ? FINDING_DOUBLE_FREE
               : FINDING_INVALID_FREE,
           address);
    return (struct block){0};
}

void block_free(struct allocator *allocator, const struct block *block, const struct site *site) {
    bool in_heap = block->slot == NULL;
    if (may_be_protected(block) && (in_heap || block->slot->region->is_shared))
        memory_allow_access(pages_around((struct range){block->address, block_end(block)}));
    if (!allocator->without_locks && !(in_heap && live_chunk_holds(chunk_of(block), block->size)))
        damage_examine(block, DETECTED_ON_FREE);
    do {
        if (block_state(block) != BLOCK_LIVE) {
            report(block, FINDING_DOUBLE_FREE, block->address);
            return;
        }
    } while (!label_begin_freeing(block->label));
    label_end(allocator, block->label, site);
    allocator->live_bytes -= block->size;
    if (in_heap) {
        struct range chunk = chunk_of(block);
        chunk_guard_front(chunk.start);
        chunk_poison(chunk, poison_word(block->label));
        chunk_quarantine(allocator, chunk, block->label);
    } else if (allocator->without_locks) {
        label_set_state(block->label, BLOCK_QUARANTINED);
    } else {
        if (block->size >= LARGE_BLOCK)
            prefault_learn_from(block);
        slot_retire(block->slot);
        allocator_publish(allocator);
    }
}
