#include "preload/exact/pool_memory.h"

#include "block/pools/access.h"
#include "block/pools/pools.h"
#include "leak/thread_stacks.h"
#include "os/mappings.h"
#include "preload/life/fork.h"
#include "preload/state/thread.h"

#include <sys/mman.h>

static void before_remapping(const long *arguments) {
    struct range old = pages_from((uintptr_t)arguments[0], (size_t)arguments[1]);
    if ((arguments[3] & MREMAP_MAYMOVE) == 0)
        old.start = pages_from((uintptr_t)arguments[0], (size_t)arguments[2]).end;
    pools_give_up(old);
    if ((arguments[3] & MREMAP_FIXED) != 0)
        pools_give_up(pages_from((uintptr_t)arguments[4], (size_t)arguments[2]));
}

static void before_detaching(uintptr_t address) {
    struct mapping mapping;
    char name[1];
    if (mapping_around(address, &mapping, name, sizeof name))
        pools_give_up(mapping.range);
}

static void before_change(long number, const long *arguments) {
    if (number == SYS_munmap || (number == SYS_mmap && (arguments[3] & MAP_FIXED) != 0))
        pools_give_up(pages_from((uintptr_t)arguments[0], (size_t)arguments[1]));
    else if (number == SYS_mremap)
        before_remapping(arguments);
    else if (number == SYS_shmdt)
        before_detaching((uintptr_t)arguments[0]);
    else if (number == SYS_brk && arguments[0] != 0)
        pools_give_up((struct range){(uintptr_t)arguments[0], (uintptr_t)SYSTEM_CALL(brk, 0)});
    else if (number == SYS_mprotect) // Memcheck takes this as leave to use the pages
        access_allow_forbidden(pages_from((uintptr_t)arguments[0], (size_t)arguments[1]));
}

static bool changes_memory(long number) {
    return number == SYS_munmap || number == SYS_mmap || number == SYS_mremap ||
           number == SYS_shmdt || number == SYS_brk || number == SYS_mprotect;
}

// A child of a raw clone may share the state of the thread that made it.
static bool has_own_state(void) {
    return this_thread.own != NULL && this_thread.own->id == system_thread_id();
}

// glibc uses a finished thread's stack again before the next thread's routine starts.
void pool_memory_before_system_call(long number, const long arguments[6]) {
    bool ends_thread = number == SYS_exit && has_own_state();
    if (!(ends_thread || (pools_exist && changes_memory(number))) || thread_is_inside())
        return;
    fork_catch_up();
    struct thread *thread = thread_enter();
    if (ends_thread)
        thread_stack_give_up_own();
    else
        before_change(number, arguments);
    thread_leave(thread);
}
