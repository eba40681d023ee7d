// What the checked libc calls have in common: comparing what a call will touch with its blocks.
#pragma once

#include "block/lookup/heap_room.h"
#include "block/lookup/lookup.h"
#include "block/unwritten/unwritten.h"

// One call under check. One bad call is one finding, so only its first offence is reported.
struct check {
    const char *name; // the function's, a string constant
    bool has_offended;
    bool is_system_call; // seen by --exact as it is made
};

// Each reports, unless the library itself is the caller. What the call goes on to do to the block
// is no new finding.
void report_access(struct check call, const void *start, size_t length, enum access access);
void report_overlap(const char *name, const void *to, const void *from, size_t length);

// For a finding about unwritten bytes in the range, all of which count as written from then on.
// Otherwise glibc's next call on them would be a second finding.
void report_unwritten(const char *name, struct finding_entry *finding, struct range range);
void report_if_examined(struct check *call, const void *start, size_t length, enum value_use use);

ALWAYS_INLINE bool in_heap(const void *pointer) {
    return may_be_in_block((uintptr_t)pointer);
}

// In place of in_heap() for the commonest calls. Most of them fit their blocks, and so need no
// more.
ALWAYS_INLINE bool needs_closer_look(const void *start, size_t length) {
    uintptr_t owner = memory_owner((uintptr_t)start);
    if (owner <= OWNER_INTERNAL)
        return false;
    return UNLIKELY(pools_exist || shadow_has_unwritten() ||
                    length > heap_room_inline((uintptr_t)start, owner));
}

// `width` is the size of an element, here and everywhere: 1, or that of a wchar_t.
ALWAYS_INLINE size_t bytes_of(size_t count, size_t width) {
    return count > SIZE_MAX / width ? SIZE_MAX : count * width;
}

ALWAYS_INLINE size_t distance_between(const void *first, const void *second) {
    return first < second ? (uintptr_t)second - (uintptr_t)first
                          : (uintptr_t)first - (uintptr_t)second;
}

// For bytes that the call decides by, all within one block.
ALWAYS_INLINE void check_examined(struct check *call, const void *start, size_t length) {
    if (UNLIKELY(shadow_has_unwritten()))
        report_if_examined(call, start, length, VALUE_EXAMINED);
}

ALWAYS_INLINE void offend(struct check *call, const void *start, size_t length,
                          enum access access) {
    report_access(*call, start, length, access);
    call->has_offended = true;
}

// For a call that goes on beyond the `room` elements that there are, nobody knows how far.
ALWAYS_INLINE void run_off(struct check *call, const void *start, size_t room, size_t width,
                           enum access access) {
    if (access == ACCESS_READ) // the fill has no terminator, but that is our doing
        check_examined(call, start, room * width);
    offend(call, start, (room + 1) * width, access);
}

ALWAYS_INLINE void check_bounds(struct check *call, const void *start, size_t length,
                                enum access access) {
    if (UNLIKELY(length > room_within(start, length)))
        offend(call, start, length, access);
}

// For what the library or a string routine writes into the program's memory, unseen by --exact.
void note_write(const void *start, size_t length);

// What the call may write counts as written.
ALWAYS_INLINE void check_access(struct check *call, const void *start, size_t length,
                                enum access access) {
    check_bounds(call, start, length, access);
    if (access == ACCESS_WRITE && UNLIKELY(shadow_has_unwritten()))
        note_write(start, length);
}

ALWAYS_INLINE void check_read(struct check *call, const void *start, size_t length) {
    check_access(call, start, length, ACCESS_READ);
}

ALWAYS_INLINE void check_write(struct check *call, const void *start, size_t length) {
    check_access(call, start, length, ACCESS_WRITE);
}

// Compilers emit copies of an object onto itself, so those pass.
ALWAYS_INLINE void check_overlap(struct check *call, const void *to, size_t written,
                                 const void *from, size_t read) {
    bool overlaps = distance_between(to, from) < (to < from ? written : read);
    if (UNLIKELY(overlaps) && to != from && read != 0 && !call->has_offended)
        report_overlap(call->name, to, from, written);
}
