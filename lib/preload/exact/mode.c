// --exact: Heapward as the translator's host.
#include "block/layout/settings.h"
#include "block/lookup/pool_map.h"
#include "block/unwritten/origins.h"
#include "exact/runtime/translator.h"
#include "os/files.h"
#include "os/glibc.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/shadow.h"
#include "preload/calls/system_calls.h"
#include "preload/calls/values.h"
#include "preload/exact/accesses.h"
#include "preload/exact/kernel_writes.h"
#include "preload/exact/openings.h"
#include "preload/exact/pool_memory.h"
#include "preload/exact/request_entry.h"
#include "preload/exact/string_routines.h"
#include "preload/exact/values.h"
#include "preload/life/exact_mode.h"
#include "preload/life/sandbox.h"
#include "preload/life/signals.h"
#include "preload/report/entries.h"
#include "preload/state/process.h"
#include "preload/state/thread.h"
#include "stack/eh_frame.h"

#include <fcntl.h>
#include <string.h>

// The loader has copies of the string routines that no symbol names, and a later glibc may have new
// ones. What they all have in common is that they load vectors.
static enum treatment treatment_of(uintptr_t pc, uintptr_t *end) {
    if (range_holds(own_module, pc))
        return TREAT_AS_HOST;
    if (range_holds(loader_module, pc))
        return TREAT_CHECK_ALL_BUT_VECTOR_LOADS;
    if (!glibc_holds(pc))
        return TREAT_CHECK_ALL;
    struct row row;
    if (!eh_frame_find_row(pc, &row))
        return TREAT_CHECK_ALL_BUT_VECTOR_LOADS;
    *end = smaller(*end, row.function.end);
    return is_string_routine(row.function.start) ? TREAT_CHECK_NOTHING
                                                 : TREAT_CHECK_ALL_BUT_VECTOR_LOADS;
}

static bool wants_system_call(long number) {
    return system_call_has_row(number) || number == SYS_rt_sigaction || number == SYS_prctl ||
           number == SYS_seccomp || may_open_descriptor(number) ||
           kernel_may_write_unlisted(number);
}

static bool is_fault_signal(long number) {
    return number == SIGSEGV || number == SIGBUS || number == SIGFPE;
}

// The program's handler is behind ours, unless it is installed by a raw system call.
static void note_handler(long number, const struct kernel_action *action) {
    if (!is_fault_signal(number) || action == NULL)
        return;
    uintptr_t handler = careful_load((uintptr_t)&action->handler);
    bool has_details = (careful_load((uintptr_t)&action->flags) & SA_SIGINFO) != 0;
    if (range_holds(own_module, handler) ? signals_handler_sees_context((int)number)
                                         : handler > (uintptr_t)SIG_IGN && has_details)
        translator_keep_faults_exact();
}

static bool is_readable_string(const char *text) {
    while (careful_touch((uintptr_t)text)) {
        if (*text++ == '\0')
            return true;
    }
    return false;
}

// Writing to /proc/self/mem changes even code that is read-only.
static void note_opening(const char *path, long flags) {
    if ((flags & O_ACCMODE) != O_RDONLY && is_readable_string(path) &&
        strcmp(text_file_name(path), "mem") == 0 &&
        (*path != '/' || text_after(path, "/proc/") != NULL))
        translator_verify_all_code();
}

static enum system_call_plan before_system_call(long number, const long arguments[6],
                                                long *result) {
    if (number == SYS_rt_sigaction)
        note_handler(arguments[0], (const struct kernel_action *)arguments[1]);
    check_system_call(number, arguments);
    pool_memory_before_system_call(number, arguments);
    if (number == SYS_open)
        note_opening((const char *)arguments[0], arguments[1]);
    if (number == SYS_openat)
        note_opening((const char *)arguments[1], arguments[2]);
    if (sandbox_take_system_call(number, arguments, result))
        return CALL_IS_MADE;
    bool opens = openings_before(number, arguments);
    return kernel_writes_before(number, arguments) || opens ? CALL_GOES_ON_WATCHED : CALL_GOES_ON;
}

static void after_system_call(long result) {
    if (!openings_after(result))
        kernel_writes_after(result);
}

// With less, the translator might take the room that the record and the final checks need.
static bool has_room_to_start(void) {
    const size_t size = 48 * MIB;
    uintptr_t start = memory_map(size, OWNER_INTERNAL);
    if (start != 0)
        memory_unmap((struct range){start, start + size});
    return start != 0;
}

static const char *prepare(void) {
    static struct translator_host heapward = {.treatment_of = treatment_of,
                                              .examine = examine_access,
                                              .wants_system_call = wants_system_call,
                                              .before_system_call = before_system_call,
                                              .after_system_call = after_system_call,
                                              .is_debugged = process_is_traced,
                                              .following = &following_host,
                                              .client_request = client_request_entry};
    follow_copy = values_follow_copy;
    heapward.allows_partial_loads = process.options.partial_loads == PARTIAL_LOADS_ALLOW;
    // A rerun for --pinpoint must see the same fill as the first run.
    bool tracks_unwritten = process.options.uninitialized != 0 && process.options.watch.count == 0;
    if (!has_room_to_start() || !shadow_start(tracks_unwritten) ||
        (shadow_has_unwritten() && !origins_start()))
        return "there is too little address space (ulimit -v)";
    const char *obstacle = translator_prepare(&heapward);
    if (obstacle == NULL)
        blocks_use_shadow();
    return obstacle;
}

static bool has_shortfall(void) {
    return translator_shortfall().reason != NULL;
}

static void enter(void) {
    any_thread_ran_natively = has_shortfall;
    string_routines_start();
    client_requests_start();
    glibc_turn_off_restartable_sequences();
    translator_enter();
}

static enum exactness conclude(void) {
    struct shortfall shortfall = translator_shortfall();
    if (shortfall.reason == NULL)
        return EXACT_ALL;
    const struct module *module = module_remember(shortfall.pc);
    char buffer[300];
    struct text text = TEXT_IN(buffer);
    text_format(&text, "--exact did not check every load and store: %s, at %s+0x%lx",
                shortfall.reason, module != NULL ? text_file_name(module->path) : "",
                shortfall.pc - (module != NULL ? module->bias : 0));
    record_notice(NOTICE_WARNING, buffer);
    return EXACT_PARTLY;
}

const struct exact_mode exact_mode = {prepare, enter, conclude};
