#include "exact/runtime/following.h"

#include "exact/follow/propagation.h"
#include "exact/runtime/cache_lock.h"
#include "exact/runtime/callouts.h"
#include "exact/runtime/followers.h"
#include "exact/runtime/patience.h"
#include "exact/runtime/resume.h"
#include "os/native.h"
#include "os/shadow.h"
#include "os/system.h"

// The follower's own loads may fault, and their signal must find room.
static bool can_follow(const struct thread_state *state) {
    const uint64_t odd_flags = FLAG_TRAP | FLAG_DIRECTION | FLAG_ALIGNMENT_CHECK;
    return (state->machine.flags & odd_flags) == 0 &&
           (state->signal_mask & signal_bit(SIGSEGV)) == 0 &&
           !range_holds(state->signal_stack, state->machine.registers[RSP]);
}

// The kernel would kill the program for a fault whose signal is blocked.
static void unblock_faults(const struct thread_state *state) {
    signals_change_mask(SIG_UNBLOCK,
                        (signal_bit(SIGFPE) | signal_bit(SIGILL)) & ~state->signal_mask);
}

static bool has_marks(struct range range) {
    return shadow_first_marked(range) != range.end;
}

// A stack that is taken meanwhile starts with a return address, unless that frame is the host's.
static void review_call(struct follower *follower, const struct step *first) {
    *follower->pc += first->treatment != TREAT_AS_HOST;
    host->following->review_call(first->pc, follower->machine->registers);
    *follower->pc = first->pc;
}

// What a string routine or the host returns is not made of unwritten bytes, or it has said so. Its
// variants may have gone astray, as they are made to take the real run's branches.
static void note_crossing(struct follower *follower, const struct step *last,
                          const struct step *step) {
    bool passes_taint = (last->kind == STEP_CALL || last->kind == STEP_JUMP) &&
                        (follower->registers.tainted & set_of(RDI)) != 0;
    if ((step->treatment == TREAT_AS_HOST || passes_taint) && !is_trusted(last) &&
        last->kind != STEP_RETURN)
        review_call(follower, step);
    if (is_trusted(last) && !is_trusted(step) && last->kind == STEP_RETURN &&
        last->skipped_stack == 0) {
        forget_registers(&follower->registers, (register_set)~PRESERVED_BY_CALLS);
        forget_flags(&follower->registers);
        follower->registers.vectors.tainted = 0;
    }
}

static void leave_for_system_call(struct thread_state *state, const struct step *step) {
    struct follower *follower = state->follower;
    if (!callout_review_system_call(state, is_trusted(step)))
        forget_all_memory(&follower->memory);
    forget_registers(&follower->registers, set_of(RAX) | set_of(RCX) | set_of(R11));
    state->awaits_result = false;
    state->resume = (uintptr_t)step->code;
}

static void stop_following(struct thread_state *state, enum entry_kind kind) {
    patience_settle(state->follower);
    follower_forget_all(state->follower);
    lock_cache();
    resume_at(state, state->own_exit.pc, kind);
    unlock_cache();
}

// False if following ends here.
static bool check_and_take(struct thread_state *state, const struct step *step) {
    struct follower *follower = state->follower;
    struct touched_memory touched = memory_touched_by(step, state->machine.registers);
    bool needs_examination =
        step->kind == STEP_UNFOLLOWABLE || has_marks(touched.read) || has_marks(touched.written);
    bool is_examined = step->is_checked && needs_examination;
    if (is_examined)
        callout_examine(state);
    report_tainted_addresses(follower, step);
    if (!take_step(follower, step)) {
        stop_following(state, is_examined ? ENTRY_UNCHECKED : ENTRY_DIRECT);
        return false;
    }
    patience_note_step(follower, step);
    if (step->may_switch_stacks)
        host->following->note_stack(state->machine.registers[RSP]);
    // Only after a jump, so as not to make new entries into the middle of traces.
    if (step->code == NULL && step->kind != STEP_NOTHING && patience_is_over(follower)) {
        stop_following(state, ENTRY_DIRECT);
        return false;
    }
    return true;
}

static void follow(struct thread_state *state) {
    struct follower *follower = state->follower;
    const struct step *last = NULL;
    follower->code = (struct range){0, 0};
    unblock_faults(state);
    for (const struct step *step = NULL;; last = step) {
        if (state->own_exit.pc == (uintptr_t)run_natively)
            callout_native_call(state);
        bool is_leaving = state->own_exit.pc == (uintptr_t)stay_native;
        step = is_leaving ? NULL : follower->step_at(follower, state->own_exit.pc);
        if (step == NULL)
            return stop_following(state, ENTRY_DIRECT);
        if (last != NULL)
            note_crossing(follower, last, step);
        if (step->kind == STEP_SYSTEM_CALL)
            return leave_for_system_call(state, step);
        if (!check_and_take(state, step))
            return;
    }
}

bool following_begin(struct thread_state *state) {
    struct look *look = state->look;
    uint32_t bytes = state->unwritten_bytes;
    state->unwritten_bytes = 0;
    if (bytes == 0)
        return false;
    host->following->note_stack(state->machine.registers[RSP]);
    struct follower *follower = can_follow(state) ? follower_of(state) : NULL;
    bool is_new = patience_note_look(look, bytes);
    if (follower == NULL)
        return false;
    patience_start(follower, look, is_new);
    follow(state);
    return true;
}

void following_go_on(struct thread_state *state) {
    struct follower *follower = state->follower;
    if (follower != NULL && follower_has_taint(follower) && can_follow(state))
        follow(state);
    else
        resume_directly_at(state, state->own_exit.pc);
}

// A signal may have taken the thread away from the last call that it was to go on after.
const uint8_t *following_code_for_system_call(struct thread_state *state) {
    struct follower *follower = follower_of(state);
    if (follower == NULL)
        return state->own_exit.continuation;
    follower->code = (struct range){0, 0};
    const struct step *step = follower->step_at(follower, state->own_exit.pc);
    if (step == NULL || step->kernel_code == NULL)
        return state->own_exit.continuation;
    if (step->kernel_code != state->own_exit.continuation)
        follower_forget_all(follower);
    return step->kernel_code;
}
