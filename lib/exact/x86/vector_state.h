// The vector, mask and x87 registers in what XSAVE has stored.
#pragma once

#include "exact/x86/machine.h"

// False on the few processors that lack XSAVE or LAHF.
bool processor_is_supported(void);

// The little-endian element of `size` bytes at `index` in zmm `number`, with its sign extended.
int64_t vector_element(const struct machine *machine, unsigned number, size_t index, size_t size);

uint64_t mmx_register(const struct machine *machine, unsigned number);
uint64_t mask_register(const struct machine *machine, unsigned number);

// All of them in *cells* of 64 bytes: zmm0 to zmm31, the eight masks, and the x87 stack.
enum { MASK_CELL = 32, X87_CELL, CELL_COUNT = X87_CELL + 2, CELL_WORDS = 8 };
typedef uint64_t cell_set;

// The processor has the word.
uint64_t cell_word(const struct machine *machine, unsigned cell, size_t index);
void flip_cell_word(struct machine *machine, unsigned cell, size_t index, uint64_t bits);

void mask_floating_point_exceptions(struct machine *machine);
