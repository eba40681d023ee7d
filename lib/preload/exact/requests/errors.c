#include "preload/exact/requests/errors.h"

#include "preload/exact/requests/leak_checks.h"
#include "preload/report/findings.h"
#include "preload/report/muting.h"
#include "preload/state/thread.h"

void answer_count_errors(struct client_request *request) {
    struct thread *thread = thread_enter();
    request->answer = findings_count_shown() + leak_checks_error_count();
    thread_leave(thread);
}

void answer_change_disablement(struct client_request *request) {
    muting_change_scope((int)request->arguments[0] > 0);
}

static void change_range(struct client_request *request, bool is_muted) {
    struct thread *thread = thread_enter();
    request->answer = muting_change_range(range_of_request(request), is_muted);
    thread_leave(thread);
}

void answer_disable_range(struct client_request *request) {
    change_range(request, true);
}

void answer_enable_range(struct client_request *request) {
    change_range(request, false);
}
