#include "exact/x86/instruction.h"

#include "exact/x86/decoder.h"

#include <string.h>

enum {
    ARITHMETIC_FLAGS = ZYDIS_CPUFLAG_CF | ZYDIS_CPUFLAG_PF | ZYDIS_CPUFLAG_AF | ZYDIS_CPUFLAG_ZF |
                       ZYDIS_CPUFLAG_SF | ZYDIS_CPUFLAG_OF,
    // Without a base register, a larger displacement is the address of a global array.
    LARGEST_FIELD_OFFSET = 64 * KIB,
};

// Zydis also counts flags that are written only sometimes, as by a shift of zero. So the sure cases
// are listed, here and below.
static bool overwrites_flags(const struct decoded *decoded) {
    const ZydisDecodedOperand *count = &decoded->operands[1];
    // clang-format off
    switch (decoded->instruction.mnemonic) {
    case ZYDIS_MNEMONIC_ADD: case ZYDIS_MNEMONIC_SUB: case ZYDIS_MNEMONIC_CMP:
    case ZYDIS_MNEMONIC_NEG: case ZYDIS_MNEMONIC_AND: case ZYDIS_MNEMONIC_OR:
    case ZYDIS_MNEMONIC_XOR: case ZYDIS_MNEMONIC_TEST: case ZYDIS_MNEMONIC_XADD:
    case ZYDIS_MNEMONIC_IMUL: case ZYDIS_MNEMONIC_MUL: case ZYDIS_MNEMONIC_CMPXCHG:
    case ZYDIS_MNEMONIC_COMISS: case ZYDIS_MNEMONIC_COMISD: case ZYDIS_MNEMONIC_UCOMISS:
    case ZYDIS_MNEMONIC_UCOMISD: case ZYDIS_MNEMONIC_VCOMISS: case ZYDIS_MNEMONIC_VCOMISD:
    case ZYDIS_MNEMONIC_VUCOMISS: case ZYDIS_MNEMONIC_VUCOMISD:
        return true;
    case ZYDIS_MNEMONIC_SHL: case ZYDIS_MNEMONIC_SHR: case ZYDIS_MNEMONIC_SAR:
        // clang-format on
        return count->type == ZYDIS_OPERAND_TYPE_IMMEDIATE &&
               count->imm.value.u % (decoded->instruction.operand_width == 64 ? 64 : 32) != 0;
    default:
        return false;
    }
}

// Whether the first operand is a whole register that gets a value which does not depend on its own.
static bool overwrites_first_operand(const struct decoded *decoded) {
    const ZydisDecodedOperand *operands = decoded->operands;
    // clang-format off
    switch (decoded->instruction.mnemonic) {
    case ZYDIS_MNEMONIC_MOV: case ZYDIS_MNEMONIC_MOVZX: case ZYDIS_MNEMONIC_MOVSX:
    case ZYDIS_MNEMONIC_MOVSXD: case ZYDIS_MNEMONIC_LEA: case ZYDIS_MNEMONIC_POP:
        // clang-format on
        return operands[0].size >= 32;
    default:
        return false;
    }
}

static bool is_zeroing_idiom(const struct decoded *decoded) {
    const ZydisDecodedOperand *operands = decoded->operands;
    return decoded->instruction.mnemonic == ZYDIS_MNEMONIC_XOR && operands[0].size >= 32 &&
           operands[0].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operands[1].type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operands[0].reg.value == operands[1].reg.value;
}

static bool cannot_be_in_heap(const struct decoded *decoded, const ZydisDecodedOperand *operand) {
    struct address address = address_of_operand(operand);
    if (address.base == RSP || address.segment == SEGMENT_FS ||
        decoded->instruction.mnemonic == ZYDIS_MNEMONIC_LEAVE ||
        decoded->instruction.address_width != 64 || operand->mem.base == ZYDIS_REGISTER_RIP)
        return true;
    return address.base == NO_REGISTER && operand->mem.type != ZYDIS_MEMOP_TYPE_VSIB &&
           address.displacement == operand->mem.disp.value &&
           (address.index == NO_REGISTER || address.displacement > LARGEST_FIELD_OFFSET);
}

static enum access_shape shape_of(const struct decoded *decoded,
                                  const ZydisDecodedOperand *operand) {
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    if (is_repeated(instruction))
        return may_stop_early(instruction) ? SHAPE_IRREGULAR : SHAPE_REPEATED;
    // The margin lets a check round the displacement down.
    bool is_fixed = operand->size / 8 <= 2 * FIXED_ACCESS_SIZE_LIMIT &&
                    operand->mem.disp.value > INT32_MIN + 2 * FIXED_ACCESS_SIZE_LIMIT &&
                    operand->mem.disp.value < INT32_MAX - 2 * FIXED_ACCESS_SIZE_LIMIT &&
                    instruction->mnemonic != ZYDIS_MNEMONIC_XLAT && !indexes_bit_string(decoded);
    return is_fixed ? SHAPE_FIXED : SHAPE_IRREGULAR;
}

static bool has_mask(const struct decoded *decoded) {
    ZydisMnemonic mnemonic = decoded->instruction.mnemonic;
    if (decoded->instruction.encoding == ZYDIS_INSTRUCTION_ENCODING_EVEX)
        return decoded->instruction.raw.evex.aaa != 0;
    return mnemonic == ZYDIS_MNEMONIC_VMASKMOVPS || mnemonic == ZYDIS_MNEMONIC_VMASKMOVPD ||
           mnemonic == ZYDIS_MNEMONIC_VPMASKMOVD || mnemonic == ZYDIS_MNEMONIC_VPMASKMOVQ;
}

// A 64-byte vector counts as two halves.
static void add_access(struct instruction *instruction, const struct decoded *decoded,
                       const ZydisDecodedOperand *operand) {
    struct address address = address_of_operand(operand);
    bool is_whole_load =
        !is_written(operand) && !has_mask(decoded) && operand->size / 8U <= FIXED_ACCESS_SIZE_LIMIT;
    if (instruction->shape != SHAPE_IRREGULAR)
        instruction->shape = shape_of(decoded, operand);
    for (size_t left = operand->size / 8U; left != 0 && instruction->shape != SHAPE_IRREGULAR;) {
        uint8_t size = (uint8_t)smaller(left, FIXED_ACCESS_SIZE_LIMIT);
        if (instruction->access_count == COUNT_OF(instruction->accesses)) {
            instruction->shape = SHAPE_IRREGULAR;
            return;
        }
        instruction->accesses[instruction->access_count++] = (struct fixed_access){
            address, size, is_read(operand), is_written(operand), is_whole_load};
        address.displacement += size;
        left -= size;
    }
}

static void note_rip_relative(struct instruction *instruction, const struct decoded *decoded,
                              const ZydisDecodedOperand *operand) {
    instruction->is_rip_relative = true;
    instruction->is_load_address = decoded->instruction.mnemonic == ZYDIS_MNEMONIC_LEA &&
                                   decoded->instruction.operand_width == 64;
    instruction->target = next_pc(instruction) + (uintptr_t)operand->mem.disp.value;
}

static void note_encoding(struct instruction *instruction, const struct decoded *decoded) {
    const register_set low_bases = (register_set)(UINT8_MAX & ~set_of(RSP));
    bool has_sib = (decoded->instruction.attributes & ZYDIS_ATTRIB_HAS_SIB) != 0;
    instruction->modrm_offset = decoded->instruction.raw.modrm.offset;
    instruction->address_length = (uint8_t)(1 + has_sib + decoded->instruction.raw.disp.size / 8);
    instruction->possible_bases =
        (register_set)(low_bases << 8 * decoded->context.vector_unified.B);
}

static void note_memory(struct instruction *instruction, const struct decoded *decoded,
                        const ZydisDecodedOperand *operand) {
    struct address address = address_of_operand(operand);
    instruction->reads |= registers_in(address);
    if (operand->encoding == ZYDIS_OPERAND_ENCODING_MODRM_RM)
        note_encoding(instruction, decoded);
    if (operand->mem.base == ZYDIS_REGISTER_RIP)
        note_rip_relative(instruction, decoded, operand);
    if (!is_memory_access(decoded, operand))
        return;
    instruction->may_fault = true;
    instruction->may_change_code |= is_written(operand) && address.base != RSP;
    if (cannot_be_in_heap(decoded, operand))
        return;
    if (operand->mem.type == ZYDIS_MEMOP_TYPE_VSIB) {
        instruction->shape = SHAPE_SCATTERED;
        instruction->vector_index = vector_index_of(decoded, operand);
        instruction->accesses[0].address = address;
    } else {
        add_access(instruction, decoded, operand);
    }
}

static bool is_vector_register(ZydisRegister name) {
    return name >= ZYDIS_REGISTER_XMM0 && name <= ZYDIS_REGISTER_ZMM31;
}

static void note_operands(struct instruction *instruction, const struct decoded *decoded) {
    bool has_vector = false;
    for (size_t index = 0; index < decoded->instruction.operand_count; index++) {
        const ZydisDecodedOperand *operand = &decoded->operands[index];
        if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY)
            note_memory(instruction, decoded, operand);
        if (operand->type != ZYDIS_OPERAND_TYPE_REGISTER)
            continue;
        register_set named = set_of(general_register_of(operand->reg.value));
        if (index != 0 || !overwrites_first_operand(decoded))
            instruction->reads |= named;
        if (is_written(operand))
            instruction->writes |= named;
        has_vector |= is_vector_register(operand->reg.value);
    }
    if (is_zeroing_idiom(decoded))
        instruction->reads = 0;
    if (decoded->instruction.mnemonic == ZYDIS_MNEMONIC_XLAT)
        instruction->reads |= set_of(RAX);
    instruction->is_vector_load =
        has_vector && instruction->access_count != 0 && !instruction->accesses[0].is_write;
}

static enum instruction_kind kind_of(const struct decoded *decoded) {
    bool is_direct = decoded->instruction.raw.imm[0].is_relative;
    // clang-format off
    switch (decoded->instruction.mnemonic) {
    case ZYDIS_MNEMONIC_UD0: case ZYDIS_MNEMONIC_UD1: case ZYDIS_MNEMONIC_UD2:
    case ZYDIS_MNEMONIC_HLT: case ZYDIS_MNEMONIC_INT: case ZYDIS_MNEMONIC_INT1:
    case ZYDIS_MNEMONIC_INT3:
        return INSTRUCTION_TRAP;
    case ZYDIS_MNEMONIC_LOOP: case ZYDIS_MNEMONIC_LOOPE: case ZYDIS_MNEMONIC_LOOPNE:
    case ZYDIS_MNEMONIC_JRCXZ: case ZYDIS_MNEMONIC_JECXZ:
        // clang-format on
        return INSTRUCTION_SHORT_BRANCH;
    case ZYDIS_MNEMONIC_JMP:
        return is_direct ? INSTRUCTION_JUMP : INSTRUCTION_INDIRECT_JUMP;
    case ZYDIS_MNEMONIC_CALL:
        return is_direct ? INSTRUCTION_CALL : INSTRUCTION_INDIRECT_CALL;
    case ZYDIS_MNEMONIC_RET:
        return INSTRUCTION_RETURN;
    case ZYDIS_MNEMONIC_SYSCALL:
        return INSTRUCTION_SYSTEM_CALL;
    case ZYDIS_MNEMONIC_XBEGIN:
        return INSTRUCTION_TRANSACTION;
    default:
        return is_direct ? INSTRUCTION_BRANCH : INSTRUCTION_PLAIN;
    }
}

static void note_control_flow(struct instruction *instruction, const struct decoded *decoded) {
    const ZydisDecodedOperand *first = &decoded->operands[0];
    enum instruction_kind kind = instruction->kind = kind_of(decoded);
    if (decoded->instruction.raw.imm[0].is_relative)
        instruction->target = next_pc(instruction) + decoded->instruction.raw.imm[0].value.u;
    if (kind == INSTRUCTION_BRANCH)
        instruction->condition = decoded->instruction.opcode & 0xf;
    if (kind == INSTRUCTION_RETURN)
        instruction->popped_bytes = (uint16_t)decoded->instruction.raw.imm[0].value.u;
    if (kind == INSTRUCTION_INDIRECT_JUMP || kind == INSTRUCTION_INDIRECT_CALL) {
        bool is_in_register = first->type == ZYDIS_OPERAND_TYPE_REGISTER;
        instruction->target_register =
            is_in_register ? general_register_of(first->reg.value) : NO_REGISTER;
        if (!is_in_register)
            instruction->target_address = address_of_operand(first);
    }
}

static bool is_register(const ZydisDecodedOperand *operand, enum general_register name) {
    return operand->type == ZYDIS_OPERAND_TYPE_REGISTER &&
           general_register_of(operand->reg.value) == name;
}

// As opposed to taking the stack pointer back from the frame pointer.
static bool may_switch_stacks(const struct decoded *decoded) {
    const ZydisDecodedOperand *operands = decoded->operands;
    ZydisMnemonic mnemonic = decoded->instruction.mnemonic;
    if (mnemonic != ZYDIS_MNEMONIC_MOV && mnemonic != ZYDIS_MNEMONIC_XCHG &&
        mnemonic != ZYDIS_MNEMONIC_POP && mnemonic != ZYDIS_MNEMONIC_LEA)
        return false;
    bool is_exchanged = mnemonic == ZYDIS_MNEMONIC_XCHG && is_register(&operands[1], RSP);
    bool is_from_frame = mnemonic == ZYDIS_MNEMONIC_LEA
                             ? general_register_of(operands[1].mem.base) == RBP ||
                                   general_register_of(operands[1].mem.base) == RSP
                             : mnemonic == ZYDIS_MNEMONIC_MOV && is_register(&operands[1], RBP);
    return is_exchanged || (is_register(&operands[0], RSP) && !is_from_frame);
}

static bool is_translatable(const struct decoded *decoded) {
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    for (size_t index = 0; index < instruction->operand_count_visible; index++) {
        const ZydisDecodedOperand *operand = &decoded->operands[index];
        if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER && is_written(operand) &&
            operand->reg.value == ZYDIS_REGISTER_GS)
            return false;
        if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY && instruction->address_width != 64 &&
            (operand->mem.base == ZYDIS_REGISTER_EIP ||
             instruction->meta.branch_type != ZYDIS_BRANCH_TYPE_NONE))
            return false;
    }
    // clang-format off
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_IRET: case ZYDIS_MNEMONIC_IRETD: case ZYDIS_MNEMONIC_IRETQ:
    case ZYDIS_MNEMONIC_RDGSBASE: case ZYDIS_MNEMONIC_WRGSBASE: case ZYDIS_MNEMONIC_LGS:
    case ZYDIS_MNEMONIC_SYSENTER:
        // clang-format on
        return false;
    default:
        return instruction->meta.branch_type != ZYDIS_BRANCH_TYPE_FAR &&
               (instruction->attributes & ZYDIS_ATTRIB_HAS_SEGMENT_GS) == 0;
    }
}

static bool read_client_request(struct instruction *instruction) {
    static const uint8_t sequence[INSTRUCTION_SIZE_LIMIT] = {
        0x48, 0xc1, 0xc7, 3,  // rol rdi, 3
        0x48, 0xc1, 0xc7, 13, // rol rdi, 13
        0x48, 0xc1, 0xc7, 61, // rol rdi, 61
        0x48, 0xc1, 0xc7, 51, // rol rdi, 51
        0x48, 0x87, 0xdb,     // xchg rbx, rbx
    };
    if (LIKELY(memcmp(instruction->bytes, sequence, sizeof sequence) != 0))
        return false;
    instruction->kind = INSTRUCTION_CLIENT_REQUEST;
    instruction->length = sizeof sequence;
    instruction->reads = set_of(RAX) | set_of(RDX);
    instruction->writes = set_of(RDX);
    return true;
}

bool instruction_read(uintptr_t pc, uintptr_t limit, struct instruction *instruction) {
    // A copy is decoded, as another thread may be patching the code.
    *instruction = (struct instruction){.pc = pc};
    size_t available = smaller(limit - pc, INSTRUCTION_SIZE_LIMIT);
    if (LIKELY(available == INSTRUCTION_SIZE_LIMIT))
        memcpy(instruction->bytes, (const void *)pc, INSTRUCTION_SIZE_LIMIT);
    else
        emit_bytes(&(struct code){instruction->bytes}, (const void *)pc, available);
    if (read_client_request(instruction))
        return true;
    struct decoded decoded;
    if (!decode(instruction->bytes, available, &decoded) || !is_translatable(&decoded))
        return false;

    ZydisMnemonic mnemonic = decoded.instruction.mnemonic;
    instruction->length = decoded.instruction.length;
    instruction->reads_flags = (decoded.instruction.cpu_flags->tested & ARITHMETIC_FLAGS) != 0;
    instruction->overwrites_flags = overwrites_flags(&decoded);
    instruction->sets_direction_flag = mnemonic == ZYDIS_MNEMONIC_STD;
    instruction->may_fault = mnemonic == ZYDIS_MNEMONIC_DIV || mnemonic == ZYDIS_MNEMONIC_IDIV;
    note_operands(instruction, &decoded);
    note_control_flow(instruction, &decoded);
    instruction->may_switch_stacks = may_switch_stacks(&decoded);
    return true;
}

// The displacement follows the ModRM byte.
void emit_relocated(struct code *code, const struct instruction *instruction) {
    uint8_t *modrm = code->next + instruction->modrm_offset;
    emit_bytes(code, instruction->bytes, instruction->length);
    int32_t displacement = (int32_t)(instruction->target - (uintptr_t)code->next);
    memcpy(modrm + 1, &displacement, sizeof displacement);
}

// rbp and r13 cannot be a base without a displacement.
void emit_rebased(struct code *code, const struct instruction *instruction,
                  enum general_register base) {
    enum { REGISTER_FIELD = 7 << 3, WITH_DISPLACEMENT_8 = 1 << 6 };
    ASSERT((instruction->possible_bases & set_of(base)) != 0);
    const uint8_t *modrm = instruction->bytes + instruction->modrm_offset;
    const uint8_t *rest = modrm + instruction->address_length;
    bool is_displaced = base % 8 == RBP;
    const uint8_t address[] = {
        (uint8_t)((is_displaced ? WITH_DISPLACEMENT_8 : 0) | (*modrm & REGISTER_FIELD) | base % 8),
        0};
    emit_bytes(code, instruction->bytes, instruction->modrm_offset);
    emit_bytes(code, address, is_displaced ? 2 : 1);
    emit_bytes(code, rest, (size_t)(instruction->bytes + instruction->length - rest));
}
