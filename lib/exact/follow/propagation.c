#include "exact/follow/propagation.h"

#include "exact/follow/conditions.h"
#include "exact/follow/stepper.h"
#include "exact/follow/widening.h"
#include "os/memory.h"
#include "os/shadow.h"

#include <string.h>

enum { WORD = sizeof(uint64_t), LONGEST_TAINTED_STRING = 1024, LEAST_VECTOR_STATE = 512 };

static bool is_string(const struct step *step) {
    return step->kind == STEP_COPY_STRING || step->kind == STEP_STORE_STRING;
}

struct touched_memory memory_touched_by(const struct step *step, const uint64_t *registers) {
    if (is_string(step)) {
        size_t count = step->is_repeated ? smaller(registers[RCX], ADDRESS_MASK / WORD) : 1;
        return (struct touched_memory){
            range_from(registers[RSI], step->kind == STEP_COPY_STRING ? count * step->width : 0),
            range_from(registers[RDI], count * step->width)};
    }
    if (step->memory.size == 0)
        return (struct touched_memory){{0, 0}, {0, 0}};
    uintptr_t address = operand_address(step, registers);
    bool saves_vectors = step->kind == STEP_SAVE_VECTORS;
    size_t size = saves_vectors ? VECTOR_STATE_SIZE : step->memory.size;
    return (struct touched_memory){
        range_from(address, step->memory.is_read && !saves_vectors ? size : 0),
        range_from(address, step->memory.is_written ? size : 0)};
}

static void report_if_tainted(struct follower *follower, const struct step *step,
                              enum taint_use use, register_set names) {
    const struct register_taints *taints = &follower->registers;
    if ((taints->tainted & names) != 0)
        follower_report(follower, step, use,
                        taints->general[first_of(taints->tainted & names)].origin);
}

static bool address_varies(const struct follower *follower, const struct step *step) {
    for (size_t variant = 0; variant < VARIANT_COUNT; variant++) {
        uint64_t registers[GENERAL_REGISTER_COUNT];
        for (size_t name = 0; name < GENERAL_REGISTER_COUNT; name++)
            registers[name] = follower->machine->registers[name] ^
                              follower->registers.general[name].flips[variant];
        if (operand_address(step, registers) != operand_address(step, follower->machine->registers))
            return true;
    }
    return false;
}

void report_tainted_addresses(struct follower *follower, const struct step *step) {
    register_set names = step->memory.size != 0 ? registers_in(step->memory.address) : 0;
    if ((follower->registers.tainted & names) != 0 && address_varies(follower, step))
        report_if_tainted(follower, step, TAINT_FORMS_ADDRESS, names);
    if (!is_string(step))
        return;
    report_if_tainted(follower, step, TAINT_DECIDES_BRANCH, step->is_repeated ? set_of(RCX) : 0);
    if (!step->is_repeated || follower->machine->registers[RCX] != 0)
        report_if_tainted(follower, step, TAINT_FORMS_ADDRESS,
                          set_of(RDI) | (step->kind == STEP_COPY_STRING ? set_of(RSI) : 0));
}

static void note_busy(struct follower *follower) {
    follower->effort_when_busy = follower->effort;
}

// Memory that is not tainted is left alone, as it may be a device's.
static void load(struct follower *follower, struct range range, bool from_shadow,
                 struct operand_copy *operand) {
    bool may_be_tainted = (from_shadow && shadow_unwritten_bits(range) != 0) ||
                          first_tainted_byte(&follower->memory, range) != NULL;
    operand->is_tainted = may_be_tainted && ends_can_be_read(range) &&
                          load_taint(&follower->memory, range, from_shadow, &operand->taint);
}

static bool copy_bytes(struct range range, struct operand_copy *operand) {
    memset(operand->words, 0, sizeof operand->words);
    if (range_size(range) != 0 && !ends_can_be_read(range))
        return false;
    for (size_t offset = 0; offset < range_size(range); offset++)
        ((uint8_t *)operand->words)[offset] = ((const volatile uint8_t *)range.start)[offset];
    return true;
}

static struct taint taint_of_word(struct follower *follower, uintptr_t address, bool from_shadow) {
    struct operand_copy operand;
    load(follower, range_from(address, WORD), from_shadow, &operand);
    return operand.is_tainted ? operand.taint.words[0] : (struct taint){0};
}

static struct taint taint_of_operand(struct follower *follower, const struct step *step) {
    struct operand which = step->operands[0];
    if (which.kind == OPERAND_MEMORY)
        return taint_of_word(follower, operand_address(step, follower->machine->registers),
                             step->is_checked);
    return which.kind == OPERAND_REGISTER ? follower->registers.general[which.name]
                                          : (struct taint){0};
}

// Trusted code keeps shadow memory right by itself.
static bool run_for_real(struct follower *follower, const struct step *step, struct range written) {
    forget_memory(&follower->memory, written);
    if (!is_trusted(step)) {
        shadow_set_written(written);
        forget_handed_over(&follower->memory, written);
    }
    return follower_run(follower, step, follower->machine,
                        base_for(step, operand_address(step, follower->machine->registers)));
}

static void vary(struct follower *follower, const struct step *step, struct operand_copy *operand) {
    struct near_misses misses = {{0}};
    if (step->compares)
        misses = near_misses_of(follower, step, operand);
    if (step->arithmetic == ARITHMETIC_VECTOR_EQUALITY)
        aim_at_equality(follower, step, operand);
    bool had_taint_in_memory = operand->is_tainted;
    run_variants(follower, step, operand);
    if (step->compares)
        memcpy(follower->registers.near_misses, misses.flips, sizeof misses.flips);
    if (step->arithmetic == ARITHMETIC_FLOAT_COMPARISON && is_tainted(&follower->registers.flags))
        note_float_outcomes(follower);
    // A register that an instruction merely names does not count.
    if (had_taint_in_memory || operand->is_tainted ||
        (follower->registers.tainted & step->writes) != 0 ||
        (follower->registers.vectors.tainted & step->written_cells) != 0)
        note_busy(follower);
}

static bool compute(struct follower *follower, const struct step *step) {
    struct touched_memory touched = memory_touched_by(step, follower->machine->registers);
    struct operand_copy operand;
    load(follower, touched.read, step->is_checked, &operand);
    if (step->has_condition && flags_are_tainted(&follower->registers))
        settle_condition(follower, step->condition);
    struct widening widening = widening_of(follower, step, &operand);
    if (step->kind == STEP_COMPUTE && has_tainted_input(follower, step, &operand) &&
        copy_bytes(touched.read, &operand)) {
        vary(follower, step, &operand);
    } else {
        forget_results(follower, step);
        operand.is_tainted = false;
    }
    if (!run_for_real(follower, step, touched.written))
        return false;
    operand.is_tainted =
        operand.is_tainted && range_size(touched.written) != 0 && ends_can_be_read(touched.written);
    widen_results(follower, step, widening, &operand);
    if (operand.is_tainted)
        store_taint(&follower->memory, touched.written, &operand.taint);
    return true;
}

static bool push(struct follower *follower, const struct step *step) {
    struct wide_taint taint = {{taint_of_operand(follower, step)}};
    struct range slot = range_from(follower->machine->registers[RSP] - WORD, WORD);
    if (!run_for_real(follower, step, slot))
        return false;
    if (is_tainted(&taint.words[0]))
        store_taint(&follower->memory, slot, &taint);
    return true;
}

static bool pop(struct follower *follower, const struct step *step) {
    bool leaves = step->kind == STEP_LEAVE;
    struct taint taint =
        taint_of_word(follower, follower->machine->registers[leaves ? RBP : RSP], false);
    taint_register(&follower->registers, leaves ? RBP : step->operands[0].name, taint);
    return follower_run(follower, step, follower->machine, 0);
}

// The source is still as it was, since the two do not overlap.
static void copy_taint(struct follower *follower, const struct step *step,
                       struct touched_memory touched) {
    size_t size = smaller(range_size(touched.read), LONGEST_TAINTED_STRING);
    for (size_t offset = 0; offset < size; offset += CELL_WORDS * WORD) {
        size_t part = smaller(size - offset, CELL_WORDS * WORD);
        struct operand_copy operand;
        load(follower, range_from(touched.read.start + offset, part), step->is_checked, &operand);
        follower->effort += CELL_WORDS;
        if (!operand.is_tainted)
            continue;
        store_taint(&follower->memory, range_from(touched.written.start + offset, part),
                    &operand.taint);
        note_busy(follower);
    }
}

static bool run_string(struct follower *follower, const struct step *step) {
    struct touched_memory touched = memory_touched_by(step, follower->machine->registers);
    forget_results(follower, step);
    if (!run_for_real(follower, step, touched.written))
        return false;
    if (!ranges_meet(touched.read, touched.written))
        copy_taint(follower, step, touched);
    return true;
}

static void copy_vector_taints(struct vector_taints *to, const struct vector_taints *from) {
    if (from->tainted != 0)
        *to = *from;
    to->tainted = from->tainted;
}

static bool move_vectors(struct follower *follower, const struct step *step) {
    struct touched_memory touched = memory_touched_by(step, follower->machine->registers);
    uintptr_t address = operand_address(step, follower->machine->registers);
    if (step->kind == STEP_SAVE_VECTORS) {
        copy_vector_taints(&follower->saved_vectors, &follower->registers.vectors);
        follower->vectors_saved_at = address;
    } else {
        follower->saved_vectors.tainted *= address == follower->vectors_saved_at;
        copy_vector_taints(&follower->registers.vectors, &follower->saved_vectors);
        follower->saved_vectors.tainted = 0;
        if (follower->registers.vectors.tainted != 0)
            note_busy(follower);
    }
    // It may store less than the range says, and then the caller's frame follows.
    shadow_set_written(touched.written);
    return run_for_real(
        follower, step,
        range_from(address, smaller(range_size(touched.written), LEAST_VECTOR_STATE)));
}

static bool find_target(struct follower *follower, const struct step *step, uintptr_t *target) {
    const uint64_t *registers = follower->machine->registers;
    struct operand which = step->operands[0];
    *target = which.kind == OPERAND_REGISTER ? registers[which.name] : which.constant;
    if (which.kind == OPERAND_MEMORY) {
        struct range place = range_from(operand_address(step, registers), WORD);
        if (!ends_can_be_read(place))
            return false;
        *target = careful_load(place.start);
    }
    struct taint taint = taint_of_operand(follower, step);
    if (is_tainted(&taint))
        follower_report(follower, step, TAINT_FORMS_ADDRESS, taint.origin);
    // The processor faults at the jump itself if the target is no possible address.
    return *target <= ADDRESS_MASK;
}

static bool call(struct follower *follower, const struct step *step, uintptr_t *next) {
    uint64_t *stack_pointer = &follower->machine->registers[RSP];
    uintptr_t return_address = *next;
    if (!find_target(follower, step, next))
        return false;
    *stack_pointer -= step->skipped_stack;
    forget_memory(&follower->memory, range_from(*stack_pointer - WORD, WORD));
    if (follower_run(follower, step, follower->machine, return_address))
        return true;
    *stack_pointer += step->skipped_stack;
    return false;
}

static bool return_from_call(struct follower *follower, const struct step *step, uintptr_t *next) {
    uint64_t *stack_pointer = &follower->machine->registers[RSP];
    if (!ends_can_be_read(range_from(*stack_pointer, WORD)))
        return false;
    *next = careful_load(*stack_pointer);
    if (*next > ADDRESS_MASK)
        return false;
    *stack_pointer += WORD;
    forget_dead_stack(&follower->memory);
    *stack_pointer += step->skipped_stack;
    return true;
}

static void branch(struct follower *follower, const struct step *step, uintptr_t *next) {
    if (flags_are_tainted(&follower->registers) && !is_trusted(step) &&
        settle_condition(follower, step->condition) && !branch_is_moot(follower, step))
        follower_report(follower, step, TAINT_DECIDES_BRANCH, follower->registers.flags.origin);
    if (condition_holds(step->condition, follower->machine->flags))
        *next = step->operands[0].constant;
}

static bool run(struct follower *follower, const struct step *step, uintptr_t *next) {
    switch (step->kind) {
    case STEP_COMPUTE:
    case STEP_DIVIDE:
    case STEP_UNTAINT:
        return compute(follower, step);
    case STEP_NOTHING:
        return true;
    case STEP_PUSH:
        return push(follower, step);
    case STEP_POP:
    case STEP_LEAVE:
        return pop(follower, step);
    case STEP_COPY_STRING:
    case STEP_STORE_STRING:
        return run_string(follower, step);
    case STEP_SAVE_VECTORS:
    case STEP_RESTORE_VECTORS:
        return move_vectors(follower, step);
    case STEP_JUMP:
        return find_target(follower, step, next);
    case STEP_BRANCH:
        branch(follower, step, next);
        return true;
    case STEP_JUMP_IF_RCX_ZERO:
        *next = follower->machine->registers[RCX] == 0 ? step->operands[0].constant : *next;
        return true;
    case STEP_CALL:
        return call(follower, step, next);
    case STEP_RETURN:
        return return_from_call(follower, step, next);
    default:
        return false;
    }
}

bool take_step(struct follower *follower, const struct step *step) {
    uintptr_t next = step->pc + step->length;
    follower->effort += step->code == NULL;
    if (!run(follower, step, &next))
        return false;
    *follower->pc = next;
    return true;
}
