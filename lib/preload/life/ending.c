#include "preload/life/ending.h"

#include "block/diagnosis/free_damage.h"
#include "block/diagnosis/wild_pointers.h"
#include "format/environment.h"
#include "os/files.h"
#include "os/native.h"
#include "preload/life/dead_stacks.h"
#include "preload/life/debugger.h"
#include "preload/life/exact_mode.h"
#include "preload/life/fork.h"
#include "preload/life/observer.h"
#include "preload/life/sanitizer_hooks.h"
#include "preload/report/command.h"
#include "preload/report/entries.h"
#include "preload/report/error_stream.h"
#include "preload/report/findings.h"
#include "preload/report/leak_entries.h"
#include "preload/report/plain_report.h"
#include "preload/report/record_file.h"
#include "preload/state/bindings.h"
#include "preload/state/process.h"
#include "stack/capture.h"

#include <string.h>
#include <unistd.h>

#define FILTERED "a seccomp filter refuses Heapward's system calls"

// These flags hold a process id for true, so that they are false in a forked child.
static _Atomic int ended;
static int judged_early;
static int reported_before_exec;

static struct end_entry early_end; // with the leaks that were judged early
static int verdict_before_exec;    // which then failed

static void check_leaks(const struct pause *pause, const struct leak_wishes *wishes,
                        struct end_entry *end) {
    if (wishes->turned_off_by == NULL) {
        record_leaks(&pause->sources, &wishes->rules, end);
        return;
    }
    char buffer[128];
    struct text text = TEXT_IN(buffer);
    text_format(&text, "it turned the leak check off, by %s", wishes->turned_off_by);
    record_notice(NOTICE_WARNING, buffer);
}

static void check_damage(void) {
    damage_examine_changed(DETECTED_AT_END);
    free_damage_report();
}

static void record_stack_comparison(void) {
    struct comparison comparison = stacks_comparison();
    if (comparison.example == NULL)
        return;
    char buffer[160];
    struct text text = TEXT_IN(buffer);
    text_format(&text,
                "%lu of %lu stacks differ from libunwind's; the first is stack %u of the record",
                comparison.different, comparison.compared, comparison.example->id);
    record_stack(comparison.example->id);
    record_notice(NOTICE_INCOMPLETE, buffer);
}

static void record_shortcomings(void) {
    if (findings_were_dropped())
        record_notice(NOTICE_INCOMPLETE, "a finding was lost, as it came from a signal handler "
                                         "that had interrupted malloc or free");
    if (slots_totals().ran_out)
        record_notice(NOTICE_WARNING, "guard page coverage dropped: the limit on mappings "
                                      "(vm.max_map_count) or on memory was near, or the kernel "
                                      "refused to close a page");
    if (slots_totals().were_opened)
        record_notice(NOTICE_WARNING, "guard page coverage dropped: the program read whole "
                                      "mappings, so their guard pages were opened");
    if (!process.is_bystander && foreign_malloc() != NULL && threads_totals().blocks == 0)
        record_notice(NOTICE_NOT_CHECKED,
                      "a library that comes before Heapward has its own malloc");
    record_stack_comparison();
}

static bool has_something_to_say(void) {
    return process.needs_command ||
           (record_contents() != NULL && record_has_news(record_contents()));
}

static void say_clean(const struct end_entry *end) {
    char buffer[400];
    struct text line = TEXT_IN(buffer);
    text_format(&line, "heapward: no errors and no leaks, in %s; ",
                text_file_name(process.arguments[0] != NULL ? process.arguments[0] : ""));
    if (end->exactness == EXACT_ALL)
        text_add(&line, "checked every load and store\n");
    else
        text_format(&line, DEFAULT_MODE_CAVEAT " (guard pages on %lu of %lu blocks)\n",
                    end->guarded_blocks, end->blocks);
    if (!process.options.quiet && process.run_folder == NULL && end->leaks_scanned &&
        reported_before_exec != process.id)
        error_stream_write(buffer);
}

// Returns the entry if it stays in the record, and in `verdict` the status that it calls for.
static struct entry *conclude(struct end_entry *end, int *verdict) {
    struct coverage coverage = policy_coverage();
    end->blocks = threads_totals().blocks;
    end->guarded_blocks = smaller(coverage.guarded_blocks, end->blocks);
    end->sites = coverage.sites;
    end->guarded_sites = coverage.guarded_sites;
    end->exactness = code_is_translated ? exact_mode.conclude() : EXACT_NONE;
    record_shortcomings();
    if (record_is_collected())
        return record_copy(ENTRY_END, end, sizeof *end);
    if (!has_something_to_say()) {
        say_clean(end);
        return NULL;
    }
    struct entry *entry = record_copy(ENTRY_END, end, sizeof *end);
    *verdict = command_report();
    return entry;
}

// A thread may have been in the middle of cutting a chunk when it was left behind by a fork.
static bool heap_must_be_sound(const struct pause *pause) {
    return findings_count() == 0 && !pause->was_inside && world_is_at_rest(pause->sources.world) &&
           !process.is_forked;
}

// The world stays stopped for the report, so that no thread outlives the program's destructors by
// more than it would have.
static void finish(struct pause *pause, struct end_entry *end, const struct leak_wishes *wishes) {
    int verdict = 0;
    if (!process.is_bystander) {
        check_damage();
        ASSERT(!heap_must_be_sound(pause) || arenas_are_sound());
        if (judged_early == process.id) {
            memcpy(end->leaks, early_end.leaks, sizeof end->leaks);
            end->leaks_scanned = early_end.leaks_scanned;
        } else if (end->ending != ENDING_CRASH) {
            check_leaks(pause, wishes, end);
        }
        observers_ending(pause, (enum ending)end->ending);
    }
    debugger_dismiss();
    conclude(end, &verdict);
    if (verdict == 0 && reported_before_exec == process.id)
        verdict = verdict_before_exec;
    if (verdict != 0)
        system_exit(verdict);
}

// Under a seccomp filter that we have not seen being installed, the checks cannot even begin.
static void give_up_if_filtered(void) {
    if (system_process_id() > 0 || atomic_exchange(&ended, process.id) == process.id)
        return;
    record_notice(NOTICE_INCOMPLETE, FILTERED);
    if (record_is_collected())
        return;
    static const char message[] = "heapward: not checked: " FILTERED "\n";
    file_write_all(STDERR_FILENO, message, sizeof message - 1);
    system_exit(EXIT_NOT_CHECKED);
}

// False in a child of vfork, and in a process that runs natively.
static bool is_ours_to_end(void) {
    fork_catch_up();
    if (process_runs_natively())
        return false;
    give_up_if_filtered();
    return process_is_self();
}

// False if the checks have already run. `wishes` is NULL for a crash.
static bool begin_ending(struct pause *pause, struct leak_wishes *wishes) {
    if (wishes != NULL)
        *wishes = sanitizer_hooks_ask(true);
    stay_native();
    memory_spend_reserve();
    pause_begin(pause);
    if (atomic_exchange(&ended, process.id) != process.id)
        return true;
    pause_end(pause);
    return false;
}

struct exiting {
    int status;
    struct range through;
};

// The other threads are not resumed if the process can end here. They would outlive its checks, and
// glibc's exit() would go on to wait for their locks.
static void check_at_exit(void *argument) {
    const struct exiting *exiting = argument;
    struct pause pause;
    struct leak_wishes wishes;
    if (!begin_ending(&pause, &wishes))
        return;
    pause_root_at_caller(&pause, exiting->through);
    give_up_main_stack_below(pause.sources.caller.registers.value[REGISTER_SP]);
    struct end_entry end = {.ending = ENDING_EXIT, .status = (uint32_t)exiting->status & 0xff};
    finish(&pause, &end, &wishes);
    if (exiting->through.start == 0 || process.handlers_run_last)
        system_exit(exiting->status);
    pause_end(&pause);
}

void end_by_exit(int status, struct range through) {
    if (is_ours_to_end())
        thread_work_on_signal_stack(check_at_exit, &(struct exiting){status, through});
}

static bool is_crash(int number) {
    return number == SIGSEGV || number == SIGBUS || number == SIGILL || number == SIGFPE ||
           number == SIGABRT || number == SIGTRAP || number == SIGSYS;
}

static void take_stack(struct pause *pause, const ucontext_t *context) {
    struct registers registers;
    registers_of_context(&registers, context);
    pause->thread->current_stack = stack_of_registers(&registers);
}

void end_by_signal(const siginfo_t *details, const ucontext_t *context, uintptr_t wild_pointer) {
    struct pause pause;
    struct leak_wishes wishes = {0};
    bool crashed = is_crash(details->si_signo);
    if (!is_ours_to_end() || !begin_ending(&pause, crashed ? NULL : &wishes))
        return;
    take_stack(&pause, context);
    if (crashed && (wild_pointer == 0 || !diagnose_wild_pointer(wild_pointer))) {
        struct crash_entry crash = {.signal = (uint32_t)details->si_signo,
                                    .thread = pause.thread->number,
                                    .stack = pause.thread->current_stack->id,
                                    .address =
                                        details->si_code > 0 ? (uintptr_t)details->si_addr : 0};
        record_stack(crash.stack);
        record_copy(ENTRY_CRASH, &crash, sizeof crash);
        if (details->si_signo == SIGSEGV)
            debugger_stop_at_crash();
    }
    pause.thread->current_stack = NULL;
    pause_root_at_context(&pause, context);
    struct end_entry end = {.ending = crashed ? ENDING_CRASH : ENDING_SIGNAL,
                            .status = (uint32_t)details->si_signo};
    finish(&pause, &end, &wishes);
}

struct replacing {
    bool has_noted_launch;
    struct entry *ending;
};

static void check_at_exec(void *argument) {
    struct replacing *replacing = argument;
    struct pause pause;
    int verdict = 0;
    pause_begin(&pause);
    check_damage();
    pause_root_at_caller(&pause, (struct range){0, 0});
    observers_ending(&pause, ENDING_EXEC);
    replacing->ending = conclude(&(struct end_entry){.ending = ENDING_EXEC}, &verdict);
    // Should the exec fail, no program has run unchecked.
    if (verdict != 0 && !(verdict == EXIT_NOT_CHECKED && replacing->has_noted_launch)) {
        reported_before_exec = process.id;
        verdict_before_exec = verdict;
    }
    pause_end(&pause);
}

struct entry *end_by_exec(bool has_noted_launch) {
    struct replacing replacing = {has_noted_launch, NULL};
    if (is_ours_to_end() && ended != process.id)
        thread_work_on_signal_stack(check_at_exec, &replacing);
    return replacing.ending;
}

void end_by_exec_failed(struct entry *ending) {
    if (ending != NULL)
        record_finish(ending, ENTRY_UNFINISHED);
    if (!process_is_self() || ended == process.id)
        return;
    struct thread *thread = thread_enter();
    observers_after_failed_exec();
    thread_leave(thread);
}

void judge_leaks_early(void) {
    if (!process_is_self() || thread_is_inside())
        return;
    struct leak_wishes wishes = sanitizer_hooks_ask(false);
    struct pause pause;
    pause_begin(&pause);
    pause_root_at_caller(&pause, (struct range){0, 0});
    if (judged_early != process.id) {
        early_end = (struct end_entry){0};
        check_leaks(&pause, &wishes, &early_end);
    }
    judged_early = early_end.leaks_scanned || wishes.turned_off_by != NULL ? process.id : 0;
    pause_end(&pause);
}

void check_before_handler(const ucontext_t *context, uintptr_t wild_pointer) {
    if (!process_is_self() || thread_is_inside())
        return;
    struct pause pause;
    pause_begin(&pause);
    take_stack(&pause, context);
    if (wild_pointer != 0)
        diagnose_wild_pointer(wild_pointer);
    pause.thread->current_stack = NULL;
    check_damage();
    pause_end(&pause);
}

void halt_at_finding(const struct finding_entry *finding, struct sighting sighting) {
    if (process.options.halt == HALT_GDB) {
        if (!sighting.is_first || debugger_stop_at(finding, sighting.number))
            return;
        record_notice(NOTICE_WARNING, "gdb could not be attached, so --halt aborted instead");
    }
    int verdict = 0;
    ended = process.id;
    conclude(&(struct end_entry){.ending = ENDING_SIGNAL, .status = SIGABRT}, &verdict);
    signal_die(SIGABRT);
}
