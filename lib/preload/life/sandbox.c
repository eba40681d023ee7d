#include "preload/life/sandbox.h"

#include "base/text.h"
#include "os/seccomp.h"
#include "preload/life/fork.h"
#include "preload/life/observer.h"
#include "preload/report/entries.h"

static bool consume_signal(const siginfo_t *details, ucontext_t *context) {
    (void)context;
    seccomp_enforce_strict_mode(details);
    return false;
}

static const struct observer strict_mode = {.consume_signal = consume_signal};

static void note_incomplete(const char *reason) {
    fork_catch_up();
    struct thread *thread = thread_enter();
    record_notice(NOTICE_INCOMPLETE, reason);
    thread_leave(thread);
}

void sandbox_note_killed_child(int child) {
    char buffer[128];
    struct text text = TEXT_IN(buffer);
    text_format(&text,
                "its child %d died of SIGSYS, by which a seccomp filter kills before any "
                "final checks",
                child);
    note_incomplete(buffer);
}

bool sandbox_take_system_call(long number, const long arguments[6], long *result) {
    if (number != SYS_prctl && number != SYS_seccomp)
        return false;
    const struct sock_fprog *filter = seccomp_filter_of(number, arguments);
    // Said beforehand, as afterwards our first system call may be the process's last.
    if (filter != NULL && seccomp_filter_is_full(filter))
        note_incomplete("its seccomp filter is too long to take the rules that let Heapward's "
                        "system calls through");
    bool is_taken = seccomp_install(number, arguments, result);
    if (is_taken && filter == NULL) {
        struct thread *thread = thread_enter();
        observers_add_once(&strict_mode);
        thread_leave(thread);
    }
    return is_taken;
}
