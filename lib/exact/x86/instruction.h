// What the translator needs to know about one instruction.
#pragma once

#include "exact/x86/emit.h"

enum instruction_kind {
    INSTRUCTION_PLAIN,
    INSTRUCTION_TRAP, // such as ud2: what follows it is probably not code
    INSTRUCTION_JUMP,
    INSTRUCTION_BRANCH,
    INSTRUCTION_SHORT_BRANCH, // loop and jrcxz, which have no form with a longer reach
    INSTRUCTION_CALL,
    INSTRUCTION_INDIRECT_JUMP,
    INSTRUCTION_INDIRECT_CALL,
    INSTRUCTION_RETURN,
    INSTRUCTION_SYSTEM_CALL,
    INSTRUCTION_TRANSACTION,    // xbegin
    INSTRUCTION_CLIENT_REQUEST, // five that do nothing, by which a program talks to Valgrind
};

enum access_shape {
    SHAPE_FIXED,     // `accesses` has all that it may touch
    SHAPE_REPEATED,  // each of them rcx times, one after the other
    SHAPE_SCATTERED, // the first, once for each lane of `vector_index`
    SHAPE_IRREGULAR, // only accesses_each() can tell
};

// The longest instruction is a client request. The processor's own have at most 15 bytes.
enum { INSTRUCTION_SIZE_LIMIT = 19, FIXED_ACCESS_SIZE_LIMIT = 32 };

struct fixed_access {
    struct address address;
    uint8_t size;
    bool is_read;
    bool is_write;
    bool is_whole_load; // it has no mask, and is not half of a wider one
};

struct instruction {
    uintptr_t pc;
    uintptr_t target; // of a direct jump or call, or of an operand that is relative to rip
    enum instruction_kind kind;
    uint8_t length;
    uint8_t bytes[INSTRUCTION_SIZE_LIMIT];

    register_set reads; // with those that it changes only in part, or only sometimes
    register_set writes;
    bool reads_flags;
    bool overwrites_flags; // all the arithmetic ones, always
    bool sets_direction_flag;
    bool may_fault;
    bool may_change_code;
    bool may_switch_stacks;
    bool is_vector_load;

    // Accesses that are based on rsp, rip or fs are left out: they do not go to the heap.
    enum access_shape shape;
    uint8_t access_count;
    struct fixed_access accesses[2];
    struct vector_index vector_index;

    // With an operand in memory.
    bool is_rip_relative;
    bool is_load_address; // only if it is relative to rip
    uint8_t modrm_offset;
    uint8_t address_length;      // from there on
    register_set possible_bases; // that can replace the address without a change to the prefixes

    enum condition condition;
    uint16_t popped_bytes;                 // by a return, after its address
    enum general_register target_register; // of an indirect jump or call; or else it is in memory
    struct address target_address;
};

static inline uintptr_t next_pc(const struct instruction *instruction) {
    return instruction->pc + instruction->length;
}

// Reads the instruction at `pc`, and no byte from `limit` on. False if it is invalid, or is one
// that cannot be translated: a far jump, or a use of gs, which the translator has taken.
bool instruction_read(uintptr_t pc, uintptr_t limit, struct instruction *instruction);

// Copies an instruction that is relative to rip, and refers to an address within 2 GiB of the copy.
void emit_relocated(struct code *code, const struct instruction *instruction);

// Copies an instruction so that it takes its operand's address from `base`.
void emit_rebased(struct code *code, const struct instruction *instruction,
                  enum general_register base);
