#include "exact/runtime/followers.h"

#include "exact/cache/code_map.h"
#include "exact/runtime/cache_lock.h"
#include "exact/runtime/patience.h"
#include "os/memory.h"
#include "os/system.h"

static bool find_code(struct follower *follower, uintptr_t pc) {
    struct code_extent extent;
    lock_cache();
    bool is_code = code_extent_at(pc, &extent);
    unlock_cache();
    uintptr_t page = align_down(pc, page_size);
    follower->code = is_code ? (struct range){page, extent.readable_end} : (struct range){0, 0};
    return is_code;
}

static const struct step *recent_step_at(struct follower *follower, uintptr_t pc) {
    if (!range_holds(follower->code, pc) && !find_code(follower, pc))
        return NULL;
    const struct step **recent = &follower->recent_steps[pc % RECENT_STEP_COUNT];
    if (*recent == NULL || (*recent)->pc != pc || !step_is_current(*recent, follower->code.end)) {
        lock_cache();
        *recent = step_at(pc, follower->code.end);
        unlock_cache();
    }
    return *recent;
}

static struct follower *find_or_create(struct thread_state *state) {
    struct follower *follower = state->follower;
    if (follower != NULL || (follower = memory_map_internal(sizeof *follower)) == NULL)
        return follower;
    follower->machine = &state->machine;
    follower->pc = &state->own_exit.pc;
    follower->step_at = recent_step_at;
    follower->memory.stack_pointer = &state->machine.registers[RSP];
    follower_forget_all(follower);
    return state->follower = follower;
}

// For the host's translated code, which cannot use gs.
static THREAD_LOCAL const struct follower *own_follower;

struct follower *follower_of(struct thread_state *state) {
    struct follower *follower = find_or_create(state);
    own_follower = follower;
    return follower;
}

bool translator_may_have_taint(void) {
    return own_follower != NULL && follower_has_taint(own_follower);
}

struct taint translator_register_taint(enum general_register name) {
    const struct follower *follower = this_state()->follower;
    return follower != NULL ? follower->registers.general[name] : (struct taint){0};
}

const struct tainted_byte *translator_first_tainted(struct range range) {
    struct follower *follower = this_state()->follower;
    return follower != NULL ? first_tainted_byte(&follower->memory, range) : NULL;
}

void translator_taint(struct range range, uintptr_t origin) {
    struct follower *follower = follower_of(this_state());
    if (follower == NULL)
        return;
    if (!follower_has_taint(follower))
        patience_start(follower, NULL, true);
    taint_as_unwritten(&follower->memory, range, origin);
    follower->effort_when_busy = follower->effort;
}

void translator_untaint(struct range range) {
    struct follower *follower = this_state()->follower;
    if (follower != NULL)
        forget_memory(&follower->memory, range);
}

void translator_forget_value(uintptr_t origin) {
    struct follower *follower = this_state()->follower;
    if (follower != NULL)
        follower_forget_value(follower, origin);
}
