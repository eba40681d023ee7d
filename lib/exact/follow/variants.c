#include "exact/follow/variants.h"

#include "exact/follow/stepper.h"

#include <string.h>

enum {
    NO_VARIANT = VARIANT_COUNT,
    ARITHMETIC_FLAGS = FLAG_CARRY | FLAG_PARITY | FLAG_ZERO | FLAG_SIGN | FLAG_OVERFLOW,
};

#define EACH_CELL(cell, set)                                                                       \
    for (cell_set rest = (set), (cell) = 0;                                                        \
         rest != 0 && ((cell) = (cell_set)__builtin_ctzll(rest), true); rest &= rest - 1)

static bool depends_on_flags(const struct step *step) {
    return step->reads_flags || (step->changes_flags && !step->overwrites_flags);
}

static const struct taint *first_tainted(const struct wide_taint *taint) {
    for (size_t index = 0; index < CELL_WORDS; index++) {
        if (is_tainted(&taint->words[index]))
            return &taint->words[index];
    }
    return NULL;
}

bool has_tainted_input(const struct follower *follower, const struct step *step,
                       const struct operand_copy *operand) {
    const struct register_taints *taints = &follower->registers;
    return operand->is_tainted || (taints->tainted & step->reads) != 0 ||
           (taints->vectors.tainted & step->cells) != 0 ||
           (depends_on_flags(step) && is_tainted(&taints->flags));
}

static uintptr_t origin_of_input(const struct follower *follower, const struct step *step,
                                 const struct operand_copy *operand) {
    const struct register_taints *taints = &follower->registers;
    if (operand->is_tainted)
        return first_tainted(&operand->taint)->origin;
    if ((taints->tainted & step->reads) != 0)
        return taints->general[first_of(taints->tainted & step->reads)].origin;
    EACH_CELL (cell, taints->vectors.tainted & step->cells)
        return first_tainted(&taints->vectors.cells[cell])->origin;
    return taints->flags.origin;
}

// Most vector instructions keep each word in its place.
static void find_origins(const struct follower *follower, const struct step *step,
                         const struct operand_copy *operand, uintptr_t origins[CELL_WORDS]) {
    const struct vector_taints *vectors = &follower->registers.vectors;
    uintptr_t any = origin_of_input(follower, step, operand);
    for (size_t index = 0; index < CELL_WORDS; index++) {
        origins[index] = any;
        EACH_CELL (cell, vectors->tainted & step->cells) {
            if (is_tainted(&vectors->cells[cell].words[index]))
                origins[index] = vectors->cells[cell].words[index].origin;
        }
        if (operand->is_tainted && is_tainted(&operand->taint.words[index]))
            origins[index] = operand->taint.words[index].origin;
    }
}

// One run of the step.
struct trial {
    struct machine *machine;
    _Alignas(64) uint64_t memory[CELL_WORDS];
};

static void apply_variant(const struct follower *follower, const struct step *step,
                          const struct operand_copy *operand, size_t variant, struct trial *trial) {
    const struct register_taints *taints = &follower->registers;
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++)
        trial->machine->registers[name] ^= taints->general[name].flips[variant];
    trial->machine->flags ^= taints->flags.flips[variant];
    for (size_t index = 0; index < CELL_WORDS; index++) {
        trial->memory[index] ^=
            operand->is_tainted ? operand->taint.words[index].flips[variant] : 0;
        EACH_CELL (cell, taints->vectors.tainted & step->cells) {
            uint64_t flips = taints->vectors.cells[cell].words[index].flips[variant];
            if (flips != 0)
                flip_cell_word(trial->machine, (unsigned)cell, index, flips);
        }
    }
}

static bool run_trial(struct follower *follower, const struct step *step,
                      const struct operand_copy *operand, size_t variant, struct trial *trial) {
    memcpy(trial->machine, follower->machine,
           step->uses_vector_state ? sizeof(struct machine)
                                   : offsetof(struct machine, vector_state));
    memcpy(trial->memory, operand->words, sizeof trial->memory);
    mask_floating_point_exceptions(trial->machine);
    if (variant != NO_VARIANT)
        apply_variant(follower, step, operand, variant, trial);
    uintptr_t address = step->memory.size != 0 ? (uintptr_t)trial->memory
                                               : operand_address(step, trial->machine->registers);
    return follower_run(follower, step, trial->machine, base_for(step, address));
}

// The flips of all that the step may change. It names few cells, but for vzeroupper.
struct results {
    struct taint general[GENERAL_REGISTER_COUNT];
    struct taint flags;
    struct wide_taint memory;
    struct wide_taint cells[16 + 1];
};

// An instruction on a part of a register may clear the rest.
static bool may_differ(const struct follower *follower, const struct step *step, size_t cell,
                       size_t index) {
    const struct vector_taints *vectors = &follower->registers.vectors;
    return cell >= MASK_CELL || index < step->cell_words ||
           ((vectors->tainted >> cell & 1) != 0 && is_tainted(&vectors->cells[cell].words[index]));
}

static void compare_trials(const struct follower *follower, const struct step *step,
                           const struct trial trials[2], size_t variant, struct results *results) {
    const struct machine *real = trials[0].machine;
    const struct machine *varied = trials[1].machine;
    for (enum general_register name = RAX; name < GENERAL_REGISTER_COUNT; name++)
        results->general[name].flips[variant] = real->registers[name] ^ varied->registers[name];
    results->flags.flips[variant] = (real->flags ^ varied->flags) & ARITHMETIC_FLAGS;
    for (size_t index = 0; index < CELL_WORDS; index++) {
        results->memory.words[index].flips[variant] =
            trials[0].memory[index] ^ trials[1].memory[index];
        struct wide_taint *result = results->cells;
        EACH_CELL (cell, step->cells) {
            result++->words[index].flips[variant] =
                may_differ(follower, step, cell, index)
                    ? cell_word(real, (unsigned)cell, index) ^
                          cell_word(varied, (unsigned)cell, index)
                    : 0;
        }
    }
}

static bool has_same_flips(const struct taint *left, const struct taint *right) {
    return left->flips[0] == right->flips[0] && left->flips[1] == right->flips[1] &&
           left->flips[2] == right->flips[2];
}

// A cell that was only read keeps its origins.
static void keep_cell(struct vector_taints *vectors, size_t cell, struct wide_taint *result,
                      const uintptr_t origins[CELL_WORDS], bool is_from_memory) {
    bool was_tainted = (vectors->tainted >> cell & 1) != 0;
    for (size_t index = 0; index < CELL_WORDS; index++) {
        const struct taint *old = &vectors->cells[cell].words[index];
        bool is_kept = was_tainted && !is_from_memory && has_same_flips(old, &result->words[index]);
        result->words[index].origin = is_kept ? old->origin : origins[index];
    }
    vectors->cells[cell] = *result;
    vectors->tainted &= ~((cell_set)1 << cell);
    vectors->tainted |= (cell_set)(first_tainted(result) != NULL) << cell;
}

static void keep_results(struct follower *follower, const struct step *step,
                         struct operand_copy *operand, struct results *results) {
    struct register_taints *taints = &follower->registers;
    uintptr_t origins[CELL_WORDS];
    find_origins(follower, step, operand, origins);
    for (register_set rest = step->writes; rest != 0; rest &= (register_set)(rest - 1)) {
        results->general[first_of(rest)].origin = origins[0];
        taint_register(taints, first_of(rest), results->general[first_of(rest)]);
    }
    if (step->changes_flags) {
        forget_flags(taints);
        taints->flags = results->flags;
        taints->flags.origin = origins[0];
    }
    struct wide_taint *result = results->cells;
    EACH_CELL (cell, step->cells)
        keep_cell(&taints->vectors, cell, result++, origins, operand->is_tainted);
    operand->taint = results->memory;
    for (size_t index = 0; index < CELL_WORDS; index++)
        operand->taint.words[index].origin = origins[index];
    operand->is_tainted = first_tainted(&operand->taint) != NULL;
}

void run_variants(struct follower *follower, const struct step *step,
                  struct operand_copy *operand) {
    struct trial trials[] = {{.machine = &follower->trials[0]}, {.machine = &follower->trials[1]}};
    struct results results;
    bool has_run = (size_t)__builtin_popcountll(step->cells) <= COUNT_OF(results.cells) &&
                   run_trial(follower, step, operand, NO_VARIANT, &trials[0]);
    for (size_t variant = 0; has_run && variant < VARIANT_COUNT; variant++) {
        has_run = run_trial(follower, step, operand, variant, &trials[1]);
        compare_trials(follower, step, trials, variant, &results);
    }
    if (has_run) {
        keep_results(follower, step, operand, &results);
    } else {
        forget_results(follower, step);
        operand->is_tainted = false;
    }
}

void forget_results(struct follower *follower, const struct step *step) {
    forget_registers(&follower->registers, step->writes);
    follower->registers.vectors.tainted &= ~step->cells;
    if (step->changes_flags)
        forget_flags(&follower->registers);
}
