// A step is one instruction of the program, made ready to be run alone and to have its taint
// followed.
#pragma once

#include "exact/translate/host.h"
#include "exact/x86/instruction.h"
#include "exact/x86/vector_state.h"

enum step_kind {
    STEP_COMPUTE, // its results depend on its operands alone, so it can be run in each variant
    STEP_DIVIDE,  // might fault in a variant
    STEP_UNTAINT, // anything else whose results may count as written
    STEP_NOTHING,
    STEP_PUSH,
    STEP_POP,
    STEP_LEAVE,
    STEP_COPY_STRING,
    STEP_STORE_STRING,
    STEP_SAVE_VECTORS,
    STEP_RESTORE_VECTORS,
    STEP_JUMP,
    STEP_BRANCH,
    STEP_JUMP_IF_RCX_ZERO,
    STEP_CALL,
    STEP_RETURN,
    STEP_SYSTEM_CALL,
    STEP_UNFOLLOWABLE,
};

// Of a STEP_COMPUTE whose results depend on more than its variants show.
enum arithmetic {
    ARITHMETIC_OTHER,
    ARITHMETIC_SUM,      // or a difference or a product, of integers
    ARITHMETIC_ROUNDING, // of a float, into a general register
    ARITHMETIC_OR,
    ARITHMETIC_FLOAT_COMPARISON,
    ARITHMETIC_VECTOR_EQUALITY,
};

enum operand_kind {
    OPERAND_NONE,
    OPERAND_REGISTER,
    OPERAND_MEMORY,
    OPERAND_CONSTANT,
    OPERAND_VECTOR
};

struct operand {
    uint8_t kind;
    uint8_t name;  // of a register
    uint8_t shift; // 8 for ah and its like
    uint64_t constant;
};

// The operand that the instruction spells out, as opposed to the stack or a string.
struct memory_operand {
    struct address address;
    uintptr_t fixed; // added to that: the address of an operand that is relative to rip
    uint8_t size;    // 0 if there is none, or it is not touched
    bool is_read;    // or is written only in part
    bool is_written;
};

struct step {
    uintptr_t pc;
    uint8_t length;
    uint8_t bytes[INSTRUCTION_SIZE_LIMIT];
    enum step_kind kind;
    enum arithmetic arithmetic;
    enum treatment treatment;

    // A copy of the instruction. It takes the address of `memory` from `base`, unless that is
    // NO_REGISTER. For a call, it pushes `base`.
    const uint8_t *code;
    const uint8_t *kernel_code; // for a system call: the part that makes it
    enum general_register base;

    register_set reads;
    register_set writes;
    cell_set cells;
    cell_set written_cells; // of the vector registers that it names
    uint8_t cell_words;     // as many as the widest vector has
    uint8_t width;          // of its operands, in bytes
    bool uses_vector_state; // which may be only the rounding mode
    bool reads_flags;
    bool changes_flags;
    bool overwrites_flags;
    bool has_condition;
    bool is_repeated;
    bool is_checked;
    bool may_switch_stacks;
    enum condition condition;
    struct memory_operand memory;

    // What is pushed or popped, or jumped to. For an instruction that sets the zero flag if two
    // numbers are equal, or that compares vectors, those two.
    struct operand operands[2];
    bool compares;
    bool subtracts;         // and so sets all flags as cmp does
    uint16_t skipped_stack; // by a return after its address, or by a call before it
};

// Whether the host trusts the code to do right by unwritten bytes: its own, and string routines.
static inline bool is_trusted(const struct step *step) {
    return step->treatment == TREAT_CHECK_NOTHING || step->treatment == TREAT_AS_HOST;
}

// The step for the code that is at `pc` now, which can be read up to `limit`. NULL if there is no
// instruction, or no memory. The caller holds the cache's lock.
const struct step *step_at(uintptr_t pc, uintptr_t limit);

// Whether the step's instruction is still there.
bool step_is_current(const struct step *step, uintptr_t limit);
