// Shadow memory, for --exact. It has two planes, each with one bit for each byte of the address
// space:
//
//     alert   mark   the byte
//       0       0    may be used freely
//       1       0    is *unwritten*: it may be touched, but the program has not given it a value
//       1       1    is *marked*: the program must not touch it
//
// The alerts lie at a fixed offset, so that translated code finds one with a shift and a load. It
// looks at a mark only after an alert. Only the shadow of memory that is in use is mapped.
#pragma once

#include "base/basics.h"

enum { SHADOW_SHIFT = 3, BYTES_PER_SHADOW_BYTE = 1 << SHADOW_SHIFT, SHADOW_OFFSET = 0x7fc00000 };

// From an alert to its mark. It is 0 if no byte can be unwritten: then one plane serves as both.
extern size_t shadow_marks_distance INTERNAL;

// Set before a second thread starts. From then on, alerts are changed atomically.
extern bool shadow_is_shared INTERNAL;

static inline uint8_t *shadow_of(uintptr_t address) {
    return (uint8_t *)((address >> SHADOW_SHIFT) + SHADOW_OFFSET);
}

static inline bool shadow_has_unwritten(void) {
    return shadow_marks_distance != 0;
}

// From now on Heapward's own mappings are covered as they are made. False if there is no memory.
bool shadow_start(bool with_unwritten);

// Maps the range's alerts for reading, as far as that is possible.
void shadow_cover(struct range range);
bool shadow_is_covered(struct range range);

// Before any byte of the range is marked, or made unwritten. False if there is no memory.
bool shadow_make_writable(struct range range);

// Saves the page faults of setting the alerts, or the marks too, of a long range that is new.
void shadow_populate(struct range range, bool with_marks);

// The first address from this one on whose shadow is writable, or else one at or after `end`.
uintptr_t shadow_next_writable(uintptr_t address, uintptr_t end);

// Unmarks the whole granules, and gives their shadow back to the system.
void shadow_discard(struct range range);

// Whether the heap's shadow may come to need these addresses.
bool shadow_may_need(struct range range);

// The program has mapped memory of its own here, which may have replaced shadow memory.
void shadow_yield(struct range range);

// An unmarked byte counts as written. The range's shadow is writable.
void shadow_mark(struct range range);
void shadow_unmark(struct range range);

// The rest works on any range, and leaves marked bytes as they are.
void shadow_set_unwritten(struct range range);
void shadow_set_written(struct range range);

// Like memmove, for which bytes are unwritten.
void shadow_copy_unwritten(uintptr_t to, struct range from);

// Each returns the range's end if there is no such byte.
uintptr_t shadow_first_marked(struct range range);
uintptr_t shadow_last_marked(struct range range);
uintptr_t shadow_first_unwritten(struct range range);
uintptr_t shadow_first_written(struct range range); // or marked

// A bit for each byte of a range of at most 64, starting with the lowest.
uint64_t shadow_unwritten_bits(struct range range);
