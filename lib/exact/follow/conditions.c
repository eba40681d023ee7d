#include "exact/follow/conditions.h"

#include "exact/follow/stepper.h"

#include <string.h>

// How far to look for that next branch.
enum { MOOT_STEP_LIMIT = 24, MOOT_BRANCH_LIMIT = 3 };

// Conditions come in pairs, of which the second is the opposite of the first.
bool condition_holds(enum condition condition, uint64_t flags) {
    bool is_zero = (flags & FLAG_ZERO) != 0;
    bool is_below = (flags & FLAG_CARRY) != 0;
    bool has_overflowed = (flags & FLAG_OVERFLOW) != 0;
    bool is_negative = (flags & FLAG_SIGN) != 0;
    bool is_less = is_negative != has_overflowed;
    const bool firsts[] = {has_overflowed, is_below,
                           is_zero,        is_below || is_zero,
                           is_negative,    (flags & FLAG_PARITY) != 0,
                           is_less,        is_less || is_zero};
    return firsts[condition / 2] != (condition % 2 != 0);
}

// Shifted up so far that its sign is a word's.
struct number {
    uint64_t value;
    struct taint taint;
};

static struct number number_in(const struct follower *follower, const struct step *step,
                               struct operand which, const struct operand_copy *operand) {
    struct number number = {.value = which.constant};
    if (which.kind == OPERAND_REGISTER)
        number = (struct number){follower->machine->registers[which.name],
                                 follower->registers.general[which.name]};
    if (which.kind == OPERAND_MEMORY)
        number =
            (struct number){operand->words[0], operand->is_tainted ? operand->taint.words[0]
                                                                   : (struct taint){.origin = 0}};
    unsigned unused_bits = 64U - 8U * step->width;
    number.value = number.value >> which.shift << unused_bits;
    for (size_t variant = 0; variant < VARIANT_COUNT; variant++)
        number.taint.flips[variant] = number.taint.flips[variant] >> which.shift << unused_bits;
    return number;
}

static uint64_t flags_of_subtraction(uint64_t left, uint64_t right) {
    int64_t difference = 0;
    bool overflows = __builtin_sub_overflow((int64_t)left, (int64_t)right, &difference);
    return (left < right ? FLAG_CARRY : 0U) | (left == right ? FLAG_ZERO : 0U) |
           (difference < 0 ? FLAG_SIGN : 0U) | (overflows ? FLAG_OVERFLOW : 0U);
}

static bool may_be_zero(const struct number *number) {
    return (number->value & ~tainted_bits(&number->taint)) == 0;
}

struct near_misses near_misses_of(const struct follower *follower, const struct step *step,
                                  const struct operand_copy *operand) {
    struct near_misses misses = {{0}};
    struct number left = number_in(follower, step, step->operands[0], operand);
    struct number right = number_in(follower, step, step->operands[1], operand);
    if (step->arithmetic == ARITHMETIC_OR) {
        bool may_flip =
            (left.value | right.value) != 0 && may_be_zero(&left) && may_be_zero(&right);
        return (struct near_misses){{may_flip ? FLAG_ZERO : 0}};
    }
    if (is_tainted(&left.taint) == is_tainted(&right.taint))
        return misses;
    bool is_left = is_tainted(&left.taint);
    const struct number *loose = is_left ? &left : &right;
    uint64_t fixed = is_left ? right.value : left.value;
    uint64_t one = UINT64_C(1) << (64 - 8 * step->width);
    uint64_t real_flags = flags_of_subtraction(left.value, right.value);
    for (size_t index = 0; index < NEAR_MISS_COUNT; index++) {
        uint64_t near = fixed - one + index * one;
        if (((near ^ loose->value) & ~tainted_bits(&loose->taint)) != 0)
            continue;
        uint64_t flags =
            is_left ? flags_of_subtraction(near, fixed) : flags_of_subtraction(fixed, near);
        misses.flips[index] = (flags ^ real_flags) & (step->subtracts ? UINT64_MAX : FLAG_ZERO);
    }
    return misses;
}

void note_float_outcomes(struct follower *follower) {
    const uint64_t outcomes[NEAR_MISS_COUNT] = {FLAG_CARRY, FLAG_ZERO, 0};
    uint64_t real_flags = follower->trials[0].flags & (FLAG_CARRY | FLAG_ZERO | FLAG_PARITY);
    for (size_t index = 0; index < NEAR_MISS_COUNT; index++)
        follower->registers.near_misses[index] = outcomes[index] ^ real_flags;
}

// NULL if the vector is not tainted.
static struct wide_taint *taint_of_vector(struct follower *follower, struct operand which,
                                          struct operand_copy *operand) {
    struct vector_taints *vectors = &follower->registers.vectors;
    if (which.kind == OPERAND_MEMORY)
        return operand->is_tainted ? &operand->taint : NULL;
    return (vectors->tainted >> which.name & 1) != 0 ? &vectors->cells[which.name] : NULL;
}

void aim_at_equality(struct follower *follower, const struct step *step,
                     struct operand_copy *operand) {
    struct wide_taint *left = taint_of_vector(follower, step->operands[0], operand);
    struct wide_taint *right = taint_of_vector(follower, step->operands[1], operand);
    if ((left == NULL) == (right == NULL))
        return;
    for (size_t index = 0; index < step->cell_words; index++) {
        struct taint *word = &(left != NULL ? left : right)->words[index];
        uint64_t difference = cell_word(follower->machine, step->operands[0].name, index) ^
                              (step->operands[1].kind == OPERAND_MEMORY
                                   ? operand->words[index]
                                   : cell_word(follower->machine, step->operands[1].name, index));
        // Only bits that stay tainted without this variant, so that the word remains so.
        uint64_t loose = word->flips[VARIANT_ZEROS] | word->flips[VARIANT_ONES];
        word->flips[VARIANT_POSITIVE] =
            (word->flips[VARIANT_POSITIVE] & ~loose) | (difference & loose);
    }
}

static bool changes_outcome(enum condition condition, uint64_t flags, uint64_t flips) {
    return condition_holds(condition, flags) != condition_holds(condition, flags ^ flips);
}

bool settle_condition(struct follower *follower, enum condition condition) {
    struct register_taints *taints = &follower->registers;
    uint64_t flags = follower->machine->flags;
    for (size_t variant = 0; variant < VARIANT_COUNT; variant++) {
        if (changes_outcome(condition, flags, taints->flags.flips[variant]))
            return true;
    }
    for (size_t index = 0; index < NEAR_MISS_COUNT; index++) {
        if (changes_outcome(condition, flags, taints->near_misses[index])) {
            taints->flags.flips[VARIANT_POSITIVE] = taints->near_misses[index];
            return true;
        }
    }
    return false;
}

// Whether code that touches only registers goes from `pc` to `goal`, and gets there by a branch.
static bool branches_to(struct follower *follower, uintptr_t pc, uintptr_t goal) {
    struct machine *machine = &follower->trials[0];
    for (size_t steps = 0, branches = 0; steps < MOOT_STEP_LIMIT && pc != goal; steps++) {
        const struct step *step = follower->step_at(follower, pc);
        if (step == NULL || step->memory.size != 0 || (step->writes & set_of(RSP)) != 0)
            return false;
        pc += step->length;
        if (step->kind == STEP_BRANCH) {
            pc = condition_holds(step->condition, machine->flags) ? step->operands[0].constant : pc;
            if (pc == goal || ++branches == MOOT_BRANCH_LIMIT)
                return pc == goal;
        } else if (step->kind == STEP_JUMP && step->operands[0].kind == OPERAND_CONSTANT) {
            pc = step->operands[0].constant;
        } else if (step->kind != STEP_NOTHING &&
                   !(step->kind == STEP_COMPUTE &&
                     follower_run(follower, step, machine, step->memory.fixed))) {
            return false;
        }
    }
    return false;
}

static bool always_branches_to(struct follower *follower, uintptr_t pc, uintptr_t goal) {
    struct machine *machine = &follower->trials[0];
    for (size_t variant = 0; variant <= VARIANT_COUNT; variant++) {
        memcpy(machine, follower->machine, sizeof *machine);
        mask_floating_point_exceptions(machine);
        for (size_t name = 0; variant < VARIANT_COUNT && name < GENERAL_REGISTER_COUNT; name++)
            machine->registers[name] ^= follower->registers.general[name].flips[variant];
        machine->flags ^= variant < VARIANT_COUNT ? follower->registers.flags.flips[variant] : 0;
        if (!branches_to(follower, pc, goal))
            return false;
    }
    return true;
}

bool branch_is_moot(struct follower *follower, const struct step *branch) {
    uintptr_t taken = branch->operands[0].constant;
    uintptr_t not_taken = branch->pc + branch->length;
    return taken == not_taken || always_branches_to(follower, not_taken, taken) ||
           always_branches_to(follower, taken, not_taken);
}
