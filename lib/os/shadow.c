// Maps shadow memory. Its contents are the business of shadow_bits.c.
#include "os/shadow.h"

#include "os/memory.h"
#include "os/system.h"

#include <stdatomic.h>
#include <sys/mman.h>

// Shadow memory is mapped by the unit, which is the shadow of this much.
#define UNIT (HUGE_PAGE * BYTES_PER_SHADOW_BYTE)
#define SHADOWED_SPACE ((uintptr_t)1 << 47)
#define PLANE_SIZE (SHADOWED_SPACE / BYTES_PER_SHADOW_BYTE)
#define HEAP_REACH ((uintptr_t)1 << 42) // from its first mapping, in either direction

enum { UNIT_COUNT = SHADOWED_SPACE / UNIT, CHECK_REACH = 64, MAPPING_TRIES = 1000 };

struct unit_set {
    _Atomic uint64_t words[UNIT_COUNT / 64];
};

size_t shadow_marks_distance;
bool shadow_is_shared;

static struct unit_set *covered;
static struct unit_set *writable;

static bool has_unit(const struct unit_set *set, size_t unit) {
    return unit < UNIT_COUNT && (set->words[unit / 64] >> unit % 64 & 1) != 0;
}

static void add_units(struct unit_set *set, size_t first, size_t end) {
    for (size_t unit = first; unit < end; unit++)
        set->words[unit / 64] |= UINT64_C(1) << unit % 64;
}

static struct range shadow_of_units(size_t first, size_t end) {
    return (struct range){(uintptr_t)shadow_of(first * UNIT), (uintptr_t)shadow_of(end * UNIT)};
}

static struct range marks_beside(struct range alerts) {
    return (struct range){alerts.start + shadow_marks_distance, alerts.end + shadow_marks_distance};
}

// A check reads a whole word of shadow memory.
static size_t end_unit(struct range range) {
    return smaller((smaller(range.end, SHADOWED_SPACE) + CHECK_REACH) / UNIT + 1, UNIT_COUNT);
}

void shadow_populate(struct range range, bool with_marks) {
    struct range alerts = pages_around(
        (struct range){(uintptr_t)shadow_of(range.start), (uintptr_t)shadow_of(range.end)});
    if (range_size(range) < 2 * page_size * BYTES_PER_SHADOW_BYTE)
        return;
    memory_populate(alerts);
    if (with_marks && shadow_has_unwritten())
        memory_populate(marks_beside(alerts));
}

// A unit that is not writable has no marks, and may be the program's own memory.
void shadow_discard(struct range range) {
    struct range shadow = {(uintptr_t)shadow_of(range.start), (uintptr_t)shadow_of(range.end)};
    for (size_t unit = range.start / UNIT; unit * UNIT < range.end; unit++) {
        if (!has_unit(writable, unit))
            continue;
        struct range alerts = range_overlap(shadow, shadow_of_units(unit, unit + 1));
        memory_discard(alerts);
        if (shadow_has_unwritten())
            memory_discard(marks_beside(alerts));
    }
}

bool shadow_start(bool with_unwritten) {
    static const struct mapping_listener listener = {shadow_cover, shadow_discard};
    shadow_marks_distance = with_unwritten ? PLANE_SIZE : 0;
    covered = memory_map_internal(sizeof *covered);
    writable = memory_map_internal(sizeof *writable);
    if (covered == NULL || writable == NULL)
        return false;
    mapping_listener = &listener;
    return true;
}

// A unit that the program's own memory is in the way of counts as covered. The checks then read
// that memory, which can only send them down their slow path.
static void cover_units(size_t first, size_t end) {
    if (memory_map_internal_at(shadow_of_units(first, end), PROT_READ)) {
        add_units(covered, first, end);
        return;
    }
    for (size_t unit = first; unit < end; unit++) {
        struct range shadow = shadow_of_units(unit, unit + 1);
        if (memory_map_internal_at(shadow, PROT_READ) || memory_is_readable(shadow.start))
            add_units(covered, unit, unit + 1);
    }
}

void shadow_cover(struct range range) {
    for (size_t unit = range.start / UNIT, end = end_unit(range); unit < end; unit++) {
        size_t first = unit;
        while (unit < end && !has_unit(covered, unit))
            unit++;
        if (unit != first)
            cover_units(first, unit);
    }
}

bool shadow_is_covered(struct range range) {
    return has_unit(covered, range.start / UNIT) && has_unit(covered, end_unit(range) - 1);
}

static bool is_all_ours(struct range shadow) {
    while (shadow.start < shadow.end && memory_owner(shadow.start) == OWNER_INTERNAL)
        shadow.start += GRANULE;
    return shadow.start >= shadow.end;
}

// Another thread may have mapped the unit, and not yet entered it as ours.
static bool wait_until_ours(struct range shadow) {
    for (int tries = 0; !is_all_ours(shadow); tries++) {
        if (tries == MAPPING_TRIES || !memory_is_readable(shadow.start))
            return false;
        system_sleep(MAPPING_TRIES * MAPPING_TRIES);
    }
    return true;
}

static bool open_unit(size_t unit) {
    struct range alerts = shadow_of_units(unit, unit + 1);
    struct range marks = marks_beside(alerts);
    if (shadow_has_unwritten() && !memory_map_internal_at(marks, PROT_READ | PROT_WRITE) &&
        !wait_until_ours(marks))
        return false;
    return wait_until_ours(alerts) && memory_allow_access(alerts);
}

// A check that finds an alert goes on to use whole words of both planes, which may reach into the
// unit on either side.
bool shadow_make_writable(struct range range) {
    if (range.end > SHADOWED_SPACE)
        return false;
    range.start -= smaller(range.start, CHECK_REACH);
    shadow_cover(range);
    for (size_t unit = range.start / UNIT; unit < end_unit(range); unit++) {
        if (has_unit(writable, unit))
            continue;
        if (!open_unit(unit))
            return false;
        add_units(writable, unit, unit + 1);
    }
    return true;
}

uintptr_t shadow_next_writable(uintptr_t address, uintptr_t end) {
    while (address < end && !has_unit(writable, address / UNIT))
        address = address < SHADOWED_SPACE ? align_up(address + 1, UNIT) : end;
    return address;
}

bool shadow_may_need(struct range range) {
    uintptr_t first_mapping = (uintptr_t)covered;
    struct range alerts = {(uintptr_t)shadow_of(first_mapping - HEAP_REACH),
                           (uintptr_t)shadow_of(first_mapping + HEAP_REACH)};
    return ranges_meet(range, alerts) || ranges_meet(range, marks_beside(alerts));
}

void shadow_yield(struct range range) {
    struct range alerts = shadow_of_units(0, UNIT_COUNT);
    range = range_overlap(range, (struct range){alerts.start, marks_beside(alerts).end});
    for (uintptr_t start = align_down(range.start, GRANULE); start < range.end; start += GRANULE) {
        if (memory_owner(start) == OWNER_INTERNAL)
            memory_set_owner((struct range){start, start + GRANULE}, OWNER_PROGRAM);
    }
}
