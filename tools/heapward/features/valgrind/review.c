#include "features/valgrind/review.h"

#include "features/valgrind/descriptors.h"
#include "features/valgrind/runtime_blocks.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/suppressions/memcheck_error.h"

static bool is_turned_off(struct finding *finding, void *context) {
    const struct settings *settings = context;
    return finding->type == TYPE_ERROR &&
           ((finding->error.kind == FINDING_UNINITIALIZED && !settings->undefined_values) ||
            (finding->error.kind == FINDING_MISMATCHED_FREE && !settings->mismatched_frees));
}

// `places` has the place of each context among the shown errors.
static void add_error(struct review *review, struct description description, GHashTable *places) {
    GArray *shown = review->shown_errors;
    void *place = NULL;
    add_count(&review->errors, description.occurrences);
    if (g_hash_table_lookup_extended(places, description.context, NULL, &place)) {
        add_count(&g_array_index(shown, struct description, GPOINTER_TO_UINT(place)).occurrences,
                  description.occurrences);
        description_clear(&description);
        return;
    }
    place = GUINT_TO_POINTER(shown->len); // NOLINT(performance-no-int-to-ptr)
    g_hash_table_insert(places, description.context, place);
    g_array_append_val(shown, description);
    review->contexts++;
}

// Returns how many of the findings are errors. They come first.
static unsigned add_errors(struct review *review, const struct settings *settings) {
    const GPtrArray *findings = review->report->findings;
    g_autoptr(GHashTable) places = g_hash_table_new(g_str_hash, g_str_equal);
    unsigned count = 0;
    for (; count < findings->len; count++) {
        const struct finding *finding = findings->pdata[count];
        if (finding->type != TYPE_ERROR)
            break;
        review->has_value_errors |= finding->error.kind == FINDING_UNINITIALIZED;
        add_error(review, describe_error(finding, settings->track_origins), places);
    }
    return count;
}

// Memcheck counts these among the frees, even if they are suppressed.
static uint64_t count_invalid_frees(const struct process *process) {
    uint64_t count = 0;
    for (unsigned index = 0; index < process->findings->len; index++) {
        const struct finding_entry *error = process->findings->pdata[index];
        if (error->kind == FINDING_DOUBLE_FREE ||
            (error->kind == FINDING_INVALID_FREE && error->mismatch != MISMATCH_POOL))
            add_count(&count, error->count);
    }
    return count;
}

static const struct earlier_leak *earlier_of(const struct finding *leak,
                                             const struct reviewer *reviewer) {
    const struct earlier_leak *classes =
        reviewer->earlier != NULL ? g_hash_table_lookup(reviewer->earlier, leak->allocated) : NULL;
    return classes != NULL ? &classes[leak->leak.leak_class] : NULL;
}

// A loss record is one error, however many blocks it has, and whether or not it is shown.
static void add_leaks(struct review *review, const struct reviewer *reviewer, unsigned records) {
    const struct settings *settings = reviewer->settings;
    const GPtrArray *findings = review->report->findings;
    for (unsigned record = 1; record <= records; record++) {
        const struct finding *finding = findings->pdata[findings->len - record];
        unsigned is_error = settings->error_leaks >> finding->leak.leak_class & 1;
        add_count(&review->errors, is_error);
        review->contexts += is_error;
        if (settings->shown_leaks >> finding->leak.leak_class & 1) {
            struct description description =
                describe_leak(finding, record, records, earlier_of(finding, reviewer));
            g_array_append_val(review->shown_leaks, description);
        }
    }
}

static void add_suppressed(struct review *review, const struct settings *settings) {
    const GPtrArray *uses = review->report->rule_uses;
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        add_amount(&review->suppressed_leaks, use->leaked);
        if (use->errors > 0 || settings->leak_check == LEAK_CHECK_FULL) {
            add_count(&review->suppressed_errors, MAX(use->errors, use->findings));
            add_count(&review->suppressed_contexts, use->findings);
        }
    }
}

static bool has_called_exec(const struct process *process) {
    return process->outcome->fate == FATE_REPLACED ||
           (process->end != NULL && process->end->ending == ENDING_EXEC);
}

// The log says "Warning:" itself.
static char *warning_for(const struct note *note) {
    const char *text = text_after(note->text, "had a warning: ");
    return text != NULL ? g_strdup(text) : note_sentence(note);
}

// A grave note without a process only repeats that this process was not checked, and is left out.
static void add_notes(struct review *review, const struct settings *settings) {
    const GPtrArray *notes = review->report->notes;
    for (unsigned index = 0; index < notes->len; index++) {
        const struct note *note = notes->pdata[index];
        if (note->process == NULL && note->level != NOTE_WARNING)
            continue;
        g_ptr_array_add(review->warnings, warning_for(note));
        if (note->level != NOTE_WARNING && review->shortfall == NULL)
            review->shortfall = note_sentence(note);
    }
    if (review->process->outcome->is_main && has_called_exec(review->process) &&
        !settings->trace_children)
        g_ptr_array_add(review->warnings,
                        g_strdup_printf("%s called exec, and what it became was not checked; "
                                        "--trace-children=yes follows it",
                                        process_name(review->process)));
}

// The library lists every class, for the summary's sake. Only those that may be shown, counted or
// suppressed are worth their symbols.
static unsigned leaks_to_resolve(const struct settings *settings) {
    unsigned classes = listed_leaks(settings);
    if (settings->leak_check == LEAK_CHECK_NO ||
        settings->invocation.options.suppressions.count == 0)
        return classes;
    return settings->quiet ? classes | 1U << LEAK_DEFINITE : EVERY_LEAK_CLASS;
}

// The program's own leak checks and its messages are dealt with one by one, in requests.c.
static struct process *view_of(const struct process *process) {
    static GPtrArray *nothing;
    nothing = nothing != NULL ? nothing : g_ptr_array_new();
    struct process *view = g_memdup2(process, sizeof *process);
    view->interim_leaks = view->messages = nothing;
    return view;
}

static struct report *report_on(struct process *process, const struct reviewer *reviewer) {
    struct options options = reviewer->settings->invocation.options;
    options.leaks = leaks_to_resolve(reviewer->settings);
    g_autoptr(GPtrArray) alone = g_ptr_array_new();
    g_ptr_array_add(alone, process);
    struct report *report = report_new(alone, reviewer->resolver, &options);
    gate_filter(reviewer->gate, report);
    return report;
}

static GArray *descriptions_new(void) {
    GArray *descriptions = g_array_new(false, false, sizeof(struct description));
    g_array_set_clear_func(descriptions, description_clear);
    return descriptions;
}

struct review review_of(const struct process *whole, const struct reviewer *reviewer) {
    struct process *process = view_of(whole);
    const struct settings *settings = reviewer->settings;
    struct amount dropped[LEAK_CLASS_COUNT] = {0};
    drop_runtime_blocks(process, reviewer->names, settings, dropped);
    struct review review = {.process = process,
                            .report = report_on(process, reviewer),
                            .shown_errors = descriptions_new(),
                            .shown_leaks = descriptions_new(),
                            .descriptors = descriptors_of(process, reviewer->resolver),
                            .invalid_frees = count_invalid_frees(process),
                            .warnings = g_ptr_array_new_with_free_func(g_free)};
    report_drop_findings(review.report, is_turned_off, (void *)settings);
    for (int leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++) {
        review.leaks[leak_class] = review.report->leaks[leak_class];
        subtract_amount(&review.leaks[leak_class], dropped[leak_class]);
    }
    unsigned errors = add_errors(&review, settings);
    if (settings->leak_check == LEAK_CHECK_FULL)
        add_leaks(&review, reviewer, review.report->findings->len - errors);
    add_suppressed(&review, settings);
    add_notes(&review, settings);
    review.has_ended =
        process->end != NULL && !has_called_exec(process) && process_was_checked(process);
    review.has_verdict = review.errors > 0 || (review.has_ended && review.shortfall == NULL);
    return review;
}

void review_clear(struct review *review) {
    g_array_unref(review->shown_errors);
    g_array_unref(review->shown_leaks);
    g_array_unref(review->descriptors);
    g_ptr_array_unref(review->warnings);
    g_free(review->shortfall);
    report_free(review->report);
    g_free(review->process);
}

void review_count_more(struct review *review, uint64_t errors) {
    add_count(&review->errors, errors);
    add_count(&review->contexts, errors);
    review->has_verdict |= errors > 0;
}

unsigned review_fatal_signal(const struct review *review) {
    const struct end_entry *end = review->process->end;
    return end != NULL && end->ending >= ENDING_SIGNAL ? end->status : 0;
}

struct crash_site review_crash_site(const struct review *review) {
    const struct report *report = review->report;
    if (report->crashes->len > 0) {
        const struct crash *crash = &g_array_index(report->crashes, struct crash, 0);
        return (struct crash_site){crash->stack, MAX(crash->entry->thread, 1)};
    }
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        if (finding->type == TYPE_ERROR && finding->error.kind == FINDING_CRASH)
            return (struct crash_site){finding->stack, MAX(finding->error.thread, 1)};
    }
    return (struct crash_site){.thread = 1};
}

struct frame_span shown_frames(const struct stack *stack, const struct settings *settings) {
    if (stack == NULL)
        return (struct frame_span){0, 0};
    size_t first = has_extra_frame(stack);
    size_t end = MIN(settings->below_main ? stack->count : stack->shown, first + settings->callers);
    return (struct frame_span){first, MAX(first, end)};
}

const char *shown_function(const struct frame *frame, const struct settings *settings) {
    return settings->demangle || frame->symbol == NULL ? frame->function : frame->symbol;
}

const char *shown_module(const struct stack *stack, size_t index) {
    return index == 0 && stack->has_call ? "libheapward.so" : stack->frames[index]->module;
}
