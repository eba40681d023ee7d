#include "exact/follow/step_decoding.h"

#include "exact/x86/decoder.h"
#include "os/cpu.h"

#include <string.h>

enum { LARGEST_OPERAND = CELL_WORDS * sizeof(uint64_t) };

#define X87_CELLS ((cell_set)3 << X87_CELL)

static struct operand constant(uint64_t value) {
    return (struct operand){.kind = OPERAND_CONSTANT, .constant = value};
}

static struct operand operand_of(const ZydisDecodedOperand *operand) {
    if (operand->type == ZYDIS_OPERAND_TYPE_IMMEDIATE)
        return constant(operand->imm.value.u);
    if (operand->type == ZYDIS_OPERAND_TYPE_MEMORY)
        return (struct operand){.kind = OPERAND_MEMORY};
    ZydisRegister name = operand->reg.value;
    if (general_register_of(name) == NO_REGISTER)
        return (struct operand){.kind = OPERAND_NONE};
    return (struct operand){.kind = OPERAND_REGISTER,
                            .name = (uint8_t)general_register_of(name),
                            .shift =
                                name >= ZYDIS_REGISTER_AH && name <= ZYDIS_REGISTER_BH ? 8 : 0};
}

static bool is_vector(const ZydisDecodedOperand *operand) {
    return operand->type == ZYDIS_OPERAND_TYPE_REGISTER &&
           operand->reg.value >= ZYDIS_REGISTER_XMM0 && operand->reg.value <= ZYDIS_REGISTER_ZMM31;
}

static void note_cells(struct step *step, ZydisRegister name) {
    ZydisRegisterClass class = ZydisRegisterGetClass(name);
    if (class == ZYDIS_REGCLASS_XMM || class == ZYDIS_REGCLASS_YMM || class == ZYDIS_REGCLASS_ZMM) {
        size_t words = ZydisRegisterGetWidth(ZYDIS_MACHINE_MODE_LONG_64, name) / 64U;
        step->cells |= (cell_set)1 << ZydisRegisterGetId(name);
        step->cell_words = (uint8_t)larger(step->cell_words, words);
    } else if (class == ZYDIS_REGCLASS_MASK) {
        step->cells |= (cell_set)1 << MASK_CELL;
    }
}

// Zydis does not list these as operands.
static void note_hidden_cells(struct step *step, const ZydisDecodedInstruction *instruction) {
    if ((instruction->attributes & (ZYDIS_ATTRIB_FPU_STATE_CR | ZYDIS_ATTRIB_FPU_STATE_CW)) != 0 ||
        instruction->meta.isa_ext == ZYDIS_ISA_EXT_X87 ||
        instruction->meta.isa_ext == ZYDIS_ISA_EXT_MMX ||
        instruction->meta.category == ZYDIS_CATEGORY_X87_ALU)
        step->cells |= X87_CELLS;
    if (instruction->mnemonic == ZYDIS_MNEMONIC_VZEROUPPER ||
        instruction->mnemonic == ZYDIS_MNEMONIC_VZEROALL)
        step->cells |= UINT16_MAX;
}

static void note_registers(struct step *step, const struct decoded *decoded) {
    for (size_t index = 0; index < decoded->instruction.operand_count; index++) {
        const ZydisDecodedOperand *operand = &decoded->operands[index];
        if (operand->type != ZYDIS_OPERAND_TYPE_REGISTER)
            continue;
        ZydisRegisterClass class = ZydisRegisterGetClass(operand->reg.value);
        step->cells |= class == ZYDIS_REGCLASS_MMX || class == ZYDIS_REGCLASS_X87 ? X87_CELLS : 0;
        note_cells(step, operand->reg.value);
        if (is_vector(operand) && is_written(operand))
            step->written_cells |= (cell_set)1 << ZydisRegisterGetId(operand->reg.value);
    }
    note_hidden_cells(step, &decoded->instruction);
}

// False if the instruction cannot be given another address for it.
static bool note_memory(struct step *step, const struct instruction *instruction,
                        const struct decoded *decoded, const ZydisDecodedOperand *operand) {
    bool is_access = is_memory_access(decoded, operand);
    if (!is_access && !instruction->is_rip_relative)
        return true;
    register_set bases =
        instruction->possible_bases & (register_set) ~(instruction->reads | instruction->writes);
    if (bases == 0 || operand->mem.type == ZYDIS_MEMOP_TYPE_VSIB || indexes_bit_string(decoded) ||
        decoded->instruction.address_width != 64)
        return false;
    step->base = first_of(bases);
    step->memory = (struct memory_operand){
        .address = address_of_operand(operand),
        .size = is_access ? (uint8_t)smaller(operand->size / 8U, UINT8_MAX) : 0,
        .is_read = is_read(operand) || (operand->actions & ZYDIS_OPERAND_ACTION_CONDWRITE) != 0,
        .is_written = is_written(operand)};
    if (instruction->is_rip_relative) {
        step->memory.address.displacement = 0;
        step->memory.fixed = instruction->target;
    }
    return true;
}

static void note_comparison(struct step *step, const struct decoded *decoded) {
    struct operand other = operand_of(&decoded->operands[1]);
    switch (decoded->instruction.mnemonic) {
    case ZYDIS_MNEMONIC_CMP:
    case ZYDIS_MNEMONIC_SUB:
        step->subtracts = true;
        break;
    case ZYDIS_MNEMONIC_TEST:
        if (other.kind != OPERAND_REGISTER || step->operands[0].kind != OPERAND_REGISTER ||
            decoded->operands[0].reg.value != decoded->operands[1].reg.value)
            return;
        other = constant(0);
        step->subtracts = true;
        break;
    case ZYDIS_MNEMONIC_OR: // of differences, as for a short memcmp
        if (step->arithmetic != ARITHMETIC_OR)
            return;
        break;
    case ZYDIS_MNEMONIC_XOR:
        break;
    case ZYDIS_MNEMONIC_ADD:
        other = other.kind == OPERAND_CONSTANT ? constant(-other.constant) : (struct operand){0};
        break;
    case ZYDIS_MNEMONIC_DEC:
        other = constant(1);
        break;
    case ZYDIS_MNEMONIC_INC:
        other = constant(UINT64_MAX);
        break;
    default:
        return;
    }
    step->operands[1] = other;
    step->compares = other.kind != OPERAND_NONE;
}

// They are the last two operands, of which the second may be in memory.
static void note_compared_vectors(struct step *step, const struct decoded *decoded) {
    for (size_t index = 0; index < 2; index++) {
        const ZydisDecodedOperand *operand =
            &decoded->operands[decoded->instruction.operand_count_visible - 2 + index];
        step->operands[index] =
            is_vector(operand)
                ? (struct operand){.kind = OPERAND_VECTOR,
                                   .name = (uint8_t)ZydisRegisterGetId(operand->reg.value)}
                : operand_of(operand);
    }
}

static enum arithmetic arithmetic_of(const struct decoded *decoded) {
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    for (size_t index = 0; index < instruction->operand_count_visible; index++) {
        if (operand_of(&decoded->operands[index]).shift != 0)
            return ARITHMETIC_OTHER;
    }
    // clang-format off
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_IMUL:
        return instruction->operand_count_visible > 1 ? ARITHMETIC_SUM : ARITHMETIC_OTHER;
    case ZYDIS_MNEMONIC_ADD: case ZYDIS_MNEMONIC_SUB: case ZYDIS_MNEMONIC_INC:
    case ZYDIS_MNEMONIC_DEC: case ZYDIS_MNEMONIC_NEG: case ZYDIS_MNEMONIC_LEA:
        return ARITHMETIC_SUM;
    case ZYDIS_MNEMONIC_OR:
        return ARITHMETIC_OR;
    case ZYDIS_MNEMONIC_PCMPEQB: case ZYDIS_MNEMONIC_PCMPEQW: case ZYDIS_MNEMONIC_PCMPEQD:
    case ZYDIS_MNEMONIC_PCMPEQQ: case ZYDIS_MNEMONIC_VPCMPEQB: case ZYDIS_MNEMONIC_VPCMPEQW:
    case ZYDIS_MNEMONIC_VPCMPEQD: case ZYDIS_MNEMONIC_VPCMPEQQ:
        return is_vector(decoded->operands) ? ARITHMETIC_VECTOR_EQUALITY : ARITHMETIC_OTHER;
    case ZYDIS_MNEMONIC_CVTTSD2SI: case ZYDIS_MNEMONIC_CVTTSS2SI: case ZYDIS_MNEMONIC_CVTSD2SI:
    case ZYDIS_MNEMONIC_CVTSS2SI: case ZYDIS_MNEMONIC_VCVTTSD2SI: case ZYDIS_MNEMONIC_VCVTTSS2SI:
    case ZYDIS_MNEMONIC_VCVTSD2SI: case ZYDIS_MNEMONIC_VCVTSS2SI:
        return ARITHMETIC_ROUNDING;
    case ZYDIS_MNEMONIC_COMISD: case ZYDIS_MNEMONIC_COMISS: case ZYDIS_MNEMONIC_UCOMISD:
    case ZYDIS_MNEMONIC_UCOMISS: case ZYDIS_MNEMONIC_VCOMISD: case ZYDIS_MNEMONIC_VCOMISS:
    case ZYDIS_MNEMONIC_VUCOMISD: case ZYDIS_MNEMONIC_VUCOMISS: case ZYDIS_MNEMONIC_FCOMI:
    case ZYDIS_MNEMONIC_FCOMIP: case ZYDIS_MNEMONIC_FUCOMI: case ZYDIS_MNEMONIC_FUCOMIP:
        // clang-format on
        return ARITHMETIC_FLOAT_COMPARISON;
    default:
        return ARITHMETIC_OTHER;
    }
}

static enum step_kind kind_by_category(const ZydisDecodedInstruction *instruction) {
    // clang-format off
    switch (instruction->meta.category) {
    case ZYDIS_CATEGORY_NOP: case ZYDIS_CATEGORY_WIDENOP: case ZYDIS_CATEGORY_PREFETCH:
    case ZYDIS_CATEGORY_PREFETCHWT1:
        return STEP_NOTHING;
    case ZYDIS_CATEGORY_RDRAND: case ZYDIS_CATEGORY_RDSEED: case ZYDIS_CATEGORY_RDPID:
    case ZYDIS_CATEGORY_RDPRU: case ZYDIS_CATEGORY_CET:
        return STEP_UNTAINT;
    case ZYDIS_CATEGORY_SYSTEM: case ZYDIS_CATEGORY_IO: case ZYDIS_CATEGORY_IOSTRINGOP:
    case ZYDIS_CATEGORY_INTERRUPT: case ZYDIS_CATEGORY_SEGOP: case ZYDIS_CATEGORY_RDWRFSGS:
    case ZYDIS_CATEGORY_PKU: case ZYDIS_CATEGORY_AMX_TILE: case ZYDIS_CATEGORY_WAITPKG:
    case ZYDIS_CATEGORY_UINTR: case ZYDIS_CATEGORY_XSAVE: case ZYDIS_CATEGORY_XSAVEOPT:
    case ZYDIS_CATEGORY_STRINGOP: case ZYDIS_CATEGORY_PADLOCK: case ZYDIS_CATEGORY_CLZERO:
    case ZYDIS_CATEGORY_CLFLUSHOPT: case ZYDIS_CATEGORY_CLWB: case ZYDIS_CATEGORY_CLDEMOTE:
        // clang-format on
        return STEP_UNFOLLOWABLE;
    default:
        return STEP_COMPUTE;
    }
}

static enum step_kind kind_of_plain(const struct decoded *decoded) {
    const ZydisDecodedInstruction *instruction = &decoded->instruction;
    bool is_string = instruction->meta.category == ZYDIS_CATEGORY_STRINGOP &&
                     instruction->address_width == 64 &&
                     (instruction->attributes & ZYDIS_ATTRIB_HAS_SEGMENT_FS) == 0;
    bool is_word = instruction->operand_width == 64;
    // clang-format off
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_PUSH:
        return is_word ? STEP_PUSH : STEP_UNFOLLOWABLE;
    case ZYDIS_MNEMONIC_POP:
        return is_word && operand_of(&decoded->operands[0]).kind == OPERAND_REGISTER
                   ? STEP_POP : STEP_UNFOLLOWABLE;
    case ZYDIS_MNEMONIC_LEAVE:
        return is_word ? STEP_LEAVE : STEP_UNFOLLOWABLE;
    case ZYDIS_MNEMONIC_DIV: case ZYDIS_MNEMONIC_IDIV:
        return STEP_DIVIDE;
    case ZYDIS_MNEMONIC_MOVSD: // also the name of a move of a double
        return is_string ? STEP_COPY_STRING : kind_by_category(instruction);
    case ZYDIS_MNEMONIC_MOVSB: case ZYDIS_MNEMONIC_MOVSW: case ZYDIS_MNEMONIC_MOVSQ:
        return is_string ? STEP_COPY_STRING : STEP_UNFOLLOWABLE;
    case ZYDIS_MNEMONIC_STOSB: case ZYDIS_MNEMONIC_STOSW: case ZYDIS_MNEMONIC_STOSD:
    case ZYDIS_MNEMONIC_STOSQ:
        return is_string ? STEP_STORE_STRING : STEP_UNFOLLOWABLE;
    case ZYDIS_MNEMONIC_XSAVE: case ZYDIS_MNEMONIC_XSAVE64: case ZYDIS_MNEMONIC_XSAVEC:
    case ZYDIS_MNEMONIC_XSAVEC64: case ZYDIS_MNEMONIC_FXSAVE: case ZYDIS_MNEMONIC_FXSAVE64:
        return STEP_SAVE_VECTORS;
    case ZYDIS_MNEMONIC_XRSTOR: case ZYDIS_MNEMONIC_XRSTOR64: case ZYDIS_MNEMONIC_FXRSTOR:
    case ZYDIS_MNEMONIC_FXRSTOR64:
        return STEP_RESTORE_VECTORS;
    case ZYDIS_MNEMONIC_CPUID: case ZYDIS_MNEMONIC_RDTSC: case ZYDIS_MNEMONIC_RDTSCP:
    case ZYDIS_MNEMONIC_XGETBV:
        return STEP_UNTAINT;
    case ZYDIS_MNEMONIC_STD: case ZYDIS_MNEMONIC_XEND: case ZYDIS_MNEMONIC_XABORT:
    case ZYDIS_MNEMONIC_LDMXCSR: case ZYDIS_MNEMONIC_VLDMXCSR: case ZYDIS_MNEMONIC_FLDENV:
    case ZYDIS_MNEMONIC_CLFLUSH: case ZYDIS_MNEMONIC_XLAT:
        // clang-format on
        return STEP_UNFOLLOWABLE;
    default:
        return kind_by_category(instruction);
    }
}

static enum step_kind kind_of(const struct instruction *instruction,
                              const struct decoded *decoded) {
    switch (instruction->kind) {
    case INSTRUCTION_PLAIN:
        return kind_of_plain(decoded);
    case INSTRUCTION_JUMP:
    case INSTRUCTION_INDIRECT_JUMP:
        return STEP_JUMP;
    case INSTRUCTION_BRANCH:
        return STEP_BRANCH;
    case INSTRUCTION_SHORT_BRANCH:
        return decoded->instruction.mnemonic == ZYDIS_MNEMONIC_JRCXZ ? STEP_JUMP_IF_RCX_ZERO
                                                                     : STEP_UNFOLLOWABLE;
    case INSTRUCTION_CALL:
    case INSTRUCTION_INDIRECT_CALL:
        return STEP_CALL;
    case INSTRUCTION_RETURN:
        return STEP_RETURN;
    case INSTRUCTION_SYSTEM_CALL:
        return STEP_SYSTEM_CALL;
    default:
        return STEP_UNFOLLOWABLE;
    }
}

// Only the kinds that have a name may touch memory that they do not spell out.
static bool note_operands_in_memory(struct step *step, const struct instruction *instruction,
                                    const struct decoded *decoded) {
    bool is_generic = step->kind == STEP_COMPUTE || step->kind == STEP_UNTAINT;
    for (size_t index = 0; index < decoded->instruction.operand_count; index++) {
        const ZydisDecodedOperand *operand = &decoded->operands[index];
        if (operand->type != ZYDIS_OPERAND_TYPE_MEMORY)
            continue;
        if (operand->encoding == ZYDIS_OPERAND_ENCODING_MODRM_RM
                ? !note_memory(step, instruction, decoded, operand)
                : is_generic)
            return false;
    }
    return step->memory.size <= LARGEST_OPERAND || !is_generic;
}

static bool is_general_purpose(const ZydisDecodedInstruction *instruction) {
    // clang-format off
    switch (instruction->meta.isa_ext) {
    case ZYDIS_ISA_EXT_BASE: case ZYDIS_ISA_EXT_LONGMODE: case ZYDIS_ISA_EXT_BMI1:
    case ZYDIS_ISA_EXT_BMI2: case ZYDIS_ISA_EXT_CET:
        // clang-format on
        return true;
    default:
        return false;
    }
}

static void note_plain(struct step *step, const struct instruction *instruction,
                       const struct decoded *decoded) {
    ZydisInstructionCategory category = decoded->instruction.meta.category;
    const ZydisAccessedFlags *flags = decoded->instruction.cpu_flags;
    step->width = (uint8_t)(decoded->instruction.operand_width / 8);
    step->changes_flags = (flags->modified | flags->set_0 | flags->set_1 | flags->undefined) != 0;
    step->is_repeated = is_repeated(&decoded->instruction);
    step->has_condition = category == ZYDIS_CATEGORY_CMOV || category == ZYDIS_CATEGORY_SETCC;
    step->condition = decoded->instruction.opcode & 0xf;
    if (decoded->instruction.operand_count_visible != 0)
        step->operands[0] = operand_of(&decoded->operands[0]);
    if (instruction->kind != INSTRUCTION_PLAIN && step->operands[0].kind == OPERAND_CONSTANT)
        step->operands[0] = constant(instruction->target);
    step->arithmetic = arithmetic_of(decoded);
    if (step->arithmetic == ARITHMETIC_VECTOR_EQUALITY)
        note_compared_vectors(step, decoded);
    note_comparison(step, decoded);
    note_registers(step, decoded);
    step->uses_vector_state = step->cells != 0 || !is_general_purpose(&decoded->instruction);
}

void step_decode(const struct instruction *instruction, struct step *step) {
    uintptr_t unused = UINTPTR_MAX;
    *step = (struct step){.pc = instruction->pc,
                          .length = instruction->length,
                          .kind = STEP_UNFOLLOWABLE,
                          .treatment = host->treatment_of(instruction->pc, &unused),
                          .base = NO_REGISTER,
                          .reads = instruction->reads,
                          .writes = instruction->writes,
                          .cell_words = 2,
                          .reads_flags = instruction->reads_flags,
                          .overwrites_flags = instruction->overwrites_flags,
                          .may_switch_stacks = instruction->may_switch_stacks,
                          .skipped_stack = instruction->popped_bytes};
    memcpy(step->bytes, instruction->bytes, sizeof step->bytes);
    step->is_checked = treatment_checks(step->treatment, instruction);
    struct decoded decoded;
    if (instruction->kind == INSTRUCTION_CLIENT_REQUEST) {
        step->kind = STEP_CALL;
        step->operands[0] = constant((uintptr_t)host->client_request);
        step->skipped_stack = RED_ZONE;
    } else if (decode(instruction->bytes, instruction->length, &decoded)) {
        step->kind = kind_of(instruction, &decoded);
        note_plain(step, instruction, &decoded);
        if (step->kind != STEP_NOTHING && !note_operands_in_memory(step, instruction, &decoded))
            step->kind = STEP_UNFOLLOWABLE;
    }
    if (step->kind == STEP_CALL)
        step->base = RAX;
}
