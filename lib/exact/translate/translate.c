#include "exact/translate/translate.h"

#include "exact/cache/targets.h"
#include "exact/translate/branches.h"
#include "exact/translate/checks.h"
#include "exact/translate/copies.h"
#include "exact/translate/system_call.h"
#include "exact/translate/verification.h"
#include "os/native.h"

static void emit_entry(struct fragment *fragment, uintptr_t pc, enum entry_kind kind) {
    if (kind == ENTRY_LANDING) {
        area_mark(&hot, MARK(MARK_BEFORE, pc));
        emit_padding_for_landing(&hot, 0);
        fragment_add_entry(fragment, pc, ENTRY_LANDING, hot.code.next);
        emit_landing_arrival(&hot, pc, emit_landing_comparison(&hot, pc));
    }
    fragment_add_entry(fragment, pc, kind == ENTRY_LANDING ? ENTRY_DIRECT : kind, hot.code.next);
}

// The branches within a trace that wait for their targets to be emitted.
struct forward_branches {
    size_t count;
    struct {
        jump_site *site;
        size_t target;
    } waiting[TRACE_LIMIT];
};

static void emit_inner_entry(struct fragment *fragment, const struct trace *trace, size_t index,
                             const struct forward_branches *branches) {
    fragment_add_entry(fragment, trace->instructions[index].pc, ENTRY_DIRECT, hot.code.next);
    for (size_t number = 0; number < branches->count; number++) {
        if (branches->waiting[number].target == index)
            jump_set_target(branches->waiting[number].site, hot.code.next);
    }
}

static void emit_instruction(struct fragment *fragment, const struct trace *trace, size_t index,
                             struct forward_branches *branches) {
    const struct instruction *instruction = &trace->instructions[index];
    size_t target = forward_target(trace, index);
    if (target != 0) {
        ASSERT(instruction->kind == INSTRUCTION_BRANCH);
        area_mark(&hot, MARK(MARK_COPY, instruction->pc));
        branches->waiting[branches->count].target = target;
        branches->waiting[branches->count++].site =
            emit_branch(&hot.code, instruction->condition, NULL);
    } else if (instruction->kind == INSTRUCTION_PLAIN || instruction->kind == INSTRUCTION_TRAP) {
        emit_copy(trace, index);
    } else if (instruction->kind == INSTRUCTION_SYSTEM_CALL) {
        emit_system_call_translation(instruction, trace->treatment == TREAT_AS_HOST);
    } else {
        emit_control_transfer(fragment, instruction);
    }
}

static void emit_trace(struct fragment *fragment, const struct trace *trace, bool has_checks) {
    coverage covered = {{false}};
    struct forward_branches branches;
    branches.count = 0;
    for (size_t index = 0; index < trace->count; index++) {
        if (index != 0 && trace->is_entry[index])
            emit_inner_entry(fragment, trace, index, &branches);
        if (!trace->is_stable && starts_basic_block(trace, index))
            emit_verification(fragment, trace, index);
        if (has_checks)
            emit_checks(trace, index, covered);
        emit_instruction(fragment, trace, index, &branches);
    }
    if (trace->count == 0 || can_fall_through(&trace->instructions[trace->count - 1]))
        emit_jump_to(trace->source.end);
}

// The host calls these two functions to get out of the cache.
static struct fragment *translate_way_out(uintptr_t pc, enum entry_kind kind) {
    struct fragment *fragment = fragment_new((struct range){0, 0}, false);
    enum exit_reason reason = pc == (uintptr_t)stay_native ? EXIT_FOR_GOOD : EXIT_FOR_NATIVE_CALL;
    emit_entry(fragment, pc, kind);
    area_mark(&hot, MARK(MARK_BEFORE, pc));
    emit_jump(&hot.code, stub_of(emit_exit(reason, pc)));
    return fragment;
}

static struct fragment *translate(uintptr_t pc, enum entry_kind kind, const char **obstacle) {
    static struct trace trace;
    if (pc == (uintptr_t)stay_native || pc == (uintptr_t)run_natively)
        return translate_way_out(pc, kind);
    *obstacle = trace_read(pc, kind, &trace);
    if (*obstacle != NULL)
        return NULL;
    if (checks_note_direction(&trace))
        fragments_withdraw_all();
    struct fragment *fragment = fragment_new(trace.source, !trace.is_stable);
    emit_entry(fragment, pc, kind);
    emit_trace(fragment, &trace, kind != ENTRY_UNCHECKED);
    return fragment;
}

struct entry_point *translation_of(uintptr_t pc, enum entry_kind kind, const char **obstacle) {
    struct entry_point *entry = entry_point_at(pc, kind);
    if (entry != NULL)
        return entry;
    if (areas_make_room()) {
        struct fragment *fragment = translate(pc, kind, obstacle);
        if (fragment == NULL)
            return NULL;
        if (fragment_publish(fragment))
            return entry_point_at(pc, kind);
    }
    *obstacle = "there was no room for more translated code";
    return NULL;
}
