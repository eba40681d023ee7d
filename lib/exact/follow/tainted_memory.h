// The taint of bytes in memory, for as long as one thread follows values. That includes the stack
// and global data, which have no shadow that could be kept up to date.
#pragma once

#include "exact/follow/taint.h"

enum { TAINTED_BYTE_LIMIT = 4096 };

struct tainted_byte {
    uintptr_t address;
    uintptr_t origin;
    uint32_t epoch; // it counts only if this is the present one
    uint8_t value;  // another thread or the kernel may change it
    uint8_t flips[VARIANT_COUNT];
};

// A byte has two places, by its low address bits, so that a copy never displaces its source.
struct tainted_memory {
    uint32_t epoch;
    size_t count;
    const uint64_t *stack_pointer; // the thread's
    uintptr_t lowest_on_stack;
    bool has_shared_bytes; // some may lie outside the stack
    struct tainted_byte bytes[TAINTED_BYTE_LIMIT][2];
};

// These two take a range that can be read, of at most 64 bytes. With `from_shadow`, unwritten bytes
// are tainted too. False if no byte is, and then `taint` is not set.
bool load_taint(struct tainted_memory *memory, struct range range, bool from_shadow,
                struct wide_taint *taint);

// After the store. Bytes that may be anything become unwritten, where the host allows.
void store_taint(struct tainted_memory *memory, struct range range, const struct wide_taint *taint);

// Taints the bytes as if they were the unwritten ones from `origin` on.
void taint_as_unwritten(struct tainted_memory *memory, struct range range, uintptr_t origin);

// The first tainted byte, or NULL.
const struct tainted_byte *first_tainted_byte(struct tainted_memory *memory, struct range range);

void forget_memory(struct tainted_memory *memory, struct range range);
void forget_memory_from(struct tainted_memory *memory, struct range origins);
void forget_all_memory(struct tainted_memory *memory);

// Any store outside the stack may hand memory over to another thread. What that one writes is not
// seen if it leaves the value as it was. So with threads, only the stack keeps its taint.
void forget_handed_over(struct tainted_memory *memory, struct range stored);

// Forgets the frames that a return has left.
void forget_dead_stack(struct tainted_memory *memory);
