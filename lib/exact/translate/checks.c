#include "exact/translate/checks.h"

#include "exact/translate/loan.h"
#include "os/cpu.h"
#include "os/shadow.h"

// Reading the direction flag is slow, and few programs ever set it.
static bool strings_may_run_backwards;

bool checks_note_direction(const struct trace *trace) {
    bool was_known = strings_may_run_backwards;
    for (const struct instruction *instruction = trace->instructions;
         instruction < trace->instructions + trace->count; instruction++)
        strings_may_run_backwards |=
            instruction->sets_direction_flag && needs_check(trace, instruction);
    return strings_may_run_backwards && !was_known;
}

static struct address shadow_at(enum general_register index) {
    return address_from(index, SHADOW_OFFSET);
}

static void emit_failure(const struct loan *loan) {
    emit_giving_back(&cold, loan);
    emit_exit(EXIT_TO_EXAMINE, loan->pc);
}

// While rax holds the flags, the program's rax is in the thread's state.
static void emit_address_to_rcx(const struct loan *loan, enum general_register scratch,
                                struct address address) {
    if (loan->holds_flags && (registers_in(address) & set_of(RAX)) != 0) {
        emit_load(&cold.code, scratch, saved_register(RAX));
        address.base = address.base == RAX ? (uint8_t)scratch : address.base;
        address.index = address.index == RAX ? (uint8_t)scratch : address.index;
    }
    emit_load_address(&cold.code, RCX, address);
}

// Loads the shadow memory for the address in rcx.
static void emit_shadow_word(struct area *area, enum general_register bits) {
    emit_move(&area->code, bits, RCX);
    emit_shift_right(&area->code, bits, SHADOW_SHIFT);
    emit_load(&area->code, bits, shadow_at(bits));
}

// Makes the lowest bit that of the address itself.
static void emit_shift_to_address(struct area *area, enum general_register bits) {
    emit_and(&area->code, RCX, BYTES_PER_SHADOW_BYTE - 1);
    emit_shift_right_by_cl(&area->code, bits);
}

// The address is in the thread's state.
static void emit_third_look(const struct loan *loan, struct look wanted, const uint8_t *if_passed) {
    struct look *look = cache_allocate(sizeof *look);
    emit_store_constant(&cold.code, IN_STATE(look), low_address(look));
    emit_jump_through(&cold.code, IN_STATE(third_look));
    *look = wanted;
    look->if_passed = (uint32_t)low_address(if_passed);
    look->if_failed = (uint32_t)low_address(cold.code.next);
    emit_failure(loan);
}

// For a group that is not aligned, or has an alert nearby: tests exactly its bytes.
static void emit_second_look(const struct loan *loan, enum general_register bits,
                             const struct group *group, const uint8_t *if_clear) {
    mark_loan(&cold, loan, 0);
    emit_save(&cold, set_of(RCX));
    mark_loan(&cold, loan, set_of(RCX));
    emit_address_to_rcx(loan, bits, group->start);
    emit_store(&cold.code, IN_STATE(looked_at), RCX);
    emit_shadow_word(&cold, bits);
    emit_shift_to_address(&cold, bits);
    emit_restore(&cold, set_of(RCX));
    mark_loan(&cold, loan, 0);
    emit_test(&cold.code, bits, group->look.touched);
    emit_branch(&cold.code, IF_ZERO, if_clear);
    emit_third_look(loan, group->look, if_clear);
}

static void emit_group_check(const struct trace *trace, size_t index, const struct group *group) {
    struct loan loan = loan_at(trace, index, true);
    enum general_register scratch =
        loan_register(&loan, (register_set) ~(registers_in(group->start) | set_of(RCX)));
    emit_borrowing(&loan);
    emit_load_address(&hot.code, scratch, group->start);
    emit_flag_borrowing(&loan);
    if (group->alignment > 1) {
        emit_test(&hot.code, scratch, (uint32_t)group->alignment - 1);
        emit_branch(&hot.code, IF_NOT_ZERO, cold.code.next);
    }
    emit_shift_right(&hot.code, scratch, SHADOW_SHIFT);
    emit_test_memory(&hot.code, shadow_at(scratch), group->shadow_bits);
    emit_branch(&hot.code, IF_NOT_ZERO, cold.code.next);
    emit_second_look(&loan, scratch, group, hot.code.next);
    emit_giving_back(&hot, &loan);
}

// At the ends this takes in some bytes too many. If those are marked, the host looks more closely.
static void emit_look_at_shadow_byte(const struct loan *loan, enum general_register index,
                                     const struct fixed_access *access, const uint8_t *if_passed) {
    mark_loan(&cold, loan, 0);
    emit_load_address(&cold.code, index,
                      address_indexed(NO_REGISTER, index, BYTES_PER_SHADOW_BYTE, 0));
    emit_store(&cold.code, IN_STATE(looked_at), index);
    emit_shift_right(&cold.code, index, SHADOW_SHIFT);
    struct look look = {.touched = UINT8_MAX,
                        .deciding = UINT8_MAX,
                        .noticed = access->is_read ? UINT8_MAX : 0,
                        .stored = access->is_write ? UINT8_MAX : 0};
    emit_third_look(loan, look, if_passed);
}

// Loops over the shadow bytes of rcx elements.
static void emit_repeated_check(const struct trace *trace, size_t index) {
    const struct instruction *instruction = &trace->instructions[index];
    const register_set allowed = (register_set) ~(set_of(RCX) | set_of(RSI) | set_of(RDI));
    struct loan loan = loan_at(trace, index, true);
    enum general_register next = loan_register(&loan, allowed);
    enum general_register last = loan_register(&loan, allowed);
    emit_borrowing(&loan);
    emit_flag_borrowing(&loan);
    for (size_t number = 0; number < instruction->access_count; number++) {
        const struct fixed_access *access = &instruction->accesses[number];
        emit_move(&hot.code, next, access->address.base);
        emit_load_address(&hot.code, last, address_indexed(next, RCX, access->size, -1));
        emit_shift_right(&hot.code, next, SHADOW_SHIFT);
        emit_shift_right(&hot.code, last, SHADOW_SHIFT);
        const uint8_t *loop = hot.code.next;
        emit_test_memory(&hot.code, shadow_at(next), UINT8_MAX);
        emit_branch(&hot.code, IF_NOT_ZERO, cold.code.next);
        emit_look_at_shadow_byte(&loan, next, access, hot.code.next);
        emit_load_address(&hot.code, next, address_from(next, 1));
        emit_compare(&hot.code, next, last);
        emit_branch(&hot.code, IF_BELOW_OR_EQUAL, loop);
    }
    emit_giving_back(&hot, &loan);
}

// Tests exactly the bytes of each lane, whatever the mask.
static void emit_scattered_check(const struct trace *trace, size_t index) {
    const struct instruction *instruction = &trace->instructions[index];
    const struct vector_index *vector = &instruction->vector_index;
    struct address address = instruction->accesses[0].address;
    struct loan loan = loan_at(trace, index, true);
    loan_register(&loan, set_of(RCX));
    enum general_register table = loan_register(&loan, EVERY_REGISTER);
    enum general_register bits = loan_register(&loan, EVERY_REGISTER);
    struct address lane = IN_STATE(indices);
    emit_borrowing(&loan);
    emit_load_address(&hot.code, table, address);
    emit_flag_borrowing(&loan);
    emit_store_vector(&hot.code, lane, vector->number, (size_t)vector->lanes * vector->size);
    for (size_t count = 0; count < vector->lanes; count++, lane.displacement += vector->size) {
        (vector->size == sizeof(uint64_t) ? emit_load : emit_load_signed_32)(&hot.code, RCX, lane);
        emit_load_address(&hot.code, RCX, address_indexed(table, RCX, address.scale, 0));
        emit_shadow_word(&hot, bits);
        emit_shift_to_address(&hot, bits);
        emit_test(&hot.code, bits, (1U << vector->element_size) - 1);
        emit_branch(&hot.code, IF_NOT_ZERO, cold.code.next);
    }
    emit_giving_back(&hot, &loan);
    mark_loan(&cold, &loan, 0);
    emit_failure(&loan);
}

// A new stack may be a block of the heap. As if it were read, so that the host hears of it.
static void emit_stack_check(const struct trace *trace, size_t index) {
    const struct look look = {.touched = UINT16_MAX, .noticed = UINT16_MAX};
    const struct group group = {address_from(RSP, -RED_ZONE), 1, look, UINT16_MAX};
    emit_group_check(trace, index, &group);
}

void emit_checks(const struct trace *trace, size_t index, coverage covered) {
    const struct instruction *instruction = &trace->instructions[index];
    if (index != 0 && instruction[-1].may_switch_stacks && needs_check(trace, &instruction[-1]) &&
        shadow_has_unwritten())
        emit_stack_check(trace, index);
    if (!needs_check(trace, instruction))
        return;
    if (instruction->shape == SHAPE_FIXED) {
        for (size_t access = 0; access < instruction->access_count; access++) {
            if (covered[index][access])
                continue;
            struct group group = group_from(trace, index, access, covered);
            emit_group_check(trace, index, &group);
        }
    } else if (instruction->shape == SHAPE_REPEATED && !strings_may_run_backwards) {
        emit_repeated_check(trace, index);
    } else if (instruction->shape == SHAPE_SCATTERED) {
        emit_scattered_check(trace, index);
    } else {
        area_mark(&hot, MARK(MARK_BEFORE, instruction->pc));
        emit_jump(&hot.code, stub_of(emit_exit(EXIT_TO_EXAMINE, instruction->pc)));
    }
}
