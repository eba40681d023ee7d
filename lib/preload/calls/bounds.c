#include "preload/calls/bounds.h"

#include "block/diagnosis.h"
#include "preload/process/thread.h"
#include "stack/capture.h"

static struct range range_of(const void *start, size_t length) {
    return (struct range){(uintptr_t)start,
                          (uintptr_t)start + smaller(length, UINTPTR_MAX - (uintptr_t)start)};
}

static struct thread *enter_for(const char *call) {
    struct thread *thread = thread_enter();
    thread->doing = stack_of_caller(call);
    return thread;
}

COLD void report_access(const char *call, const void *start, size_t length, enum access access) {
    if (thread_is_inside())
        return;
    struct thread *thread = enter_for(call);
    diagnose_call(range_of(start, length), access);
    thread_leave(thread);
}

COLD void report_overlap(const char *call, const void *destination, const void *source,
                         size_t length) {
    if (thread_is_inside())
        return;
    struct thread *thread = enter_for(call);
    struct block block = block_around((uintptr_t)destination);
    struct finding_entry finding =
        finding_about(&block, FINDING_OVERLAP, DETECTED_IN_CALL, (uintptr_t)destination);
    finding.source = (uintptr_t)source;
    finding.length = length;
    settings.on_finding(&finding);
    thread_leave(thread);
}

void check_written(const char *call, const void *start, size_t length) {
    struct finding_entry finding;
    if (thread_is_inside() || !find_unwritten(range_of(start, length), &finding))
        return;
    struct thread *thread = enter_for(call);
    settings.on_finding(&finding);
    thread_leave(thread);
}
