#include "exact/follow/tainted_memory.h"

#include "exact/translate/host.h"
#include "os/cpu.h"
#include "os/memory.h"
#include "os/shadow.h"

// An address this far above the stack pointer may be on the stack.
#define STACK_REACH (256 * KIB)

static struct tainted_byte *find(struct tainted_memory *memory, uintptr_t address) {
    struct tainted_byte *places = memory->bytes[address % TAINTED_BYTE_LIMIT];
    for (struct tainted_byte *byte = places; byte != places + 2; byte++) {
        if (byte->address == address && byte->epoch == memory->epoch)
            return byte;
    }
    return NULL;
}

static void drop(struct tainted_memory *memory, struct tainted_byte *byte) {
    byte->epoch = memory->epoch - 1;
    memory->count--;
}

static bool may_be_on_stack(const struct tainted_memory *memory, uintptr_t address) {
    return address - (*memory->stack_pointer - RED_ZONE) < STACK_REACH;
}

static void add(struct tainted_memory *memory, struct tainted_byte byte) {
    struct tainted_byte *places = memory->bytes[byte.address % TAINTED_BYTE_LIMIT];
    struct tainted_byte *slot = find(memory, byte.address);
    if (slot == NULL)
        slot = &places[places[0].epoch == memory->epoch];
    memory->count += slot->epoch != memory->epoch;
    *slot = byte;
    slot->epoch = memory->epoch;
    if (may_be_on_stack(memory, byte.address))
        memory->lowest_on_stack = smaller(memory->lowest_on_stack, byte.address);
    else
        memory->has_shared_bytes = true;
}

// The third variant is a large positive number, as an integer and as a float. It differs from
// place to place, so that two unwritten fields are not equal, but not from run to run.
static struct tainted_byte unwritten_byte(uintptr_t address, uintptr_t origin) {
    uint8_t value = byte_at(address);
    uint8_t positive = (uint8_t)(0x41 + (scramble(origin % page_size) >> 32) % 0x3e);
    return (struct tainted_byte){address, origin, .value = value,
                                 .flips = {value, (uint8_t)~value, value ^ positive}};
}

static bool may_be_anything(const struct tainted_byte *byte) {
    return byte->flips[VARIANT_ZEROS] == byte->value &&
           (byte->flips[VARIANT_ONES] ^ byte->value) == UINT8_MAX;
}

static void put_byte(struct wide_taint *taint, size_t offset, const struct tainted_byte *byte) {
    struct taint *word = &taint->words[offset / 8];
    if (!is_tainted(word))
        word->origin = byte->origin;
    for (size_t variant = 0; variant < VARIANT_COUNT; variant++)
        word->flips[variant] |= (uint64_t)byte->flips[variant] << offset % 8 * 8;
}

// Its origin is 0 if it is not tainted.
static struct tainted_byte take_byte(const struct wide_taint *taint, uintptr_t start,
                                     size_t offset) {
    const struct taint *word = &taint->words[offset / 8];
    size_t shift = offset % 8 * 8;
    if ((uint8_t)(tainted_bits(word) >> shift) == 0)
        return (struct tainted_byte){0};
    size_t lowest = (size_t)__builtin_ctzll(tainted_bits(word)) / 8;
    struct tainted_byte byte = {start + offset, word->origin + offset % 8 - lowest,
                                .value = byte_at(start + offset)};
    for (size_t variant = 0; variant < VARIANT_COUNT; variant++)
        byte.flips[variant] = (uint8_t)(word->flips[variant] >> shift);
    return byte;
}

const struct tainted_byte *first_tainted_byte(struct tainted_memory *memory, struct range range) {
    const struct tainted_byte *first = NULL;
    range.end = range.start + smaller(range_size(range), TAINTED_BYTE_LIMIT);
    for (uintptr_t address = range.start; memory->count != 0 && address < range.end; address++) {
        const struct tainted_byte *byte = find(memory, address);
        if (byte != NULL && !(careful_touch(address) && byte->value == byte_at(address))) {
            forget_all_memory(memory);
            return NULL;
        }
        first = first != NULL ? first : byte;
    }
    return first;
}

bool load_taint(struct tainted_memory *memory, struct range range, bool from_shadow,
                struct wide_taint *taint) {
    uint64_t unwritten = from_shadow ? shadow_unwritten_bits(range) : 0;
    if (unwritten != 0 && host->following->first_unwritten(range) == range.end)
        unwritten = 0;
    if (first_tainted_byte(memory, range) == NULL && unwritten == 0)
        return false;
    *taint = (struct wide_taint){0};
    for (size_t offset = 0; offset < range_size(range); offset++) {
        uintptr_t address = range.start + offset;
        const struct tainted_byte *byte = find(memory, address);
        if (byte != NULL) {
            put_byte(taint, offset, byte);
        } else if ((unwritten >> offset & 1) != 0) {
            struct tainted_byte fresh = unwritten_byte(address, address);
            put_byte(taint, offset, &fresh);
        }
    }
    return true;
}

// How many bytes from `offset` on may be anything, like the consecutive unwritten ones behind them.
static size_t loose_length(const struct wide_taint *taint, struct range range, size_t offset) {
    uintptr_t origin = take_byte(taint, range.start, offset).origin;
    size_t length = 0;
    for (; offset + length < range_size(range); length++) {
        struct tainted_byte byte = take_byte(taint, range.start, offset + length);
        if (byte.origin != origin + length || !may_be_anything(&byte))
            break;
    }
    return length;
}

void store_taint(struct tainted_memory *memory, struct range range,
                 const struct wide_taint *taint) {
    forget_memory(memory, range);
    for (size_t offset = 0; offset < range_size(range); offset++) {
        struct tainted_byte byte = take_byte(taint, range.start, offset);
        if (byte.origin == 0)
            continue;
        size_t length =
            may_be_on_stack(memory, byte.address) ? 0 : loose_length(taint, range, offset);
        struct range copy = {byte.address, byte.address + length};
        if (length != 0 && host->following->note_store(copy, byte.origin))
            offset += length - 1;
        else
            add(memory, byte);
    }
}

void taint_as_unwritten(struct tainted_memory *memory, struct range range, uintptr_t origin) {
    for (size_t offset = 0; offset < smaller(range_size(range), TAINTED_BYTE_LIMIT); offset++)
        add(memory, unwritten_byte(range.start + offset, origin + offset));
}

static void forget_each(struct tainted_memory *memory, struct range range, bool by_origin) {
    for (size_t index = 0; index / 2 < TAINTED_BYTE_LIMIT && memory->count != 0; index++) {
        struct tainted_byte *byte = &memory->bytes[index / 2][index % 2];
        if (byte->epoch == memory->epoch &&
            range_holds(range, by_origin ? byte->origin : byte->address))
            drop(memory, byte);
    }
}

void forget_memory(struct tainted_memory *memory, struct range range) {
    if (range_size(range) > TAINTED_BYTE_LIMIT) {
        forget_each(memory, range, false);
        return;
    }
    for (uintptr_t address = range.start; memory->count != 0 && address < range.end; address++) {
        struct tainted_byte *byte = find(memory, address);
        if (byte != NULL)
            drop(memory, byte);
    }
}

void forget_memory_from(struct tainted_memory *memory, struct range origins) {
    forget_each(memory, origins, true);
}

void forget_all_memory(struct tainted_memory *memory) {
    memory->epoch++;
    memory->count = 0;
    memory->lowest_on_stack = UINTPTR_MAX;
    memory->has_shared_bytes = false;
}

void forget_handed_over(struct tainted_memory *memory, struct range stored) {
    if (!shadow_is_shared || !memory->has_shared_bytes || range_size(stored) == 0 ||
        may_be_on_stack(memory, stored.start))
        return;
    uintptr_t stack = *memory->stack_pointer - RED_ZONE;
    forget_each(memory, (struct range){0, stack}, false);
    forget_each(memory, (struct range){stack + STACK_REACH, UINTPTR_MAX}, false);
    memory->has_shared_bytes = false;
}

void forget_dead_stack(struct tainted_memory *memory) {
    struct range dead = {memory->lowest_on_stack, *memory->stack_pointer};
    if (range_size(dead) < STACK_REACH)
        forget_memory(memory, dead);
    memory->lowest_on_stack = larger(dead.start, dead.end);
}
