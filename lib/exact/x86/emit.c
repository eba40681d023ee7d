// Zydis's encoder searches its tables for each instruction, and a translation adds several to each
// of the program's. So these few forms are written directly; a test decodes them all with Zydis.
#include "exact/x86/emit.h"

#include "os/cpu.h"

#include <Zydis/Zydis.h>

enum opcode {
    OP_COMPARE = 0x39,
    OP_COMPARE_AL = 0x3c,
    OP_PUSH = 0x50,
    OP_SIGN_EXTEND_32 = 0x63,
    OP_ARITHMETIC_8 = 0x80,
    OP_ARITHMETIC = 0x81,
    OP_ARITHMETIC_SHORT = 0x83,
    OP_STORE = 0x89,
    OP_LOAD = 0x8b,
    OP_LOAD_ADDRESS = 0x8d,
    OP_NOP = 0x90,
    OP_FLAGS_FROM_AH = 0x9e,
    OP_FLAGS_TO_AH = 0x9f,
    OP_CONSTANT = 0xb8,
    OP_SHIFT = 0xc1,
    OP_RETURN = 0xc3,
    OP_STORE_CONSTANT = 0xc7,
    OP_SHIFT_BY_CL = 0xd3,
    OP_JUMP_IF_RCX_IS_ZERO = 0xe3,
    OP_CALL = 0xe8,
    OP_JUMP = 0xe9,
    OP_TEST_8 = 0xf6,
    OP_TEST = 0xf7,
    OP_INDIRECT = 0xff,
    OP_SYSTEM_CALL = 0x0f05,
    OP_BRANCH = 0x0f80,
    OP_SET_IF_OVERFLOW = 0x0f90,
    OP_ZERO_EXTEND_8 = 0x0fb6,
    OP_ZERO_EXTEND_16 = 0x0fb7,
};

// Some opcodes are completed by one of these, in the place of a register.
enum { DO_TEST = 0, DO_MOVE = 0, DO_AND = 4, DO_JUMP = 4, DO_SHIFT_RIGHT = 5, DO_COMPARE = 7 };

// The REX prefix, as far as the width needs one. A byte of rsi, say, needs an empty one.
enum width { NARROW = 0, BYTE_REGISTER = 0x40, WIDE = 0x48 };

enum { OPERAND_SIZE_PREFIX = 0x66 };
enum mode { NO_DISPLACEMENT, DISPLACEMENT_8, DISPLACEMENT_32, DIRECT };

static void put_8(struct code *code, unsigned value) {
    *code->next++ = (uint8_t)value;
}

static void put_32(struct code *code, uint32_t value) {
    *(jump_site *)code->next = (int32_t)value;
    code->next += sizeof value;
}

static void put_64(struct code *code, uint64_t value) {
    *(any_word *)code->next = value;
    code->next += sizeof value;
}

static unsigned high_bit(unsigned name) {
    return name >> 3 & 1;
}

static void put_opcode(struct code *code, enum width width, unsigned opcode, unsigned operand,
                       unsigned index, unsigned base) {
    unsigned extension = high_bit(operand) << 2 | high_bit(index) << 1 | high_bit(base);
    if (width != NARROW || extension != 0)
        put_8(code, BYTE_REGISTER | width | extension);
    if (opcode > UINT8_MAX)
        put_8(code, opcode >> 8);
    put_8(code, opcode);
}

// ModRM and SIB bytes have the same three fields.
static void put_fields(struct code *code, unsigned top, unsigned middle, unsigned bottom) {
    put_8(code, top << 6 | (middle & 7) << 3 | (bottom & 7));
}

static void with_register(struct code *code, enum width width, enum opcode opcode, unsigned operand,
                          enum general_register other) {
    put_opcode(code, width, opcode, operand, 0, other);
    put_fields(code, DIRECT, operand, other);
}

// In ModRM, rsp's number calls for a SIB byte. There it means no index, and rbp's means no base.
static void with_memory(struct code *code, enum width width, enum opcode opcode, unsigned operand,
                        struct address address) {
    bool has_base = address.base != NO_REGISTER;
    bool has_index = address.index != NO_REGISTER;
    unsigned base = has_base ? address.base : RBP;
    enum mode mode =
        address.displacement == (int8_t)address.displacement ? DISPLACEMENT_8 : DISPLACEMENT_32;
    if (!has_base || (address.displacement == 0 && base % 8 != RBP))
        mode = NO_DISPLACEMENT;

    if (address.segment != SEGMENT_NONE)
        put_8(code, address.segment);
    put_opcode(code, width, opcode, operand, address.index, base);
    if (has_base && !has_index && base % 8 != RSP) {
        put_fields(code, mode, operand, base);
    } else {
        put_fields(code, mode, operand, RSP);
        put_fields(code, has_index ? floor_log2(address.scale) : 0, has_index ? address.index : RSP,
                   base);
    }
    if (mode == DISPLACEMENT_8)
        put_8(code, (unsigned)address.displacement);
    else if (mode == DISPLACEMENT_32 || !has_base)
        put_32(code, (uint32_t)address.displacement);
}

void emit_bytes(struct code *code, const void *bytes, size_t length) {
    for (size_t index = 0; index < length; index++)
        put_8(code, ((const uint8_t *)bytes)[index]);
}

void emit_load(struct code *code, enum general_register to, struct address from) {
    with_memory(code, WIDE, OP_LOAD, to, from);
}

void emit_load_32(struct code *code, enum general_register to, struct address from) {
    with_memory(code, NARROW, OP_LOAD, to, from);
}

void emit_load_signed_32(struct code *code, enum general_register to, struct address from) {
    with_memory(code, WIDE, OP_SIGN_EXTEND_32, to, from);
}

void emit_load_8(struct code *code, enum general_register to, struct address from) {
    with_memory(code, NARROW, OP_ZERO_EXTEND_8, to, from);
}

void emit_store(struct code *code, struct address to, enum general_register from) {
    with_memory(code, WIDE, OP_STORE, from, to);
}

void emit_store_constant(struct code *code, struct address to, int32_t value) {
    with_memory(code, WIDE, OP_STORE_CONSTANT, DO_MOVE, to);
    put_32(code, (uint32_t)value);
}

// This one is rare, and has several encodings, so Zydis chooses.
void emit_store_vector(struct code *code, struct address to, unsigned number, size_t size) {
    ASSERT(to.segment == SEGMENT_GS && registers_in(to) == 0);
    size = larger(size, 16);
    ZydisRegisterClass class = size == 64   ? ZYDIS_REGCLASS_ZMM
                               : size == 32 ? ZYDIS_REGCLASS_YMM
                                            : ZYDIS_REGCLASS_XMM;
    ZydisEncoderRequest request = {.machine_mode = ZYDIS_MACHINE_MODE_LONG_64,
                                   .mnemonic = ZYDIS_MNEMONIC_VMOVUPS,
                                   .prefixes = ZYDIS_ATTRIB_HAS_SEGMENT_GS};
    ZydisEncoderOperand *operand = request.operands;
    *operand++ =
        (ZydisEncoderOperand){.type = ZYDIS_OPERAND_TYPE_MEMORY,
                              .mem = {.displacement = to.displacement, .size = (uint16_t)size}};
    if (size == 64 || number >= 16) // AVX-512, where k0 stands for no mask
        *operand++ =
            (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_REGISTER, .reg = {ZYDIS_REGISTER_K0, false}};
    *operand++ = (ZydisEncoderOperand){ZYDIS_OPERAND_TYPE_REGISTER,
                                       .reg = {ZydisRegisterEncode(class, (uint8_t)number), false}};
    request.operand_count = (uint8_t)(operand - request.operands);
    ZyanUSize length = ZYDIS_MAX_INSTRUCTION_LENGTH;
    __attribute__((unused)) ZyanStatus status =
        ZydisEncoderEncodeInstruction(&request, code->next, &length);
    ASSERT(ZYAN_SUCCESS(status));
    code->next += length;
}

void emit_load_address(struct code *code, enum general_register to, struct address address) {
    with_memory(code, WIDE, OP_LOAD_ADDRESS, to, address);
}

void emit_move(struct code *code, enum general_register to, enum general_register from) {
    with_register(code, WIDE, OP_LOAD, to, from);
}

void emit_move_16(struct code *code, enum general_register to, enum general_register from) {
    with_register(code, NARROW, OP_ZERO_EXTEND_16, to, from);
}

void emit_constant_64(struct code *code, enum general_register to, uint64_t value) {
    put_opcode(code, WIDE, OP_CONSTANT + to % 8, 0, 0, to);
    put_64(code, value);
}

void emit_constant(struct code *code, enum general_register to, uint64_t value) {
    if (value > UINT32_MAX) {
        emit_constant_64(code, to, value);
        return;
    }
    put_opcode(code, NARROW, OP_CONSTANT + to % 8, 0, 0, to);
    put_32(code, (uint32_t)value);
}

void emit_push(struct code *code, enum general_register from) {
    put_opcode(code, NARROW, OP_PUSH + from % 8, 0, 0, from);
}

static void without_operands(struct code *code, unsigned opcode) {
    put_opcode(code, NARROW, opcode, 0, 0, 0);
}

void emit_system_call(struct code *code) {
    without_operands(code, OP_SYSTEM_CALL);
}

void emit_shift_right(struct code *code, enum general_register value, uint8_t count) {
    with_register(code, WIDE, OP_SHIFT, DO_SHIFT_RIGHT, value);
    put_8(code, count);
}

void emit_shift_right_by_cl(struct code *code, enum general_register value) {
    with_register(code, WIDE, OP_SHIFT_BY_CL, DO_SHIFT_RIGHT, value);
}

void emit_and(struct code *code, enum general_register value, int8_t mask) {
    with_register(code, WIDE, OP_ARITHMETIC_SHORT, DO_AND, value);
    put_8(code, (uint8_t)mask);
}

void emit_test(struct code *code, enum general_register value, uint32_t mask) {
    if (mask <= UINT8_MAX) {
        with_register(code, value >= RSP ? BYTE_REGISTER : NARROW, OP_TEST_8, DO_TEST, value);
        put_8(code, mask);
    } else {
        with_register(code, NARROW, OP_TEST, DO_TEST, value);
        put_32(code, mask);
    }
}

void emit_test_memory(struct code *code, struct address value, uint32_t mask) {
    with_memory(code, NARROW, mask <= UINT8_MAX ? OP_TEST_8 : OP_TEST, DO_TEST, value);
    if (mask <= UINT8_MAX)
        put_8(code, mask);
    else
        put_32(code, mask);
}

void emit_compare(struct code *code, enum general_register left, enum general_register right) {
    with_register(code, WIDE, OP_COMPARE, right, left);
}

void emit_compare_memory_8(struct code *code, struct address left, uint8_t right) {
    with_memory(code, NARROW, OP_ARITHMETIC_8, DO_COMPARE, left);
    put_8(code, right);
}

void emit_compare_memory_32(struct code *code, struct address left, uint32_t right) {
    with_memory(code, NARROW, OP_ARITHMETIC, DO_COMPARE, left);
    put_32(code, right);
}

// ah gets all arithmetic flags but overflow, which goes to al.
void emit_flags_to_ax(struct code *code) {
    without_operands(code, OP_FLAGS_TO_AH);
    with_register(code, NARROW, OP_SET_IF_OVERFLOW, 0, RAX);
}

// Subtracting -127 from al overflows if al is 1, and not if it is 0.
void emit_flags_from_ax(struct code *code) {
    without_operands(code, OP_COMPARE_AL);
    put_8(code, (uint8_t)-INT8_MAX);
    without_operands(code, OP_FLAGS_FROM_AH);
}

uint64_t flags_with_ax(uint64_t flags, uint64_t ax) {
    return (flags & ~(uint64_t)(UINT8_MAX | FLAG_OVERFLOW)) | (ax >> 8 & UINT8_MAX) |
           ((ax & 1) != 0 ? FLAG_OVERFLOW : 0);
}

void jump_set_target(jump_site *site, const void *target) {
    *(volatile jump_site *)site = (int32_t)((intptr_t)target - (intptr_t)(site + 1));
}

uint8_t *jump_target(const jump_site *site) {
    return (uint8_t *)(site + 1) + *site;
}

static jump_site *with_target(struct code *code, unsigned opcode, const void *target) {
    without_operands(code, opcode);
    jump_site *site = (jump_site *)code->next;
    code->next += sizeof *site;
    jump_set_target(site, target);
    return site;
}

jump_site *emit_jump(struct code *code, const void *target) {
    return with_target(code, OP_JUMP, target);
}

jump_site *emit_branch(struct code *code, enum condition condition, const void *target) {
    return with_target(code, OP_BRANCH + condition, target);
}

jump_site *emit_call(struct code *code, const void *target) {
    return with_target(code, OP_CALL, target);
}

void emit_jump_to_register(struct code *code, enum general_register target) {
    with_register(code, NARROW, OP_INDIRECT, DO_JUMP, target);
}

void emit_jump_through(struct code *code, struct address target) {
    with_memory(code, NARROW, OP_INDIRECT, DO_JUMP, target);
}

// The target follows the jump. It is aligned, as the program may have set the flag that makes other
// loads fault.
void emit_far_jump(struct code *code, uintptr_t target) {
    without_operands(code, OP_INDIRECT);
    put_fields(code, NO_DISPLACEMENT, DO_JUMP, RBP);
    uint32_t padding = -((uintptr_t)code->next + sizeof padding) % sizeof target;
    put_32(code, padding);
    code->next += padding;
    put_64(code, target);
}

void emit_return(struct code *code) {
    without_operands(code, OP_RETURN);
}

void emit_padding_for_site(struct code *code, size_t distance) {
    size_t room = CACHE_LINE - ((uintptr_t)code->next + distance) % CACHE_LINE;
    if (room >= sizeof(jump_site))
        return;
    while (--room != 0)
        put_8(code, OPERAND_SIZE_PREFIX);
    without_operands(code, OP_NOP);
}

uint8_t *emit_jump_if_rcx_is_zero(struct code *code) {
    without_operands(code, OP_JUMP_IF_RCX_IS_ZERO);
    return code->next++;
}

void land_short_jump(const struct code *code, uint8_t *displacement) {
    ASSERT(code->next - (displacement + 1) <= INT8_MAX);
    *displacement = (uint8_t)(code->next - (displacement + 1));
}
