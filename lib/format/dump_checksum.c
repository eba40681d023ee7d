#include "format/dump.h"

enum { SLICES = 8 };

#define POLYNOMIAL 0xedb88320U

// The effect of a byte that is followed by 0 to 7 others, so that a word takes one step.
static uint32_t tables[SLICES][256];
static _Atomic bool has_tables;

static void make_tables(void) {
    for (uint32_t byte = 0; byte < 256; byte++) {
        uint32_t value = byte;
        for (int slice = 0; slice < SLICES; slice++) {
            for (int bit = 0; bit < 8; bit++)
                value = value >> 1 ^ ((value & 1) != 0 ? POLYNOMIAL : 0);
            tables[slice][byte] = value;
        }
    }
    has_tables = true;
}

uint32_t dump_checksum(uint32_t checksum, const void *bytes, size_t length) {
    if (!has_tables)
        make_tables();
    const uint8_t *next = bytes;
    uint32_t value = ~checksum;
    for (; length >= SLICES; length -= SLICES, next += SLICES) {
        uint64_t word = *(const any_word *)next ^ value;
        value = 0;
#pragma GCC unroll 8
        for (int slice = 0; slice < SLICES; slice++)
            value ^= tables[SLICES - 1 - slice][word >> 8 * slice & 0xff];
    }
    for (; length != 0; length--)
        value = value >> 8 ^ tables[0][(value ^ *next++) & 0xff];
    return ~value;
}
