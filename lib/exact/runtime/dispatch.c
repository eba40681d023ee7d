// What the translator does for a thread that has left the cache.
#include "exact/cache/targets.h"
#include "exact/runtime/cache_lock.h"
#include "exact/runtime/callouts.h"
#include "exact/runtime/followers.h"
#include "exact/runtime/following.h"
#include "exact/runtime/resume.h"
#include "exact/runtime/switch.h"
#include "exact/runtime/system_calls.h"
#include "exact/runtime/tasks.h"

static void find_next_fragment(struct thread_state *state, struct cache_exit *exit) {
    uintptr_t pc = exit->pc;
    struct entry_point *entry = NULL;
    lock_cache();
    if (exit->reason == EXIT_TO_RETRANSLATE)
        fragment_withdraw(exit->fragment);
    if (exit->reason == EXIT_TO_LOOK_UP) {
        entry = resume_at(state, pc, ENTRY_LANDING);
        if (entry != NULL) {
            targets_add(pc, code_of(entry));
            state->resume = (uintptr_t)landing_arrival(code_of(entry));
        }
    } else {
        entry =
            resume_at(state, pc, exit->reason == EXIT_TO_EXAMINE ? ENTRY_UNCHECKED : ENTRY_DIRECT);
        if (entry != NULL && exit->reason == EXIT_TO_LINK)
            link_exit(exit, entry);
    }
    unlock_cache();
}

void translator_dispatch(struct thread_state *state) {
    struct cache_exit *exit = state->exit;
    state->own_exit = *exit;
    state->exit = &state->own_exit;
    // Taint outlasts only the exits of a system call that the follower has left for.
    if (state->follower != NULL && exit->reason != EXIT_FOR_SYSTEM_CALL &&
        exit->reason != EXIT_AFTER_SYSTEM_CALL)
        follower_forget_all(state->follower);
    switch (exit->reason) {
    case EXIT_TO_EXAMINE:
        if (following_begin(state))
            break;
        callout_examine(state);
        find_next_fragment(state, exit);
        break;
    case EXIT_FOR_SYSTEM_CALL:
        system_call_dispatch(state);
        break;
    case EXIT_AFTER_SYSTEM_CALL:
        if (state->awaits_result)
            host->after_system_call((long)state->machine.registers[RAX]);
        following_go_on(state);
        break;
    case EXIT_AS_NEW_TASK:
        task_begin(state);
        system_call_return(state, 0);
        break;
    case EXIT_FOR_NATIVE_CALL:
        callout_native_call(state);
        following_go_on(state);
        break;
    case EXIT_FOR_GOOD:
        state->resume = exit->pc;
        break;
    default:
        find_next_fragment(state, exit);
    }
}
