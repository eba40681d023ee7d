// The one function that Heapward's gdb commands call. They answer every question from its dump.
#include "preload/dump/file.h"
#include "preload/life/debugger.h"
#include "preload/report/command.h"
#include "preload/state/process.h"

#include <errno.h>
#include <string.h>

// A block that is being freed is still live, though the program may have no pointer to it left.
static void visit_with_block_in_call(struct root_visitor *visitor) {
    threads_visit_arguments(visitor);
    const struct finding_entry *finding = debugger_finding();
    if (finding == NULL ||
        (finding->detection != DETECTED_ON_FREE && finding->kind != FINDING_MISMATCHED_FREE))
        return;
    visitor->root = (struct root){ROOT_REGISTERS, system_thread_id(), ""};
    visitor->visit((const any_word *)&finding->block, 1, 0, visitor->context);
}

// gdb's call has changed the registers, so those that it has handed over are the roots.
static int dump_in_pause(struct pause pause) {
    const struct debugger_port *port = &heapward_debugger_port;
    struct root_thread *caller = &pause.sources.caller;
    caller->registers = (struct registers){port->pc, port->exact != 0, port->known, {0}};
    memcpy(caller->registers.value, port->registers, sizeof caller->registers.value);
    caller->vector_registers =
        (struct range){(uintptr_t)port->vectors, (uintptr_t)port->vectors + sizeof port->vectors};
    pause.sources.visit_more = visit_with_block_in_call;
    pause.sources.may_fault = false;
    return dump_to_file(&pause, port->dump, OCCASION_COMMAND);
}

static void dump(void *error) {
    command_locate(heapward_debugger_port.command);
    if (pause_in_progress() != NULL) {
        *(int *)error = dump_in_pause(*pause_in_progress());
        return;
    }
    struct pause pause;
    pause_begin_in_debugger(&pause);
    *(int *)error = dump_in_pause(pause);
    pause_end(&pause);
}

// Returns 0 or an errno. The thread may be stopped anywhere, even on its signal stack, so the work
// gets a stack of its own.
EXPORT int heapward_debugger_dump(void);
EXPORT int heapward_debugger_dump(void) {
    if (process.is_bystander || !process_is_self())
        return ENOTSUP;
    if (thread_is_inside() && !debugger_has_stopped_thread())
        return EBUSY;
    int error = ENOMEM;
    char *stack = memory_map_internal(GRANULE);
    if (stack == NULL)
        return error;
    uint64_t mask = signals_change_mask(
        SIG_SETMASK, ~(signal_bit(SIGSEGV) | signal_bit(SIGBUS) | signal_bit(WORLD_STOP_SIGNAL)));
    call_on_stack(&error, dump, (uintptr_t)stack + GRANULE);
    signals_change_mask(SIG_SETMASK, mask);
    memory_unmap_internal(stack, GRANULE);
    return error;
}
