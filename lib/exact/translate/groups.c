#include "exact/translate/groups.h"

#include "os/shadow.h"

enum { MEMBER_LIMIT = 32, SPAN_LIMIT = 32 };

struct members {
    bool are_fields;
    size_t count;
    const struct fixed_access *accesses[MEMBER_LIMIT];
};

static size_t natural_alignment(const struct fixed_access *access) {
    return smaller((size_t)1 << floor_log2(access->size), BYTES_PER_SHADOW_BYTE);
}

// An aligned load that starts on a good byte is no finding, so its first byte decides.
static void add_to_look(struct look *look, const struct fixed_access *access, size_t offset) {
    uint32_t bytes = (uint32_t)(((UINT64_C(1) << access->size) - 1) << offset);
    bool is_aligned_load = access->is_whole_load && is_power_of_two(access->size) &&
                           access->size >= NARROWEST_PARTIAL_LOAD &&
                           access->size <= look->alignment_mask + 1 && offset % access->size == 0;
    look->touched |= bytes;
    look->deciding |= is_aligned_load && host->allows_partial_loads ? 1U << offset : bytes;
    look->noticed |= access->is_read ? bytes & ~look->stored : 0;
    look->stored |= access->is_write ? bytes : 0;
}

// False if the members lie too far apart for one look at shadow memory.
static bool lay_out(const struct members *members, struct group *group) {
    const struct fixed_access *widest = members->accesses[0];
    int64_t lowest = widest->address.displacement;
    for (size_t index = 1; index < members->count; index++) {
        const struct fixed_access *access = members->accesses[index];
        widest = natural_alignment(access) > natural_alignment(widest) ? access : widest;
        lowest = access->address.displacement < lowest ? access->address.displacement : lowest;
    }
    size_t alignment = members->are_fields ? BYTES_PER_SHADOW_BYTE : natural_alignment(widest);
    int64_t aligned = members->are_fields ? 0 : widest->address.displacement;
    int64_t start = aligned - (int64_t)align_up((size_t)(aligned - lowest), alignment);

    bool is_lone_vector =
        members->count == 1 && is_power_of_two(widest->size) && widest->size > alignment;
    struct look look = {.alignment_mask =
                            (is_lone_vector ? widest->size : (uint32_t)alignment) - 1};
    for (size_t index = 0; index < members->count; index++) {
        const struct fixed_access *access = members->accesses[index];
        size_t offset = (size_t)(access->address.displacement - start);
        if (offset + access->size > SPAN_LIMIT)
            return false;
        add_to_look(&look, access, offset);
    }
    uint64_t shadow_bits = 0;
    for (size_t place = 0; place < BYTES_PER_SHADOW_BYTE; place += alignment)
        shadow_bits |= (uint64_t)look.touched << place;
    if (shadow_bits > UINT32_MAX)
        return false;
    *group = (struct group){widest->address, alignment, look, (uint32_t)shadow_bits};
    group->start.displacement = (int32_t)start;
    return true;
}

static bool try_to_add(struct members *members, const struct fixed_access *access,
                       struct group *group) {
    struct address address = access->address;
    if (members->count == MEMBER_LIMIT || address.base != group->start.base ||
        address.index != group->start.index || address.scale != group->start.scale)
        return false;
    members->accesses[members->count++] = access;
    if (lay_out(members, group))
        return true;
    members->count--;
    return false;
}

static bool is_word_from(const struct fixed_access *access, enum general_register base) {
    return access->address.base == base && access->address.index == NO_REGISTER &&
           access->size == BYTES_PER_SHADOW_BYTE &&
           access->address.displacement % access->size == 0;
}

// A small field often shares its shadow byte with padding, which is never written. If the trace
// also takes words from the same register, that points to an aligned structure. Then the field's
// place in the byte is known, and only its own alerts need to be tested.
static bool is_small_field(const struct trace *trace, const struct fixed_access *access) {
    if (access->size >= BYTES_PER_SHADOW_BYTE || access->address.index != NO_REGISTER ||
        access->address.displacement == 0)
        return false;
    for (size_t index = 0; index < trace->count; index++) {
        const struct instruction *other = &trace->instructions[index];
        if (other->access_count != 0 && is_word_from(other->accesses, access->address.base))
            return true;
    }
    return false;
}

struct group group_from(const struct trace *trace, size_t index, size_t access, coverage covered) {
    const struct fixed_access *first = &trace->instructions[index].accesses[access];
    struct members members = {is_small_field(trace, first), 1, {first}};
    struct group group = {0};
    covered[index][access] = lay_out(&members, &group);
    ASSERT(covered[index][access]);
    for (size_t end = end_of_basic_block(trace, index); index < end; index++) {
        const struct instruction *instruction = &trace->instructions[index];
        bool may_join = instruction->shape == SHAPE_FIXED && needs_check(trace, instruction);
        for (size_t other = 0; may_join && other < instruction->access_count; other++) {
            if (!covered[index][other])
                covered[index][other] = try_to_add(&members, &instruction->accesses[other], &group);
        }
        if ((instruction->writes & registers_in(group.start)) != 0)
            break;
    }
    return group;
}
