#include "pipeline/outputs/blame.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/text.h"
#include "pipeline/outputs/trials.h"
#include "support/words.h"

enum { COMMAND_LINE_LIMIT = 100, HOLDER_LIMIT = 3 };

static const char *ordinal_suffix(uint64_t number) {
    static const char *const suffixes[] = {"th", "st", "nd", "rd"};
    return number % 10 > 3 || number % 100 / 10 == 1 ? "th" : suffixes[number % 10];
}

static void add_event(struct printer *printer, const char *verb, uint32_t thread,
                      uint64_t sequence) {
    printer_add(printer, STYLE_PLAIN, "  %s", verb);
    if (thread != 0)
        printer_add(printer, STYLE_PLAIN, " by thread %u", thread);
    if (thread != 0 && sequence != 0)
        printer_add(printer, STYLE_PLAIN, ", as its %s%s block", GROUPED(sequence),
                    ordinal_suffix(sequence));
    printer_end_line(printer);
}

static void add_line(struct printer *printer, const char *text) {
    printer_add(printer, STYLE_PLAIN, "  %s", text);
    printer_end_line(printer);
}

static void add_origin(struct printer *printer, const GPtrArray *processes) {
    const struct process *first = processes->pdata[0];
    g_autoptr(GString) command = g_string_new(process_name(first));
    for (unsigned index = 1; index < first->arguments->len; index++)
        g_string_append_printf(command, " %s", (const char *)first->arguments->pdata[index]);
    printer_add(printer, STYLE_PLAIN, "  in process %u (%.*s%s)", first->id, COMMAND_LINE_LIMIT,
                command->str, command->len > COMMAND_LINE_LIMIT ? "..." : "");
    if (processes->len > 1)
        printer_add(printer, STYLE_PLAIN, " and %s", COUNTED(processes->len - 1, "other"));
    printer_end_line(printer);
}

static void add_stack(struct printer *printer, const struct finding *finding,
                      const struct stack *stack, const char *lead, bool with_source) {
    const struct frame *blamed = blamed_frame(blame_in_stack(finding, stack));
    bool is_users = blamed != NULL && frame_is_users(blamed);
    printer_add_stack_marking(printer, stack, is_users ? blamed : stack_users_frame(stack), lead,
                              with_source);
}

static void add_own_stack(struct printer *printer, const struct finding *finding) {
    const char *noticed = finding_noticed(finding);
    if (noticed != NULL) {
        printer_add(printer, STYLE_PLAIN, "  noticed %s; the write itself came earlier", noticed);
        printer_end_line(printer);
    } else if (finding->pinpoint == PINPOINT_FOUND) {
        add_line(printer, "caught in the act by the rerun of --pinpoint");
    }
    if (finding->stack != NULL)
        add_stack(printer, finding, finding->stack, noticed != NULL ? "in" : "at", noticed == NULL);
    if (finding->stack != NULL && finding->error.thread > 1) {
        printer_add(printer, STYLE_PLAIN, "     on thread %u", finding->error.thread);
        printer_end_line(printer);
    }
}

static void add_error(struct printer *printer, const struct finding *finding) {
    const struct finding_entry *error = &finding->error;
    add_own_stack(printer, finding);
    if (finding->freed != NULL) {
        add_event(printer, "freed", error->freed.thread, 0);
        add_stack(printer, finding, finding->freed, "", false);
    }
    if (finding->allocated != NULL) {
        add_event(printer, "allocated", error->allocated.thread, error->allocated.sequence);
        add_stack(printer, finding, finding->allocated, "",
                  is_late(error) || stack_users_frame(finding->stack) == NULL);
    }
    if (finding_next_step(finding) != NULL)
        add_line(printer, finding_next_step(finding));
}

// The length of the sample's text, or 0 if it does not read as a string.
static size_t text_length(const struct leak_entry *leak) {
    size_t length = strnlen((const char *)leak->sample, leak->sample_length);
    const char *valid_end = NULL;
    g_utf8_validate((const char *)leak->sample, (gssize)length, &valid_end);
    size_t valid = (size_t)(valid_end - (const char *)leak->sample);
    bool was_cut_in_character = length == LEAK_SAMPLE_LIMIT && length - valid < 4;
    if (valid < length && !was_cut_in_character)
        return 0;
    for (size_t index = 0; index < valid; index++) {
        if (g_ascii_iscntrl(leak->sample[index]) && !g_ascii_isspace(leak->sample[index]))
            return 0;
    }
    // A very short text is not believed, as a small integer also looks like one letter followed by
    // zeros.
    return valid >= 3 || valid + 1 >= leak->sample_length ? valid : 0;
}

static void add_sample(struct printer *printer, const struct leak_entry *leak) {
    size_t length = text_length(leak);
    printer_add(printer, STYLE_PLAIN, "  %s starts with",
                leak->own.blocks == 1 ? "it" : "one of them");
    if (length > 0)
        printer_add(printer, STYLE_PLAIN, " \"%.*s\"", (int)length, (const char *)leak->sample);
    for (size_t index = 0; length == 0 && index < leak->sample_length; index++)
        printer_add(printer, STYLE_PLAIN, "%s%02x", index % 8 == 0 && index > 0 ? "  " : " ",
                    leak->sample[index]);
    printer_end_line(printer);
}

static void add_cycles(struct printer *printer, const struct leak_entry *leak) {
    if (leak->cycles == 1)
        printer_add(printer, STYLE_PLAIN, "  a cycle of %s", COUNTED(leak->cycle_length, "block"));
    else
        printer_add(printer, STYLE_PLAIN, "  %s, one of them of %s", COUNTED(leak->cycles, "cycle"),
                    COUNTED(leak->cycle_length, "block"));
    printer_add(printer, STYLE_PLAIN, ", which reference counting cannot free");
    printer_end_line(printer);
}

static void add_holders(struct printer *printer, const GArray *holdings) {
    for (unsigned index = 0; index < MIN(holdings->len, HOLDER_LIMIT); index++) {
        const struct stack *holder = g_array_index(holdings, struct holding, index).holder;
        if (holder == NULL || holder->shown <= holder->has_call)
            continue;
        const struct frame *frame = stack_users_frame(holder);
        frame = frame != NULL ? frame : holder->frames[holder->has_call];
        g_autofree char *position = frame_position(frame);
        printer_add(printer, STYLE_PLAIN, "  lost with a block from %s (%s)",
                    frame->function != NULL ? frame->function : "??", position);
        printer_end_line(printer);
    }
    if (holdings->len > HOLDER_LIMIT) {
        printer_add(printer, STYLE_PLAIN, "  and with blocks from %s",
                    COUNTED(holdings->len - HOLDER_LIMIT, "more site"));
        printer_end_line(printer);
    }
}

static void add_leak(struct printer *printer, const struct finding *finding) {
    const struct leak_entry *leak = &finding->leak;
    if (finding->allocated != NULL) {
        add_event(printer, "allocated", leak->thread, 0);
        add_stack(printer, finding, finding->allocated, "", true);
    }
    if (leak->sample_length > 0)
        add_sample(printer, leak);
    if (leak->cycles > 0)
        add_cycles(printer, leak);
    if (finding->holdings != NULL)
        add_holders(printer, finding->holdings);
}

void text_add_finding(struct printer *printer, const struct finding *finding, bool names_process) {
    g_autofree char *sentence = finding_sentence(finding);
    printer_add(printer, STYLE_BAD, "heapward: %s:", finding_title(finding));
    printer_add(printer, STYLE_BOLD, " %s", sentence);
    if (finding->type == TYPE_ERROR && finding->error.count > 1)
        printer_add(printer, STYLE_PLAIN, " (%s)", COUNTED(finding->error.count, "time"));
    printer_end_line(printer);
    if (names_process)
        add_origin(printer, finding->processes);
    if (finding->type == TYPE_LEAK)
        add_leak(printer, finding);
    else
        add_error(printer, finding);
    if (finding->cause.stack != NULL)
        text_add_cause(printer, finding);
    if (finding->baseline != NULL) {
        g_autofree char *standing = standing_sentence(finding->baseline);
        add_line(printer, standing);
    }
}

void text_add_group(struct printer *printer, const struct group *group, bool names_process) {
    text_add_finding(printer, group->shown, names_process);
    if (group->others->len == 0)
        return;
    g_autofree char *sentence = group_sentence(group);
    g_autoptr(GPtrArray) variants = group_variants(group);
    printer_add(printer, STYLE_PLAIN, "  %s (--show-all prints each)", sentence);
    printer_end_line(printer);
    for (unsigned index = 0; index < variants->len; index++) {
        printer_add(printer, STYLE_PLAIN, "     %s", (const char *)variants->pdata[index]);
        printer_end_line(printer);
    }
}

char *text_of_finding(const struct finding *finding) {
    struct printer printer = {.out = g_string_new(NULL)};
    text_add_finding(&printer, finding, true);
    return g_string_free(printer.out, false);
}
