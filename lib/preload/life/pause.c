#include "preload/life/pause.h"

#include "os/files.h"
#include "os/modules.h"
#include "preload/life/dead_stacks.h"
#include "preload/life/locks.h"
#include "stack/sleeps.h"
#include "stack/walk.h"

#include <pthread.h>

enum { FRAMES_TO_EXIT = 4 };

// Taken outside the library, so that whoever waits for it can be stopped.
static _Atomic uint32_t pausing_thread;
static const struct pause *current;

// The program may have installed its own handlers by a raw system call, or be blocking faults.
static bool are_faults_recovered(void) {
    const uint64_t faults = signal_bit(SIGSEGV) | signal_bit(SIGBUS);
    return range_holds(own_module, (uintptr_t)signal_action(SIGSEGV).handler) &&
           range_holds(own_module, (uintptr_t)signal_action(SIGBUS).handler) &&
           (signals_change_mask(SIG_BLOCK, 0) & faults) == 0;
}

static void stop_other_threads(struct pause *pause) {
    uint32_t self = (uint32_t)system_thread_id();
    *pause = (struct pause){.was_inside = thread_is_inside()};
    for (;;) {
        pause->thread = pause->was_inside ? this_thread.own : thread_enter();
        uint32_t other = 0;
        if (atomic_compare_exchange_strong(&pausing_thread, &other, self) || other == self)
            break;
        if (!pause->was_inside)
            thread_leave(pause->thread);
        futex_wait(&pausing_thread, other, 0);
    }
    current = pause;
    pause->sources.world = world_stop(thread_defer_signal);
    pause->sources.may_fault = are_faults_recovered() && !process_is_traced();
    pause->sources.visit_more = threads_visit_arguments;
    pause->sources.caller.id = (int)self;
    pause->sources.caller.control_block = (uintptr_t)pthread_self();
    stack_t signal_stack = {0};
    SYSTEM_CALL(sigaltstack, NULL, &signal_stack);
    pause->sources.caller.signal_stack = (uintptr_t)signal_stack.ss_sp;
}

void pause_begin(struct pause *pause) {
    stop_other_threads(pause);
    pause->thread->current_stack = NULL;
    if (pause->was_inside)
        all_locks_reset();
    give_up_finished_threads(pause->sources.world);
}

void pause_begin_in_debugger(struct pause *pause) {
    stop_other_threads(pause);
    if (!pause->was_inside)
        give_up_finished_threads(pause->sources.world);
}

const struct pause *pause_in_progress(void) {
    return pausing_thread == (uint32_t)system_thread_id() ? current : NULL;
}

void pause_end(struct pause *pause) {
    const struct world *world = pause->sources.world;
    for (size_t index = 0; index < world->count; index++) {
        if (world->threads[index].context != NULL)
            sleep_identify(world->threads[index].sleep);
    }
    world_resume();
    pausing_thread = 0;
    futex_wake(&pausing_thread, INT32_MAX);
    if (!pause->was_inside)
        thread_leave(pause->thread);
}

void pause_root_at_caller(struct pause *pause, struct range through) {
    struct registers *roots = &pause->sources.caller.registers;
    walk_out_of_library(roots);
    struct registers registers = *roots;
    for (int frame = 0; frame < FRAMES_TO_EXIT && through.start != 0; frame++) {
        bool is_last_dead_frame = range_holds(through, registers.pc - 1);
        if (!walk_one_frame(&registers))
            return;
        if (is_last_dead_frame) {
            *roots = registers;
            return;
        }
    }
}

void pause_root_at_context(struct pause *pause, const ucontext_t *context) {
    registers_of_context(&pause->sources.caller.registers, context);
    pause->sources.caller.vector_registers = context_vector_registers(context);
}

void pause_start_over(void) {
    pausing_thread = 0;
}
