#include "exact/follow/step.h"

#include "exact/cache/exits.h"
#include "exact/follow/step_decoding.h"
#include "exact/follow/stepper.h"
#include "exact/translate/system_call.h"
#include "os/table.h"

// By pc. They are never withdrawn, but compared with their source each time.
static struct table steps = {.keeps_mappings = true};

bool step_is_current(const struct step *step, uintptr_t limit) {
    if (limit - step->pc < step->length)
        return false;
    for (size_t index = 0; index < step->length; index++) {
        if (((const uint8_t *)step->pc)[index] != step->bytes[index])
            return false;
    }
    return true;
}

// A call may block, so it runs as translated code does, with the program's signal mask.
static void emit_system_call_step(struct step *step, const struct instruction *instruction) {
    step->code = hot.code.next;
    step->kernel_code = emit_system_call_translation(instruction, step->treatment == TREAT_AS_HOST);
    area_mark(&hot, MARK(MARK_BEFORE, next_pc(instruction)));
    emit_jump(&hot.code, stub_of(emit_exit(EXIT_AFTER_SYSTEM_CALL, next_pc(instruction))));
}

static void emit_step(struct step *step, const struct instruction *instruction) {
    step->code = cold.code.next;
    area_mark(&cold, MARK(MARK_STEP, 0));
    if (step->kind == STEP_CALL)
        emit_push(&cold.code, step->base);
    else if (step->base != NO_REGISTER)
        emit_rebased(&cold.code, instruction, step->base);
    else
        emit_bytes(&cold.code, instruction->bytes, instruction->length);
    emit_far_jump(&cold.code, (uintptr_t)stepper_done);
}

static bool needs_code(enum step_kind kind) {
    return kind != STEP_NOTHING && kind != STEP_JUMP && kind != STEP_BRANCH &&
           kind != STEP_JUMP_IF_RCX_ZERO && kind != STEP_RETURN && kind != STEP_UNFOLLOWABLE;
}

const struct step *step_at(uintptr_t pc, uintptr_t limit) {
    const struct step *known = (const struct step *)table_value(&steps, pc);
    if (known != NULL && step_is_current(known, limit))
        return known;
    struct instruction instruction;
    uint64_t *slot = table_slot(&steps, pc);
    if (slot == NULL || !instruction_read(pc, limit, &instruction) || !areas_make_room())
        return NULL;
    struct step *step = cache_allocate(sizeof *step);
    step_decode(&instruction, step);
    if (step->kind == STEP_SYSTEM_CALL)
        emit_system_call_step(step, &instruction);
    else if (needs_code(step->kind))
        emit_step(step, &instruction);
    *slot = (uintptr_t)step;
    return step;
}
