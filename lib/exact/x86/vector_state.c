#include "exact/x86/vector_state.h"

#include <cpuid.h>
#include <string.h>
#include <sys/platform/x86.h>

enum component { X87, XMM, YMM_HIGH_HALVES, MASKS = 5, ZMM_HIGH_HALVES, ZMM_16_TO_31, COMPONENTS };

enum { CONTROL_WORD = 0, STATUS_WORD = 2, X87_SLOT = 16, HEADER = 512, XSAVE_LEAF = 0xd };

static unsigned offsets[COMPONENTS] = {[X87] = 32, [XMM] = 160};

bool processor_is_supported(void) {
    return CPU_FEATURE_ACTIVE(XSAVE) && CPU_FEATURE_PRESENT(LAHF64_SAHF64);
}

// Asked only when needed, since cpuid is slow in a virtual machine.
static size_t offset_of(enum component component) {
    unsigned unused = 0;
    if (offsets[component] == 0)
        __get_cpuid_count(XSAVE_LEAF, component, &unused, &offsets[component], &unused, &unused);
    return offsets[component];
}

// A component that is all zero is not stored.
static bool is_stored(const struct machine *machine, enum component component) {
    return (machine->vector_state[HEADER] >> component & 1) != 0;
}

struct place {
    enum component component;
    size_t offset;
};

static uint64_t word_at(const struct machine *machine, struct place place) {
    if (!is_stored(machine, place.component))
        return 0;
    return *(const any_word *)(machine->vector_state + offset_of(place.component) + place.offset);
}

static struct place place_of(size_t cell, size_t offset) {
    if (cell >= X87_CELL)
        return (struct place){X87, (cell - X87_CELL) * 64 + offset};
    if (cell == MASK_CELL)
        return (struct place){MASKS, offset};
    if (cell >= 16)
        return (struct place){ZMM_16_TO_31, (cell - 16) * 64 + offset};
    if (offset >= 32)
        return (struct place){ZMM_HIGH_HALVES, cell * 32 + offset - 32};
    return (struct place){offset >= 16 ? YMM_HIGH_HALVES : XMM, cell * 16 + offset % 16};
}

uint64_t cell_word(const struct machine *machine, unsigned cell, size_t index) {
    return word_at(machine, place_of(cell, index * sizeof(uint64_t)));
}

void flip_cell_word(struct machine *machine, unsigned cell, size_t index, uint64_t bits) {
    static const uint16_t sizes[COMPONENTS] = {[XMM] = 256,
                                               [YMM_HIGH_HALVES] = 256,
                                               [MASKS] = 64,
                                               [ZMM_HIGH_HALVES] = 512,
                                               [ZMM_16_TO_31] = 1024};
    struct place place = place_of(cell, index * sizeof bits);
    uint8_t *start = machine->vector_state + offset_of(place.component);
    if (!is_stored(machine, place.component) && place.component != X87) {
        memset(start, 0, sizes[place.component]);
        machine->vector_state[HEADER] |= (uint8_t)(1 << place.component);
    }
    *(any_word *)(start + place.offset) ^= bits;
}

void mask_floating_point_exceptions(struct machine *machine) {
    enum { X87_MASKS = 0x3f, X87_PENDING = 0x80, MXCSR = 24, SSE_MASKS = 0x1f80 };
    machine->vector_state[CONTROL_WORD] |= X87_MASKS;
    machine->vector_state[STATUS_WORD] &= (uint8_t)~X87_PENDING;
    *(any_word *)(machine->vector_state + MXCSR) |= SSE_MASKS;
}

int64_t vector_element(const struct machine *machine, unsigned number, size_t index, size_t size) {
    size_t offset = index * size;
    uint64_t word = cell_word(machine, number, offset / sizeof word);
    return (int64_t)(word << (64 - 8 * (offset % 8 + size))) >> (64 - 8 * size);
}

// They are stored from the top of the x87 stack.
uint64_t mmx_register(const struct machine *machine, unsigned number) {
    unsigned top = machine->vector_state[STATUS_WORD + 1] >> 3 & 7;
    return word_at(machine, (struct place){X87, (number - top) % 8 * X87_SLOT});
}

uint64_t mask_register(const struct machine *machine, unsigned number) {
    return cell_word(machine, MASK_CELL, number);
}
