#include "exact/follow/widening.h"

#include "exact/follow/stepper.h"

static uint64_t bits_of(const struct step *step) {
    return UINT64_MAX >> (64 - 8 * step->width);
}

// Only the parts of the registers that it divides count. 0 if none of those is tainted.
static uintptr_t origin_of_division(const struct follower *follower, const struct step *step,
                                    const struct operand_copy *operand) {
    const struct taint *general = follower->registers.general;
    const struct operand divisor = step->operands[0];
    uint64_t bits = bits_of(step);
    bool is_of_bytes = step->width == 1;
    if (operand->is_tainted)
        return operand->taint.words[0].origin;
    if (divisor.kind == OPERAND_REGISTER &&
        (tainted_bits(&general[divisor.name]) >> divisor.shift & bits) != 0)
        return general[divisor.name].origin;
    if ((tainted_bits(&general[RAX]) & (is_of_bytes ? UINT16_MAX : bits)) != 0)
        return general[RAX].origin;
    return !is_of_bytes && (tainted_bits(&general[RDX]) & bits) != 0 ? general[RDX].origin : 0;
}

// From the lowest bit up to the first that is not tainted.
static uint64_t lowest_run(const struct taint *taint) {
    return tainted_bits(taint) & ~(tainted_bits(taint) + 1);
}

// If the low bits of a term may be anything, so may those of the sum.
static uint64_t loose_bits_of_sum(const struct follower *follower, const struct step *step,
                                  const struct operand_copy *operand) {
    uint64_t bits = operand->is_tainted ? lowest_run(&operand->taint.words[0]) : 0;
    for (register_set rest = step->reads & follower->registers.tainted; rest != 0;
         rest &= (register_set)(rest - 1))
        bits |= lowest_run(&follower->registers.general[first_of(rest)]);
    return bits & bits_of(step);
}

struct widening widening_of(const struct follower *follower, const struct step *step,
                            const struct operand_copy *operand) {
    if (step->kind == STEP_DIVIDE) {
        uintptr_t origin = origin_of_division(follower, step, operand);
        return (struct widening){origin != 0 ? bits_of(step) : 0, origin};
    }
    if (step->arithmetic == ARITHMETIC_SUM)
        return (struct widening){.bits = loose_bits_of_sum(follower, step, operand)};
    return (struct widening){.bits = step->arithmetic == ARITHMETIC_ROUNDING ? bits_of(step) : 0};
}

static void loosen(struct taint *taint, uint64_t value, uint64_t bits) {
    taint->flips[VARIANT_ZEROS] = (taint->flips[VARIANT_ZEROS] & ~bits) | (value & bits);
    taint->flips[VARIANT_ONES] = (taint->flips[VARIANT_ONES] & ~bits) | (~value & bits);
}

// Terms may cancel out, in the low bits of x + x or in the high ones of x - (x & ~7).
static uint64_t without_cancelled(uint64_t bits, const struct taint *sum) {
    uint64_t tainted = tainted_bits(sum) & bits;
    return tainted > bits >> 4 ? bits & (tainted | -tainted) : 0;
}

static void widen(struct taint *taint, const struct step *step, struct widening widening,
                  uint64_t value) {
    if (step->kind == STEP_DIVIDE)
        *taint = (struct taint){.flips[VARIANT_POSITIVE] = 1, .origin = widening.origin};
    if (step->arithmetic == ARITHMETIC_SUM)
        widening.bits = without_cancelled(widening.bits, taint);
    if (is_tainted(taint))
        loosen(taint, value, widening.bits);
}

void widen_results(struct follower *follower, const struct step *step, struct widening widening,
                   struct operand_copy *operand) {
    if (widening.bits == 0)
        return;
    for (register_set rest = step->writes; rest != 0; rest &= (register_set)(rest - 1)) {
        struct taint taint = follower->registers.general[first_of(rest)];
        widen(&taint, step, widening, follower->machine->registers[first_of(rest)]);
        taint_register(&follower->registers, first_of(rest), taint);
    }
    if (!step->memory.is_written || !operand->is_tainted)
        return;
    const volatile uint8_t *stored =
        (const uint8_t *)operand_address(step, follower->machine->registers);
    uint64_t value = 0;
    for (size_t offset = step->width; offset-- != 0;)
        value = value << 8 | stored[offset];
    widen(&operand->taint.words[0], step, widening, value);
}
