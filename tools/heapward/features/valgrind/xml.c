#include "features/valgrind/xml.h"

#include "features/valgrind/log.h"
#include "pipeline/suppressions/writer.h"
#include "writers/xml.h"

#include <inttypes.h>

#define ADD g_string_append_printf

struct document {
    const struct settings *settings;
    GString *out;
    GString *error_counts;
    GString *rule_counts;
    unsigned errors;
    bool is_finished; // some process ran to its end under the checks
};

static void add_text(GString *out, int indent, const char *tag, const char *text) {
    if (text == NULL)
        return;
    ADD(out, "%*s<%s>", indent, "", tag);
    xml_add_text(out, text);
    ADD(out, "</%s>\n", tag);
}

static void add_number(GString *out, int indent, const char *tag, uint64_t number) {
    ADD(out, "%*s<%s>%" PRIu64 "</%s>\n", indent, "", tag, number, tag);
}

static void add_status(GString *out, const char *state, int64_t microseconds) {
    unsigned seconds = (unsigned)(microseconds / G_USEC_PER_SEC);
    ADD(out,
        "<status>\n  <state>%s</state>\n  <time>%02u:%02u:%02u:%02u.%03u </time>\n</status>\n\n",
        state, seconds / 86400, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60,
        (unsigned)(microseconds / 1000 % 1000));
}

static void add_arguments(GString *out, const struct process *process,
                          const struct settings *settings) {
    ADD(out, "<args>\n  <vargv>\n    <exe>heapward-valgrind</exe>\n");
    for (unsigned index = 0; index < settings->given->len; index++)
        add_text(out, 4, "arg", settings->given->pdata[index]);
    ADD(out, "  </vargv>\n  <argv>\n");
    g_auto(GStrv) words = command_of(process, settings);
    for (char **word = words; *word != NULL; word++)
        add_text(out, 4, word == words ? "exe" : "arg", *word);
    ADD(out, "  </argv>\n</args>\n\n");
}

struct document *document_new(const struct process *process, const struct settings *settings) {
    GString *out = g_string_new("<?xml version=\"1.0\"?>\n\n<valgrindoutput>\n\n"
                                "<protocolversion>4</protocolversion>\n"
                                "<protocoltool>memcheck</protocoltool>\n\n<preamble>\n");
    g_auto(GStrv) lines = preamble_of(process, settings);
    for (char **line = lines; *line != NULL; line++)
        add_text(out, 2, "line", *line);
    ADD(out, "</preamble>\n\n<pid>%u</pid>\n<ppid>%u</ppid>\n<tool>memcheck</tool>\n\n",
        process->id, process->start->parent);
    if (settings->xml_comment != NULL)
        ADD(out, "<usercomment>%s</usercomment>\n\n", settings->xml_comment);
    add_arguments(out, process, settings);
    add_status(out, "RUNNING", 0);
    struct document document = {settings, out, g_string_new(NULL), g_string_new(NULL), 0, false};
    return g_memdup2(&document, sizeof document);
}

void document_free(struct document *document) {
    g_string_free(document->out, true);
    g_string_free(document->error_counts, true);
    g_string_free(document->rule_counts, true);
    g_free(document);
}

static void add_source(GString *out, const struct frame *frame) {
    g_autofree char *folder = g_path_get_dirname(frame->file);
    add_text(out, 6, "dir", folder);
    add_text(out, 6, "file", text_file_name(frame->file));
    add_number(out, 6, "line", frame->line);
}

// The protocol wants a frame in every stack.
static void add_stack(const struct document *document, const struct stack *stack) {
    GString *out = document->out;
    struct frame_span span = shown_frames(stack, document->settings);
    ADD(out, "  <stack>\n%s",
        span.first == span.end ? "    <frame>\n      <ip>0x0</ip>\n    </frame>\n" : "");
    for (size_t index = span.first; stack != NULL && index < span.end; index++) {
        const struct frame *frame = stack->frames[index];
        ADD(out, "    <frame>\n      <ip>0x%" PRIX64 "</ip>\n", frame->offset);
        add_text(out, 6, "obj", shown_module(stack, index));
        add_text(out, 6, "fn", shown_function(frame, document->settings));
        if (frame->file != NULL)
            add_source(out, frame);
        ADD(out, "    </frame>\n");
    }
    ADD(out, "  </stack>\n");
}

static void add_rule_line(GString *out, const char *line) {
    const char *function = text_after(line, "fun:");
    const char *object = text_after(line, "obj:");
    if (function != NULL || object != NULL) {
        ADD(out, "    <sframe>\n");
        add_text(out, 6, "fun", function);
        add_text(out, 6, "obj", object);
        ADD(out, "    </sframe>\n");
    } else if (!g_str_equal(line, "...") && !g_str_equal(line, "}") && *line != '\0') {
        add_text(out, 4, "skaux", line);
    }
}

static void add_rule(GString *out, const struct finding *finding) {
    g_autoptr(GString) rule = g_string_new(NULL);
    rule_write(rule, finding);
    g_auto(GStrv) lines = g_strsplit(rule->str, "\n", -1);
    if (rule->str[0] != '{' || g_strv_length(lines) < 4)
        return;
    ADD(out, "  <suppression>\n");
    add_text(out, 4, "sname", g_strstrip(lines[1]));
    add_text(out, 4, "skind", g_strstrip(lines[2]));
    for (char **line = lines + 3; *line != NULL; line++)
        add_rule_line(out, g_strstrip(*line));
    g_autofree char *text = valid_utf8(rule->str);
    g_string_replace(g_string_assign(rule, text), "]]>", "]]]]><![CDATA[>", 0);
    ADD(out, "    <rawtext>\n<![CDATA[\n%s]]>\n    </rawtext>\n  </suppression>\n", rule->str);
}

static unsigned begin_error(struct document *document, unsigned thread, const char *kind) {
    ADD(document->out, "<error>\n  <unique>0x%x</unique>\n  <tid>%u</tid>\n  <kind>%s</kind>\n",
        document->errors, thread, kind);
    return document->errors++;
}

void document_count_error(struct document *document, unsigned number, uint64_t count) {
    ADD(document->error_counts,
        "  <pair>\n    <count>%" PRIu64 "</count>\n    <unique>0x%x</unique>\n  </pair>\n", count,
        number);
}

unsigned document_add_error(struct document *document, const struct description *description) {
    GString *out = document->out;
    const struct finding *finding = description->finding;
    bool is_leak = finding->type == TYPE_LEAK;
    unsigned number = begin_error(document, description->thread, description->kind);
    for (size_t index = 0; index < description->count; index++) {
        const struct remark *remark = &description->remarks[index];
        if (is_leak) {
            ADD(out, "  <xwhat>\n");
            add_text(out, 4, "text", remark->text);
            add_number(out, 4, "leakedbytes", description->leaked.bytes);
            add_number(out, 4, "leakedblocks", description->leaked.blocks);
            ADD(out, "  </xwhat>\n");
        } else {
            add_text(out, 2, index == 0 ? "what" : "auxwhat", remark->text);
        }
        if (index == 0 || remark->stack != NULL)
            add_stack(document, remark->stack);
    }
    if (document->settings->gen_suppressions != 0)
        add_rule(out, finding);
    ADD(out, "</error>\n\n");
    return number;
}

// Adds an error that says why the checks are incomplete, as tools take a document without errors
// for a clean run.
static void add_shortfall(struct document *document, const char *sentence) {
    document_count_error(document, begin_error(document, 1, "ClientCheck"), 1);
    add_text(document->out, 2, "what", sentence);
    add_stack(document, NULL);
    ADD(document->out, "</error>\n\n");
}

static void add_signal(const struct document *document, const struct review *review) {
    struct crash_site crash = review_crash_site(review);
    unsigned signal = review_fatal_signal(review);
    ADD(document->out, "<fatal_signal>\n");
    add_number(document->out, 2, "tid", crash.thread);
    add_number(document->out, 2, "signo", signal);
    add_text(document->out, 2, "signame", SIGNAL_NAME(signal));
    add_stack(document, crash.stack);
    ADD(document->out, "</fatal_signal>\n\n");
}

static void count_rules(GString *counts, const GPtrArray *uses) {
    for (unsigned index = 0; index < uses->len; index++) {
        const struct rule_use *use = uses->pdata[index];
        if (use->findings == 0)
            continue;
        ADD(counts, "  <pair>\n");
        add_number(counts, 4, "count", MAX(use->errors, use->findings));
        add_text(counts, 4, "name", use->name);
        ADD(counts, "  </pair>\n");
    }
}

void document_add_message(struct document *document, const struct message_entry *message,
                          const struct stack *stack) {
    ADD(document->out, "<clientmsg>\n");
    add_number(document->out, 2, "tid", MAX(message->thread, 1));
    ADD(document->out, "  <text>");
    g_auto(GStrv) lines = g_strsplit(message->text, "\n", -1);
    for (char **line = lines; *line != NULL; line++) {
        ADD(document->out, "%s", line == lines ? "" : "\n");
        xml_add_text(document->out, *line);
    }
    ADD(document->out, "  </text>\n");
    if (stack != NULL)
        add_stack(document, stack);
    ADD(document->out, "</clientmsg>\n");
}

void document_add_leaks(struct document *document, const struct review *review) {
    for (unsigned index = 0; index < review->shown_leaks->len; index++)
        document_add_error(document,
                           &g_array_index(review->shown_leaks, struct description, index));
}

void document_add_ending(struct document *document, const struct review *review) {
    document_add_leaks(document, review);
    if (review->shortfall != NULL)
        add_shortfall(document, review->shortfall);
    if (review_fatal_signal(review) != 0)
        add_signal(document, review);
    count_rules(document->rule_counts, review->report->rule_uses);
    document->is_finished |= review->has_verdict;
}

void document_finish(struct document *document, int64_t duration) {
    GString *out = document->out;
    if (document->is_finished)
        add_status(out, "FINISHED", duration);
    ADD(out,
        "<errorcounts>\n%s</errorcounts>\n\n<suppcounts>\n%s</suppcounts>\n\n"
        "</valgrindoutput>\n\n",
        document->error_counts->str, document->rule_counts->str);
}

GString *document_take_text(struct document *document) {
    GString *text = document->out;
    document->out = g_string_new(NULL);
    return text;
}
