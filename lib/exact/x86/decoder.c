#include "exact/x86/decoder.h"

static ZydisDecoder decoder;

bool decoder_start(void) {
    return ZYDIS_VERSION_MAJOR(ZydisGetVersion()) == ZYDIS_VERSION_MAJOR(ZYDIS_VERSION) &&
           ZYDIS_VERSION_MINOR(ZydisGetVersion()) == ZYDIS_VERSION_MINOR(ZYDIS_VERSION) &&
           ZYAN_SUCCESS(
               ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64));
}

bool decode(const void *bytes, size_t length, struct decoded *decoded) {
    ZydisDecodedInstruction *instruction = &decoded->instruction;
    return ZYAN_SUCCESS(ZydisDecoderDecodeInstruction(&decoder, &decoded->context, bytes, length,
                                                      instruction)) &&
           ZYAN_SUCCESS(ZydisDecoderDecodeOperands(&decoder, &decoded->context, instruction,
                                                   decoded->operands, instruction->operand_count));
}

enum general_register general_register_of(ZydisRegister name) {
    // The 16-, 32- and 64-bit names follow each other, each in the order of their numbers.
    _Static_assert(ZYDIS_REGISTER_R15 - ZYDIS_REGISTER_AX + 1 == 3 * GENERAL_REGISTER_COUNT, "");
    if (name >= ZYDIS_REGISTER_AL && name <= ZYDIS_REGISTER_R15B)
        name = ZydisRegisterGetLargestEnclosing(ZYDIS_MACHINE_MODE_LONG_64, name);
    if (name < ZYDIS_REGISTER_AX || name > ZYDIS_REGISTER_R15)
        return NO_REGISTER;
    return (name - ZYDIS_REGISTER_AX) % GENERAL_REGISTER_COUNT;
}

static bool only_hints_at_memory(const ZydisDecodedInstruction *instruction) {
    switch (instruction->meta.category) {
    case ZYDIS_CATEGORY_NOP:
    case ZYDIS_CATEGORY_WIDENOP:
    case ZYDIS_CATEGORY_PREFETCH:
    case ZYDIS_CATEGORY_PREFETCHWT1:
    case ZYDIS_CATEGORY_CLDEMOTE:
    case ZYDIS_CATEGORY_CLFLUSHOPT:
    case ZYDIS_CATEGORY_CLWB:
    case ZYDIS_CATEGORY_MPX:
        return true;
    default:
        return instruction->mnemonic == ZYDIS_MNEMONIC_CLFLUSH ||
               instruction->meta.isa_set == ZYDIS_ISA_SET_AVX512PF_512;
    }
}

bool is_memory_access(const struct decoded *decoded, const ZydisDecodedOperand *operand) {
    return operand->type == ZYDIS_OPERAND_TYPE_MEMORY &&
           (operand->mem.type == ZYDIS_MEMOP_TYPE_MEM ||
            operand->mem.type == ZYDIS_MEMOP_TYPE_VSIB) &&
           operand->size != 0 && !only_hints_at_memory(&decoded->instruction);
}

// The lowest bit of the opcode is set in those with 64-bit indices.
struct vector_index vector_index_of(const struct decoded *decoded,
                                    const ZydisDecodedOperand *operand) {
    struct vector_index index = {.number = (uint8_t)ZydisRegisterGetId(operand->mem.index),
                                 .size = (decoded->instruction.opcode & 1) != 0 ? 8 : 4,
                                 .element_size = decoded->context.vector_unified.W ? 8 : 4};
    index.lanes = (uint8_t)(decoded->instruction.avx.vector_length / 8U /
                            larger(index.size, index.element_size));
    return index;
}

bool indexes_bit_string(const struct decoded *decoded) {
    ZydisMnemonic mnemonic = decoded->instruction.mnemonic;
    return (mnemonic == ZYDIS_MNEMONIC_BT || mnemonic == ZYDIS_MNEMONIC_BTS ||
            mnemonic == ZYDIS_MNEMONIC_BTR || mnemonic == ZYDIS_MNEMONIC_BTC) &&
           decoded->operands[0].type == ZYDIS_OPERAND_TYPE_MEMORY &&
           decoded->operands[1].type == ZYDIS_OPERAND_TYPE_REGISTER;
}

struct address address_of_operand(const ZydisDecodedOperand *operand) {
    struct address address = address_indexed(
        general_register_of(operand->mem.base), general_register_of(operand->mem.index),
        larger(operand->mem.scale, 1), (int32_t)operand->mem.disp.value);
    address.segment = operand->mem.segment == ZYDIS_REGISTER_FS ? SEGMENT_FS : SEGMENT_NONE;
    return address;
}
