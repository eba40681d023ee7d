// The variable-length numbers that dumps and traces are made of: unsigned LEB128.
#pragma once

#include "base/basics.h"

enum { NUMBER_SIZE_LIMIT = 10 };

// Seven bits a byte, lowest first. Returns where the next one goes.
static inline uint8_t *number_encode(uint8_t *out, uint64_t number) {
    for (; number >= 0x80; number >>= 7)
        *out++ = (uint8_t)(number | 0x80);
    *out++ = (uint8_t)number;
    return out;
}

// Makes a small difference of either sign a small number, and back.
static inline uint64_t zigzag(uint64_t difference) {
    return difference << 1 ^ (0 - (difference >> 63));
}

static inline uint64_t unzigzag(uint64_t number) {
    return number >> 1 ^ (0 - (number & 1));
}
