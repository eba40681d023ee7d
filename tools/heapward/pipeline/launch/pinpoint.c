#include "pipeline/launch/pinpoint.h"

#include "pipeline/records/selection.h"

#include <fcntl.h>
#include <inttypes.h>
#include <unistd.h>

// A rerun may wait for ever for input that the first run had.
enum { TIME_FACTOR = 10, TIME_ALLOWANCE = 10 * G_USEC_PER_SEC };

// A guard page misaligns its block, which the program may not survive. So few get one at a time.
enum { TARGET_LIMIT = 32, PAGES_PER_RERUN = 4 };

#define BY_EXACT_MODE "--exact"
#define BY_GUARD_PAGE "--pinpoint-method=page"

struct target {
    struct process *process;
    unsigned index; // among its findings
    struct finding_entry *finding;
};

// The late findings of the processes that `options` selects, or of all if it is NULL.
static GArray *late_findings(const GPtrArray *processes, const struct options *options) {
    GArray *targets = g_array_new(false, false, sizeof(struct target));
    for (unsigned each = 0; each < processes->len; each++) {
        struct process *process = processes->pdata[each];
        if (options != NULL && !process_is_selected(process, options))
            continue;
        for (unsigned index = 0; index < process->findings->len; index++) {
            struct target target = {process, index, process->findings->pdata[index]};
            if (is_late(target.finding))
                g_array_append_val(targets, target);
        }
    }
    return targets;
}

void pinpoint_decline(const GPtrArray *processes, enum pinpoint result) {
    g_autoptr(GArray) targets = late_findings(processes, NULL);
    for (unsigned index = 0; index < targets->len; index++) {
        const struct target *target = &g_array_index(targets, struct target, index);
        process_set_pinpoint(target->process, target->index, result);
    }
}

static uint64_t site_key(const struct process *process, const struct finding_entry *finding) {
    const struct stack_entry *site = process_stack(process, finding->allocated.stack);
    return site != NULL ? site->key : 0;
}

static uint32_t unused_id(GHashTable *by_id) {
    uint32_t id = g_hash_table_size(by_id) + 1;
    while (g_hash_table_contains(by_id, &id))
        id++;
    return id;
}

static uint32_t import_module(struct process *process, const struct module_entry *module) {
    if (module == NULL)
        return 0;
    g_autofree struct module_entry *copy = g_memdup2(module, module->entry.size);
    copy->id = unused_id(process->modules);
    process_add(process, &copy->entry);
    return copy->id;
}

static uint32_t import_stack(struct process *process, const struct process *from, uint32_t id) {
    const struct stack_entry *stack = process_stack(from, id);
    if (stack == NULL)
        return 0;
    g_autofree struct stack_entry *copy = g_memdup2(stack, stack->entry.size);
    copy->id = unused_id(process->stacks);
    for (struct record_frame *frame = copy->frames; frame < copy->frames + copy->frame_count;
         frame++)
        frame->module = import_module(process, process_module(from, frame->module));
    process_add(process, &copy->entry);
    return copy->id;
}

// A rerun also catches reads, and accesses of other kinds to the same block.
static bool explains(const struct target *target, const struct process *rerun,
                     const struct finding_entry *caught) {
    return !is_late(caught) && caught->detection != DETECTED_BY_POINTER &&
           caught->access != ACCESS_READ && caught->kind == target->finding->kind &&
           caught->ordinal == target->finding->ordinal &&
           site_key(rerun, caught) == site_key(target->process, target->finding);
}

static void adopt_write(const struct target *target, const struct process *rerun,
                        const struct finding_entry *caught) {
    struct finding_entry *finding = target->finding;
    finding->detection = caught->detection;
    finding->access = ACCESS_WRITE;
    finding->thread = caught->thread;
    finding->stack = import_stack(target->process, rerun, caught->stack);
    if (caught->detection == DETECTED_BY_FAULT) // which does not tell the extent
        return;
    finding->address = finding->block + (uint64_t)offset_in_block(caught);
    finding->source = finding->block + (uint64_t)access_offset_in_block(caught);
    finding->length = caught->length;
}

static bool replace(const struct target *target, const GPtrArray *reruns) {
    for (unsigned each = 0; each < reruns->len; each++) {
        const struct process *rerun = reruns->pdata[each];
        for (unsigned index = 0; index < rerun->findings->len; index++) {
            const struct finding_entry *caught = rerun->findings->pdata[index];
            if (explains(target, rerun, caught)) {
                adopt_write(target, rerun, caught);
                return true;
            }
        }
    }
    return false;
}

static char **watch_options(const struct target *targets, size_t count, const char *method) {
    char **words = g_new0(char *, count + 3);
    for (size_t index = 0; index < count; index++) {
        const struct finding_entry *finding = targets[index].finding;
        words[index] = g_strdup_printf("--watch=%" PRIx64 ":%" PRIu64 ":%" PRId64,
                                       site_key(targets[index].process, finding), finding->ordinal,
                                       offset_in_block(finding));
    }
    words[count] = g_strdup("--halt=off");
    words[count + 1] = g_strdup(method);
    return words;
}

// NULL if it could not be started or was interrupted.
static GPtrArray *rerun(const struct first_run *first, char **watches, uint64_t linger) {
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    off_t consumed = lseek(STDIN_FILENO, 0, SEEK_CUR);
    bool rewound =
        first->input_offset >= 0 && lseek(STDIN_FILENO, first->input_offset, SEEK_SET) >= 0;
    int streams[] = {rewound ? STDIN_FILENO : nothing, nothing, nothing};
    struct launch_plan plan = *first->plan;
    plan.more_options = watches;
    plan.before_start = NULL;
    plan.streams = streams;
    plan.isolated = true;
    plan.time_limit = first->duration * TIME_FACTOR + TIME_ALLOWANCE;
    GPtrArray *processes = NULL;
    struct launch *launch = launch_start(&plan);
    if (launch != NULL) {
        if (launch_wait(launch) && launch_linger(launch, linger))
            processes = launch_read(launch);
        launch_free(launch);
    }
    if (rewound)
        lseek(STDIN_FILENO, consumed, SEEK_SET);
    close(nothing);
    return processes;
}

// Returns the processes of the rerun, as rerun() does.
static GPtrArray *try_targets(const struct target *targets, size_t count, const char *method,
                              const struct first_run *first, const struct options *options) {
    g_auto(GStrv) watches = watch_options(targets, count, method);
    GPtrArray *reruns = rerun(first, watches, options->linger);
    enum pinpoint failure =
        first->input_offset >= 0 ? PINPOINT_NOT_REPRODUCED : PINPOINT_INPUT_GONE;
    for (const struct target *target = targets; reruns != NULL && target < targets + count;
         target++)
        process_set_pinpoint(target->process, target->index,
                             replace(target, reruns) ? PINPOINT_FOUND : failure);
    return reruns;
}

static bool is_all_exact(const GPtrArray *processes) {
    for (unsigned index = 0; index < processes->len; index++) {
        if (process_exactness(processes->pdata[index]) != EXACT_ALL)
            return false;
    }
    return true;
}

// Leaves in `targets` those that a guard page may yet explain: where the mode is not available, or
// did not see every store.
static void try_exact_mode(GArray *targets, const struct first_run *first,
                           const struct options *options) {
    g_autoptr(GPtrArray) reruns = try_targets(&g_array_index(targets, struct target, 0),
                                              targets->len, BY_EXACT_MODE, first, options);
    bool is_final = reruns == NULL || is_all_exact(reruns);
    for (unsigned index = targets->len; index-- > 0;) {
        if (is_final || !is_late(g_array_index(targets, struct target, index).finding))
            g_array_remove_index(targets, index);
    }
}

static void try_guard_pages(const GArray *targets, const struct first_run *first,
                            const struct options *options) {
    for (size_t done = 0; done < targets->len; done += PAGES_PER_RERUN) {
        g_autoptr(GPtrArray) reruns = try_targets(&g_array_index(targets, struct target, done),
                                                  smaller(targets->len - done, PAGES_PER_RERUN),
                                                  BY_GUARD_PAGE, first, options);
        if (reruns == NULL)
            return;
    }
}

// Damage with a likely writer is shown apart only if that is suppressed, so it comes last.
static GArray *targets_in_order(const GPtrArray *processes, const struct options *options) {
    g_autoptr(GArray) late = late_findings(processes, options);
    GArray *targets = g_array_new(false, false, sizeof(struct target));
    for (int has_writer = 0; has_writer <= (options->suppressions.count > 0); has_writer++) {
        for (unsigned index = 0; index < late->len; index++) {
            const struct target *target = &g_array_index(late, struct target, index);
            if ((likely_writer_of(target->finding) != 0) == has_writer)
                g_array_append_val(targets, *target);
        }
    }
    return targets;
}

void pinpoint_findings(const GPtrArray *processes, const struct first_run *first,
                       const struct options *options) {
    pinpoint_decline(processes, PINPOINT_NOT_TRIED);
    g_autoptr(GArray) targets = targets_in_order(processes, options);
    g_array_set_size(targets, MIN(targets->len, TARGET_LIMIT));
    // What a first run under --exact has missed, a second would miss too.
    if (targets->len > 0 && options->watch_with == WATCH_WITH_AUTO && !options->exact)
        try_exact_mode(targets, first, options);
    try_guard_pages(targets, first, options);
}
