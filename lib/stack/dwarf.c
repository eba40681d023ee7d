#include "stack/dwarf.h"

enum { EXPRESSION_DEPTH = 8 };

enum operation {
    OP_DEREF = 0x06,
    OP_CONST1U = 0x08,
    OP_CONST8S = 0x0f,
    OP_CONSTU = 0x10,
    OP_CONSTS = 0x11,
    OP_DROP = 0x13,
    OP_AND = 0x1a,
    OP_MINUS = 0x1c,
    OP_MUL = 0x1e,
    OP_PLUS = 0x22,
    OP_PLUS_UCONST = 0x23,
    OP_SHL = 0x24,
    OP_GE = 0x2a,
    OP_LIT0 = 0x30,
    OP_LIT31 = 0x4f,
    OP_BREG0 = 0x70,
};

uint64_t dwarf_fixed(const uint8_t **cursor, size_t size) {
    uint64_t value = 0;
    for (size_t index = 0; index < size; index++)
        value |= (uint64_t)(*cursor)[index] << 8 * index;
    *cursor += size;
    return value;
}

static int64_t extend_sign(uint64_t value, size_t bits) {
    return bits - 1 < 63 ? (int64_t)(value << (64 - bits)) >> (64 - bits) : (int64_t)value;
}

uint64_t dwarf_unsigned(const uint8_t **cursor) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift = (shift + 7) % 64) {
        uint8_t byte = *(*cursor)++;
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
}

int64_t dwarf_signed(const uint8_t **cursor) {
    const uint8_t *start = *cursor;
    uint64_t value = dwarf_unsigned(cursor);
    return extend_sign(value, 7 * (size_t)(*cursor - start));
}

static uint64_t read_constant(const uint8_t **cursor, size_t size, bool is_signed) {
    uint64_t value = dwarf_fixed(cursor, size);
    return is_signed ? (uint64_t)extend_sign(value, 8 * size) : value;
}

uintptr_t dwarf_encoded(const uint8_t **cursor, uint8_t encoding) {
    uintptr_t base = (encoding & 0x70) == 0x10 ? (uintptr_t)*cursor : 0;
    bool is_signed = (encoding & 8) != 0;
    unsigned format = encoding & 7;
    if (format == 1)
        return base + (is_signed ? (uint64_t)dwarf_signed(cursor) : dwarf_unsigned(cursor));
    return base + read_constant(cursor, format == 2 ? 2 : format == 3 ? 4 : 8, is_signed);
}

// False if the operation is not one that pushes a value.
static bool read_operand(uint8_t operation, const uint8_t **cursor,
                         const struct registers *registers, uintptr_t *value) {
    unsigned number = (unsigned)operation - OP_BREG0;
    if (number < REGISTER_COUNT && (registers->known >> number & 1) != 0)
        *value = registers->value[number] + (uintptr_t)dwarf_signed(cursor);
    else if (operation >= OP_LIT0 && operation <= OP_LIT31)
        *value = (uintptr_t)operation - OP_LIT0;
    else if (operation >= OP_CONST1U && operation <= OP_CONST8S)
        *value = read_constant(cursor, (size_t)1 << (operation - OP_CONST1U) / 2, operation & 1);
    else if (operation == OP_CONSTU || operation == OP_CONSTS)
        *value = operation == OP_CONSTU ? dwarf_unsigned(cursor) : (uintptr_t)dwarf_signed(cursor);
    else
        return false;
    return true;
}

static bool combine(uint8_t operation, uintptr_t *left, uintptr_t right) {
    switch (operation) {
    case OP_DROP:
        return true;
    case OP_AND:
        *left &= right;
        return true;
    case OP_MINUS:
        *left -= right;
        return true;
    case OP_MUL:
        *left *= right;
        return true;
    case OP_PLUS:
        *left += right;
        return true;
    case OP_SHL:
        *left <<= right % 64;
        return true;
    case OP_GE:
        *left = (intptr_t)*left >= (intptr_t)right;
        return true;
    default:
        return false;
    }
}

bool dwarf_evaluate(const uint8_t *expression, const struct registers *registers,
                    uintptr_t *value) {
    uintptr_t stack[EXPRESSION_DEPTH] = {*value};
    size_t top = 0;
    size_t length = dwarf_unsigned(&expression);
    for (const uint8_t *end = expression + length; expression < end;) {
        uint8_t operation = *expression++;
        if (operation == OP_DEREF)
            stack[top] = careful_load(stack[top]);
        else if (operation == OP_PLUS_UCONST)
            stack[top] += dwarf_unsigned(&expression);
        else if (top + 1 < EXPRESSION_DEPTH &&
                 read_operand(operation, &expression, registers, &stack[top + 1]))
            top++;
        else if (top > 0 && combine(operation, &stack[top - 1], stack[top]))
            top--;
        else
            return false;
    }
    *value = stack[top];
    return true;
}
