#include "features/valgrind/log.h"

#include "base/text.h"
#include "features/valgrind/descriptors.h"
#include "pipeline/suppressions/writer.h"

#include <inttypes.h>

__attribute__((format(printf, 2, 3))) static void say(const struct log *log, const char *format,
                                                      ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_string_append_printf(log->out, "==%u== ", log->process->id);
    add_escaped(log->out, text);
    g_string_append_c(log->out, '\n');
}

static void end_paragraph(const struct log *log) {
    say(log, "%s", "");
}

char **command_of(const struct process *process, const struct settings *settings) {
    g_autoptr(GStrvBuilder) words = g_strv_builder_new();
    const GPtrArray *arguments = process->arguments;
    if (arguments->len == 0 && process->outcome->is_main)
        arguments = settings->invocation.operands;
    for (unsigned index = 0; index < arguments->len; index++)
        g_strv_builder_add(words, arguments->pdata[index]);
    if (arguments->len == 0)
        g_strv_builder_add(words, process->executable);
    return g_strv_builder_end(words);
}

char **preamble_of(const struct process *process, const struct settings *settings) {
    g_auto(GStrv) words = command_of(process, settings);
    g_autofree char *joined = g_strjoinv(" ", words);
    g_autofree char *command = g_strconcat("Command: ", joined, NULL);
    g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
    g_strv_builder_add_many(lines, "Heapward, standing in for Memcheck, a memory error detector",
                            "Using Heapward-" HEAPWARD_VERSION
                            " with the formats of Valgrind-" IMITATED_VERSION,
                            command, NULL);
    return g_strv_builder_end(lines);
}

static const char *shown_path(const char *path, const GPtrArray *prefixes) {
    for (unsigned index = 0; index < prefixes->len; index++) {
        const char *found = strstr(path, prefixes->pdata[index]);
        if (found != NULL)
            return found + strlen(prefixes->pdata[index]);
    }
    return prefixes->len > 0 ? path : text_file_name(path);
}

static void add_stack(const struct log *log, const struct stack *stack) {
    struct frame_span span = shown_frames(stack, log->settings);
    for (size_t index = span.first; stack != NULL && index < span.end; index++) {
        const struct frame *frame = stack->frames[index];
        const char *function = shown_function(frame, log->settings);
        g_autoptr(GString) place = g_string_new(NULL);
        if (frame->file != NULL)
            g_string_printf(place, " (%s:%u)",
                            shown_path(frame->file, log->settings->path_prefixes), frame->line);
        else if (shown_module(stack, index) != NULL)
            g_string_printf(place, " (in %s)", shown_module(stack, index));
        say(log, "   %s 0x%" PRIX64 ": %s%s", index == span.first ? "at" : "by", frame->offset,
            function != NULL ? function : "???", place->str);
    }
}

void log_add_message(const struct log *log, const char *text, const struct stack *stack,
                     bool *is_within_line) {
    while (*text != '\0') {
        if (!*is_within_line)
            g_string_append_printf(log->out, "**%u** ", log->process->id);
        g_autofree char *line = g_strndup(text, strcspn(text, "\n"));
        add_escaped(log->out, line);
        text += strlen(line);
        *is_within_line = *text != '\n';
        if (*text == '\n')
            g_string_append_c(log->out, *text++);
    }
    if (stack != NULL && *is_within_line) {
        g_string_append_c(log->out, '\n');
        *is_within_line = false;
    }
    add_stack(log, stack);
}

static void add_marker(const struct log *log, unsigned which) {
    const char *both = log->settings->markers;
    g_auto(GStrv) markers = g_strsplit(both != NULL ? both : "", ",", 2);
    if (which < g_strv_length(markers) && *markers[which] != '\0')
        say(log, "%s", markers[which]);
}

void log_add_rules(const struct log *log, const struct description *error) {
    if (log->settings->gen_suppressions != 0)
        rule_write_with_late_damage(log->out, error->finding);
}

static void add_description(const struct log *log, const struct description *description) {
    add_marker(log, 0);
    for (size_t index = 0; index < description->count; index++) {
        say(log, "%s%s", index > 0 ? " " : "", description->remarks[index].text);
        add_stack(log, description->remarks[index].stack);
    }
    end_paragraph(log);
    add_marker(log, 1);
    log_add_rules(log, description);
}

void log_add_error(const struct log *log, const struct description *error, unsigned last_thread) {
    if (error->thread != last_thread)
        say(log, "Thread %u:", error->thread);
    add_description(log, error);
}

static void add_termination(const struct log *log) {
    unsigned signal = review_fatal_signal(log->review);
    if (signal == 0 || (log->settings->quiet && log->process->end->ending != ENDING_CRASH))
        return;
    end_paragraph(log);
    say(log, "Process terminating with default action of signal %u (%s)", signal,
        SIGNAL_NAME(signal));
    add_stack(log, review_crash_site(log->review).stack);
}

static void add_descriptors(const struct log *log) {
    const GArray *descriptors = log->review->descriptors;
    unsigned standard = 0;
    for (unsigned index = 0; index < descriptors->len; index++)
        standard += is_standard(&g_array_index(descriptors, struct descriptor, index));
    bool shows_standard = log->settings->track_descriptors == TRACK_ALL;
    if (log->settings->quiet && !shows_standard && standard == descriptors->len)
        return;
    say(log, "FILE DESCRIPTORS: %u open (%u std) at exit.", descriptors->len, standard);
    for (unsigned index = 0; index < descriptors->len; index++) {
        const struct descriptor *descriptor = &g_array_index(descriptors, struct descriptor, index);
        if (is_standard(descriptor) && !shows_standard)
            continue;
        g_autofree char *headline = descriptor_headline(descriptor);
        say(log, "%s", headline);
        if (descriptor->entry->is_inherited)
            say(log, "   <inherited from parent>");
        else if (descriptor->opened == NULL)
            say(log, "   <not seen being opened>");
        add_stack(log, descriptor->opened);
        end_paragraph(log);
    }
    end_paragraph(log);
}

static struct amount in_use(const struct review *review) {
    struct amount total = review->suppressed_leaks;
    for (int leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++)
        add_amount(&total, review->leaks[leak_class]);
    return total;
}

static void add_amount_line(const struct log *log, const char *label, struct amount amount,
                            const struct amount *earlier) {
    g_autofree char *text = bytes_in_blocks(amount, earlier);
    say(log, "%18s: %s", label, text);
}

static void add_heap_summary(const struct log *log) {
    const struct review *review = log->review;
    say(log, "HEAP SUMMARY:");
    add_amount_line(log, "in use at exit", in_use(review), NULL);
    if (review->process->usage != NULL) {
        struct amount allocated = review->process->usage->allocated;
        uint64_t freed = allocated.blocks - MIN(allocated.blocks, in_use(review).blocks);
        say(log, "  total heap usage: %s allocs, %s frees, %s bytes allocated",
            GROUPED(allocated.blocks), GROUPED(freed + review->invalid_frees),
            GROUPED(allocated.bytes));
    }
    end_paragraph(log);
}

static void add_hint_at_reachable(const struct log *log) {
    say(log, "Reachable blocks (those to which a pointer was found) are not shown.");
    say(log, "To see them, rerun with: --leak-check=full --show-leak-kinds=all");
}

// The library gives a check's totals before suppression. Their change is taken for that of the
// rest.
static struct amount amount_before(struct amount now, const struct leak_check_entry *check,
                                   unsigned leak_class) {
    add_amount(&now, check->earlier_leaks[leak_class]);
    subtract_amount(&now, check->leaks[leak_class]);
    return now;
}

// `check` is NULL at the end of the process.
static void add_leak_table(const struct log *log, const struct leak_check_entry *check) {
    const struct review *review = log->review;
    bool shows_changes = check != NULL && check->listing >= LISTING_GROWN;
    say(log, "LEAK SUMMARY:");
    for (unsigned leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++) {
        struct amount now = review->leaks[leak_class];
        struct amount before = shows_changes ? amount_before(now, check, leak_class) : now;
        add_amount_line(log, leak_state(leak_class), now, shows_changes ? &before : NULL);
    }
    add_amount_line(log, "suppressed", review->suppressed_leaks,
                    shows_changes ? &review->suppressed_leaks : NULL);
    if (check != NULL ? check->listing == LISTING_NONE
                      : log->settings->leak_check == LEAK_CHECK_SUMMARY)
        say(log, "Rerun with --leak-check=full to see details of leaked memory");
    else if (review->leaks[LEAK_REACHABLE].blocks > 0 &&
             (log->settings->shown_leaks >> LEAK_REACHABLE & 1) == 0)
        add_hint_at_reachable(log);
}

static void add_leak_summary(const struct log *log, const struct leak_check_entry *check) {
    if (in_use(log->review).blocks == 0)
        say(log, "All heap blocks were freed -- no leaks are possible");
    else
        add_leak_table(log, check);
    end_paragraph(log);
}

static void add_loss_records(const struct log *log) {
    const GArray *leaks = log->review->shown_leaks;
    for (unsigned index = 0; index < leaks->len; index++)
        add_description(log, &g_array_index(leaks, struct description, index));
}

void log_add_leak_check(const struct log *log, const struct leak_check_entry *check) {
    add_loss_records(log);
    if (!log->settings->quiet)
        add_leak_summary(log, check);
}

static void add_used_rules(const struct log *log) {
    const GPtrArray *uses = log->review->report->rule_uses;
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (use->findings == 0)
            continue;
        g_autofree char *rule = g_strdup_printf("%s %s:%u", use->name, use->file, use->line);
        g_string_append_printf(log->out, "--%u-- used_suppression: %6" PRIu64 " ", log->process->id,
                               MAX(use->errors, use->findings));
        add_escaped(log->out, rule);
        g_autofree char *leaked = bytes_in_blocks(use->leaked, NULL);
        if (use->leaked.blocks > 0)
            g_string_append_printf(log->out, " suppressed: %s", leaked);
        g_string_append_c(log->out, '\n');
    }
}

static void add_error_summary(const struct log *log) {
    const struct review *review = log->review;
    if (review->has_value_errors && !log->settings->track_origins)
        say(log, "Use --track-origins=yes to see where uninitialised values come from");
    if (log->settings->lists_suppressions)
        add_used_rules(log);
    else
        say(log, "For lists of detected and suppressed errors, rerun with: -s");
    say(log,
        "ERROR SUMMARY: %" PRIu64 " errors from %" PRIu64 " contexts (suppressed: %" PRIu64
        " from %" PRIu64 ")",
        review->errors, review->contexts, review->suppressed_errors, review->suppressed_contexts);
}

void log_add_preamble(const struct log *log) {
    const struct process *process = log->process;
    if (log->settings->quiet || process->start->forked)
        return;
    g_auto(GStrv) lines = preamble_of(process, log->settings);
    for (char **line = lines; *line != NULL; line++)
        say(log, "%s", *line);
    if (log->settings->log.is_file)
        say(log, "Parent PID: %u", process->start->parent);
    end_paragraph(log);
}

static void add_leaks(const struct log *log) {
    const struct review *review = log->review;
    bool has_summaries = !log->settings->quiet && log->settings->leak_check != LEAK_CHECK_NO &&
                         review->report->leaks_scanned && review->shortfall == NULL;
    if (has_summaries)
        add_heap_summary(log);
    add_loss_records(log);
    if (has_summaries)
        add_leak_summary(log, NULL);
}

void log_add_ending(const struct log *log) {
    const struct review *review = log->review;
    const struct settings *settings = log->settings;
    if (!settings->xml)
        add_termination(log);
    if (!settings->xml && !settings->quiet && review->has_ended)
        end_paragraph(log);
    if (settings->track_descriptors != TRACK_NONE && review->has_ended)
        add_descriptors(log);
    if (!settings->xml)
        add_leaks(log);
    for (unsigned index = 0; index < review->warnings->len; index++)
        say(log, "Warning: %s", (const char *)review->warnings->pdata[index]);
    if (review->has_verdict && !settings->xml && (!settings->quiet || settings->lists_suppressions))
        add_error_summary(log);
}
