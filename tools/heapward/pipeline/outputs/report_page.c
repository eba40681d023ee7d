#include "pipeline/outputs/report_page.h"
#include "pipeline/outputs/blame.h"
#include "pipeline/outputs/json.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/text.h"
#include "pipeline/outputs/trials.h"
#include "writers/html/document.h"

extern const unsigned char report_page_script[]; // report_page.js, embedded by the build

enum { REMARK_LIMIT = 200, COMMAND_LINE_LIMIT = 300 };

#define SEE_JSON "--json lists all"

static json_t *json_command_line(const struct process *process) {
    GString *line = g_string_new(process_name(process));
    for (unsigned index = 1; index < process->arguments->len; index++)
        g_string_append_printf(line, " %s", (const char *)process->arguments->pdata[index]);
    if (line->len > COMMAND_LINE_LIMIT)
        g_string_append(g_string_truncate(line, COMMAND_LINE_LIMIT), "…");
    return json_owned_text(g_string_free(line, false));
}

static json_t *json_evidence(struct document *document, const struct finding *finding) {
    struct evidence evidence = finding_evidence(finding);
    json_t *exhibits = json_array();
    for (size_t index = 0; index < evidence.count; index++) {
        json_t *exhibit = json_object();
        json_put(exhibit, "label", json_text(evidence.items[index].label));
        json_put(exhibit, "stack", document_stack(document, evidence.items[index].stack));
        json_put(exhibit, "blamed",
                 json_count(blame_in_stack(finding, evidence.items[index].stack).index));
        json_array_append_new(exhibits, exhibit);
    }
    return exhibits;
}

// As in --json, but its stacks are `evidence`, and it has the words that the text report has.
static json_t *json_page_finding(struct document *document, const struct report *report,
                                 const struct finding *finding) {
    static const char *const replaced[] = {"stack", "allocated", "freed", "failed", "processes"};
    json_t *object = json_finding(finding);
    for (size_t index = 0; index < COUNT_OF(replaced); index++)
        json_object_del(object, replaced[index]);
    json_put(object, "title", json_text(finding_title(finding)));
    json_put(object, "noticed", json_text(finding_noticed(finding)));
    json_put(object, "next_step", json_text(finding_next_step(finding)));
    json_put(object, "evidence", json_evidence(document, finding));
    if (finding->baseline != NULL)
        json_put(object, "standing", json_owned_text(standing_sentence(finding->baseline)));
    if (report->checked_processes > 1 && finding->processes->len > 0) {
        const struct process *first = finding->processes->pdata[0];
        json_put(object, "process", json_count(first->id));
        json_put(object, "process_command", json_command_line(first));
        json_put(object, "other_processes", json_count(finding->processes->len - 1));
    }
    return object;
}

struct listing {
    struct document *document;
    const struct report *report;
    json_t *list;
    struct amount unlisted;
};

// NULL if there is no room for it.
static json_t *begin_finding(struct listing *listing, const struct finding *finding,
                             unsigned group_number) {
    if (!document_has_room(listing->document, listing->list, DOCUMENT_ENTRY_LIMIT)) {
        if (finding->type == TYPE_LEAK)
            add_amount(&listing->unlisted, finding->leak.own);
        return NULL;
    }
    json_t *object = json_page_finding(listing->document, listing->report, finding);
    json_put(object, "group", json_count(group_number));
    return object;
}

static void list_shown(struct listing *listing, const struct group *group, unsigned number) {
    json_t *object = begin_finding(listing, group->shown, number);
    if (object == NULL)
        return;
    if (group->others->len > 0) {
        g_autoptr(GPtrArray) variants = group_variants(group);
        json_t *lines = json_array();
        for (unsigned index = 0; index < variants->len; index++)
            json_array_append_new(lines, json_text(variants->pdata[index]));
        json_put(object, "others", json_count(group->others->len));
        json_put(object, "others_sentence", json_owned_text(group_sentence(group)));
        json_put(object, "variants", lines);
    }
    document_append(listing->document, listing->list, object);
}

static void list_others(struct listing *listing, const struct group *group, unsigned number) {
    for (unsigned index = 0; index < group->others->len; index++) {
        json_t *object = begin_finding(listing, group->others->pdata[index], number);
        if (object != NULL)
            document_append(listing->document, listing->list, object);
    }
}

// One finding of each group comes first, so that a large group crowds out no other.
static void put_findings(struct document *document, const struct report *report) {
    struct listing listing = {.document = document, .report = report, .list = json_array()};
    g_autoptr(GPtrArray) groups = groups_of(report);
    uint64_t errors = 0;
    for (unsigned index = 0; index < groups->len; index++) {
        const struct group *group = groups->pdata[index];
        errors += group->shown->type == TYPE_ERROR ? 1 + group->others->len : 0;
        list_shown(&listing, group, index);
    }
    for (unsigned index = 0; index < groups->len; index++)
        list_others(&listing, groups->pdata[index], index);
    document_leave_out(document, report->findings->len - json_array_size(listing.list), "finding",
                       SEE_JSON);
    json_put(document->data, "findings", listing.list);
    json_put(document->data, "errors", json_count(errors));
    json_put(document->data, "unlisted", json_amount(listing.unlisted));
}

static void put_notes(struct document *document, const GPtrArray *notes) {
    json_t *list = json_array();
    for (unsigned index = 0; index < notes->len && document_has_room(document, list, REMARK_LIMIT);
         index++)
        document_append(document, list, json_owned_text(note_sentence(notes->pdata[index])));
    document_leave_out(document, notes->len - json_array_size(list), "note", SEE_JSON);
    json_put(document->data, "notes", list);
}

static void put_crashes(struct document *document, const GArray *crashes) {
    json_t *list = json_array();
    for (unsigned index = 0;
         index < crashes->len && document_has_room(document, list, REMARK_LIMIT); index++) {
        const struct crash *crash = &g_array_index(crashes, struct crash, index);
        json_t *object = json_object();
        json_put(object, "message", json_owned_text(crash_sentence(crash)));
        json_put(object, "stack", document_stack(document, crash->stack));
        document_append(document, list, object);
    }
    document_leave_out(document, crashes->len - json_array_size(list), "fatal signal", SEE_JSON);
    json_put(document->data, "crashes", list);
}

// Lines of the text report, without the name that starts each.
static void put_lines(struct document *document, const char *member, const struct report *report,
                      void (*add_text)(struct printer *, const struct report *)) {
    static const char lead[] = "heapward: ";
    g_autoptr(GString) text = g_string_new(NULL);
    add_text(&(struct printer){.out = text}, report);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text->str), "\n", -1);
    json_t *list = json_array();
    for (char **line = lines; *line != NULL && document_has_room(document, list, REMARK_LIMIT);
         line++)
        document_append(document, list,
                        json_text(*line + (g_str_has_prefix(*line, lead) ? strlen(lead) : 0)));
    document_leave_out(document, g_strv_length(lines) - json_array_size(list), "remark", SEE_JSON);
    json_put(document->data, member, list);
}

static void add_trials(struct printer *printer, const struct report *report) {
    if (report->trials != NULL)
        text_add_trials(printer, report->trials, false);
}

// The main program's process; for a sweep, that of the plain run. NULL for the records of several
// runs.
static const struct process *main_process(const struct report *report) {
    const GPtrArray *processes = report->processes;
    const struct process *found = NULL;
    for (unsigned index = 0; index < processes->len; index++) {
        const struct process *process = processes->pdata[index];
        if (!process->outcome->is_main && processes->len > 1)
            continue;
        if (found != NULL)
            return report->trials != NULL ? found : NULL;
        found = process;
    }
    return found;
}

void html_write_report(GString *out, const struct report *report) {
    const struct process *process = main_process(report);
    struct document document =
        document_begin("report", process != NULL ? process_name(process) : NULL);
    json_put(document.data, "verdict", json_text(verdict_name(report_verdict(report))));
    if (process != NULL && process->arguments->len > 1)
        json_put(document.data, "command", json_command_line(process));
    if (report->leaks_scanned && report->trials == NULL) // a sweep has no totals of its own
        json_put(document.data, "leaks", json_leak_classes(report->leaks));
    put_lines(&document, "summary", report, text_add_summary);
    put_notes(&document, report->notes);
    put_lines(&document, "unjudged", report, text_add_unjudged);
    put_lines(&document, "hints", report, text_add_project_hint);
    put_lines(&document, "exemptions", report, text_add_exemptions);
    put_lines(&document, "trials", report, add_trials);
    put_crashes(&document, report->crashes);
    put_findings(&document, report);
    document_end(&document, report_page_script, out);
}
