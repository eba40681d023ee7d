#include "exact/runtime/tasks.h"

#include "exact/runtime/cache_lock.h"
#include "exact/runtime/switch.h"
#include "exact/runtime/third_look.h"
#include "exact/translate/host.h"
#include "os/memory.h"
#include "os/shadow.h"
#include "os/system.h"

#include <asm/prctl.h>
#include <errno.h>
#include <sched.h>

static struct thread_state *newest;

// The rest of the granule is the translator's stack.
static struct thread_state *create_state(void) {
    char *memory = memory_map_internal(GRANULE);
    if (memory == NULL)
        return NULL;
    struct thread_state *state = (struct thread_state *)(memory + GRANULE) - 1;
    state->self = state;
    state->third_look = (uintptr_t)third_look;
    state->older = newest;
    newest = state;
    return state;
}

bool tasks_start(void) {
    struct thread_state *state = create_state();
    if (state != NULL)
        state->thread_id = system_thread_id();
    return state != NULL && SYSTEM_CALL(arch_prctl, ARCH_SET_GS, state) == 0;
}

static bool is_vacant(const struct thread_state *state) {
    return state->has_exited &&
           (state->thread_id == 0 || SYSTEM_CALL(kill, state->thread_id, 0) == -ESRCH);
}

static struct thread_state *state_like(const struct thread_state *parent) {
    lock_cache();
    struct thread_state *state = newest;
    while (state != NULL && !is_vacant(state))
        state = state->older;
    state = state != NULL ? state : create_state();
    if (state != NULL) {
        state->has_exited = state->has_left = false;
        state->machine = parent->machine;
        state->signal_mask = parent->signal_mask;
        state->own_exit = parent->own_exit;
        state->exit = &state->own_exit;
    }
    unlock_cache();
    return state;
}

static uint64_t clone_flags(const uint64_t *registers) {
    if (registers[RAX] == SYS_clone3)
        return careful_load(registers[RDI]);
    if (registers[RAX] == SYS_clone)
        return registers[RDI];
    return registers[RAX] == SYS_vfork ? CLONE_VM | CLONE_VFORK : 0;
}

// The child gets a copy of the cache, which nobody may be changing just then.
static long fork_task(struct thread_state *state) {
    lock_cache();
    state->own_exit.reason = EXIT_AS_NEW_TASK;
    state->is_forking = true;
    long result = switch_system_call(state->machine.registers, state);
    state->is_forking = false;
    unlock_cache();
    return result;
}

long translated_clone(struct thread_state *state) {
    uint64_t flags = clone_flags(state->machine.registers);
    if ((flags & CLONE_VM) == 0)
        return fork_task(state);
    shadow_is_shared |= (flags & CLONE_VFORK) == 0;
    struct thread_state *child = state_like(state);
    if (child == NULL)
        return -EAGAIN;
    child->own_exit.reason = EXIT_AS_NEW_TASK;
    long result = switch_system_call(state->machine.registers, child);
    if (result < 0 || (flags & CLONE_VFORK) != 0) {
        child->thread_id = 0;
        __atomic_store_n(&child->has_exited, true, __ATOMIC_RELEASE);
    }
    return result;
}

void task_begin(struct thread_state *state) {
    state->thread_id = system_thread_id();
    if (state->is_forking)
        unlock_cache();
    state->is_forking = false;
    if (shadow_has_unwritten())
        host->following->note_stack(state->machine.registers[RSP]);
}
