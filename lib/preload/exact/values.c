#include "preload/exact/values.h"

#include "block/diagnosis/diagnosis.h"
#include "block/unwritten/unwritten.h"
#include "preload/state/thread.h"
#include "stack/capture.h"

void values_declare_unwritten(struct range range) {
    unwritten_declare(range);
}

uintptr_t values_check(const char *name, struct range range) {
    uintptr_t first = unwritten_first(range);
    if (first == range.end)
        return first;
    struct finding_entry finding = finding_of_unwritten(first, VALUE_CHECKED, DETECTED_IN_CALL);
    struct thread *thread = thread_enter();
    thread->current_stack = stack_of_caller(name);
    settings.on_finding(&finding);
    thread_leave(thread);
    return first;
}
