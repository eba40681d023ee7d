#include "preload/entry/negative_sizes.h"

#include "block/layout/settings.h"
#include "os/modules.h"
#include "preload/life/fork.h"
#include "preload/state/process.h"
#include "stack/capture.h"

#include <string.h>

static void report(size_t size, uint32_t argument) {
    settings.on_finding(&(struct finding_entry){.kind = FINDING_NEGATIVE_SIZE,
                                                .detection = DETECTED_IN_CALL,
                                                .size = size,
                                                .argument = argument});
}

// When our operator new fails, the C++ library's tries again.
static bool is_second_try(const struct site *site) {
    struct frame caller = {0};
    return site_next_frame(site, &caller) && caller.module != NULL &&
           strstr(text_file_name(caller.module->path), "c++") != NULL;
}

// A product that overflows is SIZE_MAX by now. Programs rely on that being refused.
COLD void check_failed_request(const struct request *request) {
    if (!process.options.negative_sizes || !is_negative(request->size) || request->zeroed ||
        request->site == &no_site || is_second_try(request->site))
        return;
    if (request->size != SIZE_MAX || strcmp(site_call(request->site), "reallocarray") != 0)
        report(request->size, 0);
}

COLD void check_calloc_arguments(const struct call *call, size_t count, size_t size) {
    size_t total = 0;
    if (!process.options.negative_sizes || __builtin_mul_overflow(count, size, &total) ||
        thread_is_inside())
        return;
    fork_catch_up();
    struct thread *thread = thread_enter();
    thread->current_stack = stack_of_call(call);
    report(is_negative(count) ? count : size, is_negative(count) ? 0 : 1);
    thread_leave(thread);
}
