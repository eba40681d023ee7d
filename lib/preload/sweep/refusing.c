// --fail: decide_refusal one request of one site. Each process counts for itself, over all its
// threads.
#include "format/refusal.h"
#include "preload/life/observer.h"
#include "preload/report/entries.h"
#include "preload/state/process.h"
#include "stack/capture.h"

enum { MEMO_SIZE = 4096, LONG_SLEEP = 900000000 };

static struct refusal wanted;
static _Atomic uint64_t hits;
static _Atomic bool is_exhausted; // everything fails; a forked child inherits this
static const struct site *_Atomic refused_site;
static _Atomic int refused_thread;
static _Atomic uint32_t other_sites[MEMO_SIZE]; // ids whose key is known to differ
static THREAD_LOCAL bool expects_retry;

static bool start(void) {
    const char *text = process.options.fail;
    if (text != NULL && !refusal_parse(text, &wanted))
        process_refuse("--fail", "expected " REFUSAL_SYNTAX);
    return text != NULL;
}

static void record_refusal(const struct site *site) {
    struct refusal_entry entry = {
        .stack = site->id, .keeps_failing = wanted.keeps_failing, .hit = wanted.hit};
    record_stack(site->id);
    record_copy(ENTRY_REFUSAL, &entry, sizeof entry);
}

static void start_over(void) {
    hits = 0;
    refused_thread = 0;
    if (is_exhausted)
        record_refusal(refused_site);
}

static bool match_wanted_site(const struct site *site) {
    _Atomic uint32_t *memo = &other_sites[site->id % MEMO_SIZE];
    if (site == &no_site || *memo == site->id)
        return false;
    if (site_key(site) == wanted.site_key)
        return true;
    *memo = site->id;
    return false;
}

static bool count_until_wanted(const struct site *site) {
    if (hits >= wanted.hit || !match_wanted_site(site) || ++hits != wanted.hit)
        return false;
    record_refusal(site);
    refused_site = site;
    refused_thread = system_thread_id();
    is_exhausted = wanted.keeps_failing;
    return true;
}

// A refused operator new falls over to the C++ library's, which asks again: through a simpler form
// of new, or through malloc. Those requests are refused too. What follows the one to malloc is the
// exception or the new-handler's work, and is granted.
static bool decide_refusal(const struct site *site, uint64_t ordinal) {
    (void)ordinal; // a forked child inherits it, and a reloaded module starts it again
    if (!expects_retry && !is_exhausted && !count_until_wanted(site))
        return false;
    expects_retry = text_after(site_call(site), "_Zn") != NULL;
    return true;
}

static void record_hang(const ucontext_t *context) {
    struct thread *thread = thread_enter();
    struct hang_entry entry = {.thread = thread->number};
    struct registers registers;
    registers_of_context(&registers, context);
    if (!thread_is_fallback(thread))
        entry.stack = stack_of_registers(&registers)->id;
    record_stack(entry.stack);
    record_copy(ENTRY_HANG, &entry, sizeof entry);
    thread_leave(thread);
}

// The thread that was refused answers, if it is still there: the others may only be waiting for it.
static bool answer_question(const siginfo_t *details, ucontext_t *context) {
    if (details->si_signo != SIGSEGV || details->si_code != SI_QUEUE ||
        details->si_value.sival_int != HANG_QUESTION)
        return false;
    int thread = refused_thread;
    if (thread == 0 || thread == system_thread_id() || !signal_queue(thread, details))
        record_hang(context);
    // Going on would cut short the call that it hangs in.
    for (;;)
        system_sleep(LONG_SLEEP);
}

OBSERVER(refusing) = {.start = start,
                      .after_fork = start_over,
                      .decide_refusal = decide_refusal,
                      .consume_signal = answer_question};
