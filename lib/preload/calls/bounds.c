#include "preload/calls/bounds.h"

#include "block/diagnosis/diagnosis.h"
#include "block/diagnosis/faults.h"
#include "block/diagnosis/map_readers.h"
#include "block/pools/marks.h"
#include "preload/report/repeats.h"
#include "preload/state/thread.h"
#include "stack/capture.h"

static struct thread *enter_for(const char *name) {
    struct thread *thread = thread_enter();
    thread->current_stack = stack_of_caller(name);
    return thread;
}

COLD void report_access(struct check call, const void *start, size_t length, enum access access) {
    if (thread_is_inside() || !in_heap(start))
        return;
    struct thread *thread = enter_for(call.name);
    struct range range = range_from((uintptr_t)start, length);
    if (pools_drop_stale_marks(range) ||
        map_readers_let_through(range, access, thread->current_stack)) {
        repeats_note_offence(&(struct block){0}, call.name); // which excuses the rest of the call
    } else {
        struct block block = call.has_offended ? block_nearest(range.start) : block_meant_by(range);
        if (!call.has_offended && repeats_note_offence(&block, call.name))
            diagnose_access(&block, range, access, DETECTED_IN_CALL);
        let_call_through(&block, range, access);
    }
    thread_leave(thread);
}

COLD void report_overlap(const char *name, const void *to, const void *from, size_t length) {
    if (thread_is_inside())
        return;
    struct thread *thread = enter_for(name);
    struct block block = block_around((uintptr_t)to);
    struct finding_entry finding =
        finding_about(&block, FINDING_OVERLAP, DETECTED_IN_CALL, (uintptr_t)to);
    finding.source = (uintptr_t)from;
    finding.length = length;
    if (repeats_note_offence(&block, name))
        settings.on_finding(&finding);
    thread_leave(thread);
}

COLD void report_unwritten(const char *name, struct finding_entry *finding, struct range range) {
    if (thread_is_inside())
        return;
    struct thread *thread = enter_for(name);
    struct block block = block_around(range.start);
    if (repeats_note_offence(&block, name))
        diagnose_unwritten(finding);
    unwritten_note_write(range);
    thread_leave(thread);
}

void report_if_examined(struct check *call, const void *start, size_t length, enum value_use use) {
    struct range range = {(uintptr_t)start, (uintptr_t)start + length};
    if (call->has_offended || !in_heap(start))
        return;
    uintptr_t first = unwritten_first(range);
    if (LIKELY(first == range.end) || thread_is_inside())
        return;
    struct finding_entry finding = finding_of_unwritten(first, use, DETECTED_IN_CALL);
    report_unwritten(call->name, &finding, range);
    call->has_offended = true;
}

void note_write(const void *start, size_t length) {
    if (shadow_has_unwritten() && in_heap(start))
        unwritten_note_write(
            range_from((uintptr_t)start, length < KIB ? length : smaller(length, room_at(start))));
}
