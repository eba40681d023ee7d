#include "preload/exact/accesses.h"

#include "block/diagnosis/diagnosis.h"
#include "block/diagnosis/map_readers.h"
#include "block/diagnosis/stray_accesses.h"
#include "block/pools/marks.h"
#include "exact/translate/host.h"
#include "os/shadow.h"
#include "preload/life/fork.h"
#include "preload/report/repeats.h"
#include "preload/state/thread.h"
#include "stack/capture.h"
#include "stack/walk.h"

// Such a load cannot fault, and code that goes through a string by the word counts on that.
static bool is_aligned_load_from_block(const struct memory_access *access, uintptr_t first_marked) {
    return host->allows_partial_loads && !access->is_write && is_power_of_two(access->width) &&
           access->width >= NARROWEST_PARTIAL_LOAD && first_marked % access->width != 0 &&
           access->range.start % access->width == 0 && range_size(access->range) == access->width;
}

// Of a repeated instruction, the first element that is bad.
static struct range offending_element(const struct memory_access *access, uintptr_t first_marked) {
    uintptr_t marked = access->is_descending ? shadow_last_marked(access->range) : first_marked;
    uintptr_t start = marked - (marked - access->range.start) % access->width;
    return (struct range){start, start + access->width};
}

static void report(struct thread *thread, const struct memory_access *access,
                   struct range element) {
    enum access kind = access->is_write ? ACCESS_WRITE : ACCESS_READ;
    if (pools_drop_stale_marks(access->range) ||
        (kind == ACCESS_READ && pools_let_load_through(element)))
        return;
    struct registers registers;
    walk_out_of_library(&registers);
    thread->current_stack = stack_of_registers(&registers);
    if (map_readers_let_through(element, kind, thread->current_stack))
        return;
    struct block block = stray_access_block(element);
    if (repeats_note_offence(&block, NULL))
        diagnose_access(&block, element, kind, DETECTED_EXACTLY);
    let_stray_access_through(&block, access->range, kind);
}

bool examine_access(const struct memory_access *access) {
    uintptr_t first_marked = shadow_first_marked(access->range);
    // Inside, it is the library that has called glibc.
    if (!range_holds(access->range, first_marked) ||
        is_aligned_load_from_block(access, first_marked) || thread_is_inside())
        return true;
    fork_catch_up();
    struct thread *thread = thread_enter();
    report(thread, access, offending_element(access, first_marked));
    thread_leave(thread);
    return false;
}
