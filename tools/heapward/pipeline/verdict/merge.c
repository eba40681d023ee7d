#include "pipeline/verdict/merge.h"

#include "pipeline/verdict/fingerprint.h"
#include "pipeline/verdict/interim_leaks.h"
#include "pipeline/verdict/refusals.h"
#include "support/progress.h"

struct merger {
    bool has_variants;
    struct resolver *resolver;
    GPtrArray *findings;
    GHashTable *known;
    struct progress progress;
    struct cause cause; // of the process at hand
};

static unsigned kind_of(const struct finding *finding) {
    return finding->type == TYPE_LEAK ? FINDING_KIND_COUNT + finding->leak.leak_class
                                      : finding->error.kind;
}

static unsigned hash_finding(const void *pointer) {
    const struct finding *finding = pointer;
    uint64_t hash = hash_combine(kind_of(finding), (uintptr_t)finding->stack);
    hash = hash_combine(hash, (uintptr_t)finding->allocated);
    return (unsigned)(hash_combine(hash, (uintptr_t)finding->freed) >> 32);
}

static gboolean findings_equal(const void *left, const void *right) {
    const struct finding *one = left;
    const struct finding *other = right;
    return kind_of(one) == kind_of(other) && one->stack == other->stack &&
           one->allocated == other->allocated && one->freed == other->freed &&
           one->likely_writer == other->likely_writer && one->variant == other->variant;
}

static void free_finding(void *pointer) {
    struct finding *finding = pointer;
    g_ptr_array_unref(finding->processes);
    if (finding->holdings != NULL)
        g_array_unref(finding->holdings);
    g_free(finding);
}

// The finding that equals `wanted`, which is added if it is new.
static struct finding *find_or_add(struct merger *merger, const struct finding *wanted,
                                   struct process *process) {
    struct finding *finding = g_hash_table_lookup(merger->known, wanted);
    if (finding == NULL) {
        finding = g_memdup2(wanted, sizeof *wanted);
        finding->processes = g_ptr_array_new();
        finding->cause = merger->cause;
        finding->fingerprint = finding_fingerprint(finding);
        g_ptr_array_add(merger->findings, finding);
        g_hash_table_add(merger->known, finding);
    }
    GPtrArray *processes = finding->processes;
    if (processes->len == 0 || processes->pdata[processes->len - 1] != process)
        g_ptr_array_add(processes, process);
    progress_advance(&merger->progress, 1);
    return finding;
}

static struct finding error_of(struct resolver *resolver, struct process *process, unsigned index) {
    const struct finding_entry *entry = process->findings->pdata[index];
    return (struct finding){
        .type = TYPE_ERROR,
        .stack = resolver_stack(resolver, process, entry->stack),
        .allocated = resolver_stack(resolver, process, entry->allocated.stack),
        .freed = resolver_stack(resolver, process, entry->freed.stack),
        .likely_writer = resolver_stack(resolver, process, likely_writer_of(entry)),
        .error = *entry,
        .global = resolver_global(resolver, process, entry),
        .pinpoint = process_pinpoint(process, index),
    };
}

// Late damage has that of a write, so that it can be joined to one.
static unsigned variant_of(const struct finding_entry *entry) {
    if (entry->kind == FINDING_UNINITIALIZED)
        return entry->value_use +
               (entry->value_use == VALUE_ARGUMENT ? VALUE_USE_COUNT * entry->argument : 0);
    if (entry->kind == FINDING_NEGATIVE_SIZE)
        return entry->argument;
    return !is_late(entry) && entry->access == ACCESS_READ;
}

static void merge_error(struct merger *merger, struct process *process, unsigned index) {
    const struct finding_entry *entry = process->findings->pdata[index];
    struct finding wanted = error_of(merger->resolver, process, index);
    wanted.error.count = 0;
    wanted.variant = merger->has_variants ? variant_of(entry) : 0;
    add_count(&find_or_add(merger, &wanted, process)->error.count, MAX(entry->count, 1));
}

static void merge_endings(struct merger *merger, struct process *process, GArray *crashes) {
    for (unsigned index = 0; index < process->crashes->len; index++) {
        const struct crash_entry *entry = process->crashes->pdata[index];
        struct crash crash = {process, entry,
                              resolver_stack(merger->resolver, process, entry->stack)};
        struct finding wanted = {
            .stack = crash.stack,
            .error = {.kind = FINDING_CRASH, .thread = entry->thread, .address = entry->address},
            .signal = entry->signal};
        if (process_was_checked(process) && crash_is_finding(&crash, &merger->cause))
            find_or_add(merger, &wanted, process)->error.count++;
        else
            g_array_append_val(crashes, crash);
    }
    const struct hang_entry *hang = process->hang;
    if (hang != NULL && merger->cause.stack != NULL) {
        struct finding wanted = {.stack = resolver_stack(merger->resolver, process, hang->stack),
                                 .error = {.kind = FINDING_HANG, .thread = hang->thread}};
        find_or_add(merger, &wanted, process)->error.count++;
    }
}

static void merge_leak(struct merger *merger, struct process *process,
                       const struct leak_entry *entry) {
    struct finding wanted = {
        .type = TYPE_LEAK,
        .allocated = resolver_stack(merger->resolver, process, entry->stack),
        .leak = *entry,
    };
    wanted.leak.own = wanted.leak.held = (struct amount){0};
    wanted.leak.cycles = 0;
    struct finding *finding = find_or_add(merger, &wanted, process);
    add_amount(&finding->leak.own, entry->own);
    add_amount(&finding->leak.held, entry->held);
    if (finding->leak.cycles == 0)
        finding->leak.cycle_length = entry->cycle_length;
    add_count(&finding->leak.cycles, entry->cycles);
    if (entry->leak_class != LEAK_INDIRECT)
        return;
    if (finding->holdings == NULL)
        finding->holdings = g_array_new(false, false, sizeof(struct holding));
    struct holding holding = {resolver_stack(merger->resolver, process, entry->holder), entry->own};
    g_array_append_val(finding->holdings, holding);
}

static int compare_holders(const void *left, const void *right) {
    uintptr_t one = (uintptr_t)((const struct holding *)left)->holder;
    uintptr_t other = (uintptr_t)((const struct holding *)right)->holder;
    return (one > other) - (one < other);
}

static int compare_holdings(const void *left, const void *right) {
    const struct holding *one = left;
    const struct holding *other = right;
    if (one->amount.bytes != other->amount.bytes)
        return one->amount.bytes > other->amount.bytes ? -1 : 1;
    uint64_t one_print = stack_fingerprint(one->holder);
    uint64_t other_print = stack_fingerprint(other->holder);
    return (one_print > other_print) - (one_print < other_print);
}

// Leaves one holding for each holder, largest first.
static void merge_holdings(GArray *holdings) {
    g_array_sort(holdings, compare_holders);
    struct holding *items = &g_array_index(holdings, struct holding, 0);
    unsigned last = 0;
    for (unsigned index = 1; index < holdings->len; index++) {
        if (items[index].holder == items[last].holder)
            add_amount(&items[last].amount, items[index].amount);
        else
            items[++last] = items[index];
    }
    g_array_set_size(holdings, last + 1);
    g_array_sort(holdings, compare_holdings);
}

// The sort is stable, so errors keep their order.
static int compare_findings(const void *left, const void *right) {
    const struct finding *one = *(struct finding *const *)left;
    const struct finding *other = *(struct finding *const *)right;
    if (one->type != TYPE_LEAK || other->type != TYPE_LEAK)
        return (one->type == TYPE_LEAK) - (other->type == TYPE_LEAK);
    uint64_t one_size = one->leak.own.bytes + one->leak.held.bytes;
    uint64_t other_size = other->leak.own.bytes + other->leak.held.bytes;
    if (one_size != other_size)
        return one_size > other_size ? -1 : 1;
    if (kind_of(one) != kind_of(other))
        return kind_of(one) < kind_of(other) ? -1 : 1;
    return (one->fingerprint > other->fingerprint) - (one->fingerprint < other->fingerprint);
}

static uint64_t count_entries(const GPtrArray *processes) {
    uint64_t count = 0;
    for (unsigned index = 0; index < processes->len; index++) {
        const struct process *process = processes->pdata[index];
        count += process->findings->len + process->leaks->len;
    }
    return count;
}

static void merge_process(struct merger *merger, struct process *process, unsigned leak_classes) {
    for (unsigned index = 0; index < process->findings->len; index++)
        merge_error(merger, process, index);
    g_autoptr(GPtrArray) leaks = leaks_with_interim_ones(process);
    for (unsigned index = 0; index < leaks->len; index++) {
        const struct leak_entry *leak = leaks->pdata[index];
        if (leak_classes >> leak->leak_class & 1)
            merge_leak(merger, process, leak);
    }
}

void merge_findings(struct report *report, struct resolver *resolver, const struct cause *cause) {
    g_autoptr(GHashTable) known = g_hash_table_new(hash_finding, findings_equal);
    report->findings = g_ptr_array_new_with_free_func(free_finding);
    struct merger merger = {
        report->has_variants, resolver, report->findings, known,
        .progress = progress_begin("reading symbols", count_entries(report->processes))};
    for (unsigned each = 0; each < report->processes->len; each++) {
        struct process *process = report->processes->pdata[each];
        merger.cause = process->refusal != NULL ? process_cause(process, resolver) : *cause;
        if (process_was_checked(process))
            merge_process(&merger, process, report->judged_leaks);
        merge_endings(&merger, process, report->crashes);
    }
    progress_end(&merger.progress);
    for (unsigned index = 0; index < merger.findings->len; index++) {
        const struct finding *finding = merger.findings->pdata[index];
        if (finding->holdings != NULL)
            merge_holdings(finding->holdings);
    }
    findings_sort(merger.findings);
}

void findings_sort(GPtrArray *findings) {
    g_ptr_array_sort(findings, compare_findings);
}

static struct finding *find_equal(const struct report *report, const struct finding *wanted) {
    unsigned index = 0;
    bool is_there =
        g_ptr_array_find_with_equal_func(report->findings, wanted, findings_equal, &index);
    return is_there ? report->findings->pdata[index] : NULL;
}

static struct finding with_stack(const struct finding *late, const struct stack *stack) {
    struct finding other = *late;
    other.stack = stack;
    other.likely_writer = NULL;
    return other;
}

const struct finding *finding_of_entry(const struct report *report, struct resolver *resolver,
                                       struct process *process, unsigned index) {
    struct finding wanted = error_of(resolver, process, index);
    const struct finding *finding = find_equal(report, &wanted);
    if (finding == NULL || finding->likely_writer == NULL)
        return finding;
    wanted = with_stack(finding, finding->likely_writer);
    const struct finding *writer = find_equal(report, &wanted);
    return writer != NULL ? writer : finding;
}

static void absorb(struct finding *finding, const struct finding *other) {
    add_count(&finding->error.count, other->error.count);
    for (unsigned index = 0; index < other->processes->len; index++) {
        if (!g_ptr_array_find(finding->processes, other->processes->pdata[index], NULL))
            g_ptr_array_add(finding->processes, other->processes->pdata[index]);
    }
}

// `known` has the findings without a likely writer. Returns true if it has joined one of them.
static bool join(struct finding *finding, void *known) {
    if (finding->likely_writer == NULL)
        return false;
    struct finding wanted = with_stack(finding, finding->likely_writer);
    struct finding *host = g_hash_table_lookup(known, &wanted);
    finding->likely_writer = NULL;
    if (host != NULL)
        host->has_late_damage = true;
    else
        host = g_hash_table_lookup(known, finding);
    if (host != NULL)
        absorb(host, finding);
    else
        g_hash_table_add(known, finding);
    return host != NULL;
}

void findings_join_late_damage(struct report *report) {
    g_autoptr(GHashTable) known = g_hash_table_new(hash_finding, findings_equal);
    for (unsigned index = 0; index < report->findings->len; index++) {
        struct finding *finding = report->findings->pdata[index];
        if (finding->type == TYPE_ERROR && finding->likely_writer == NULL)
            g_hash_table_add(known, finding);
    }
    report_drop_findings(report, join, known);
}

static bool is_in_free_memory(const struct finding *finding) {
    return finding->type == TYPE_ERROR && finding->error.detection == DETECTED_AT_END &&
           finding->error.place == PLACE_FREE_HEAP;
}

// `faulty` is the set of processes with another error.
static bool is_aftermath(struct finding *finding, void *faulty) {
    bool is_explained = is_in_free_memory(finding);
    for (unsigned index = 0; is_explained && index < finding->processes->len; index++)
        is_explained = g_hash_table_contains(faulty, finding->processes->pdata[index]);
    return is_explained;
}

void findings_drop_aftermath(struct report *report) {
    g_autoptr(GHashTable) faulty = g_hash_table_new(NULL, NULL);
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        if (finding->type != TYPE_ERROR || finding_is_crash_or_hang(finding) ||
            is_in_free_memory(finding))
            continue;
        for (unsigned each = 0; each < finding->processes->len; each++)
            g_hash_table_add(faulty, finding->processes->pdata[each]);
    }
    report_drop_findings(report, is_aftermath, faulty);
}
