#include "pipeline/outputs/json.h"

#include "format/names.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/trials.h"
#include "pipeline/verdict/baseline.h"
#include "pipeline/verdict/fingerprint.h"
#include "pipeline/verdict/refusals.h"
#include "support/words.h"

static json_t *json_known(uint64_t number) {
    return number != 0 ? json_count(number) : NULL;
}

static json_t *json_exactness(enum exactness exactness) {
    static const char *const names[] = {[EXACT_ALL] = "all", [EXACT_PARTLY] = "partly"};
    return json_text(names[exactness]);
}

static void put_names(json_t *object, const struct finding_entry *error) {
    static const char *const accesses[] = {[ACCESS_READ] = "read", [ACCESS_WRITE] = "write"};
    static const char *const detections[DETECTION_COUNT] = {
        [DETECTED_EXACTLY] = "exact",           [DETECTED_IN_CALL] = "call",
        [DETECTED_BY_FAULT] = "fault",          [DETECTED_BY_WATCH] = "watch",
        [DETECTED_BY_POINTER] = "pointer",      [DETECTED_ON_FREE] = "free",
        [DETECTED_ON_RECYCLING] = "quarantine", [DETECTED_AT_END] = "end",
        [DETECTED_ON_REQUEST] = "request"};
    static const char *const places[] = {[PLACE_STACK] = "stack",
                                         [PLACE_GLOBAL] = "global",
                                         [PLACE_MAPPING] = "mapping",
                                         [PLACE_UNMAPPED] = "unmapped",
                                         [PLACE_FREE_HEAP] = "free-heap"};
    static const char *const mismatches[] = {[MISMATCH_FAMILY] = "family",
                                             [MISMATCH_SIZE] = "size",
                                             [MISMATCH_ALIGNMENT] = "alignment",
                                             [MISMATCH_POOL] = "pool"};
    static const char *const uses[VALUE_USE_COUNT] = {
        [VALUE_SENT] = "sent",     [VALUE_BRANCH] = "branch",        [VALUE_ADDRESS] = "address",
        [VALUE_EXAMINED] = "call", [VALUE_ARGUMENT] = "system-call", [VALUE_CHECKED] = "request"};
    json_put(object, "access", json_text(accesses[error->access]));
    json_put(object, "detected", json_text(detections[error->detection]));
    json_put(object, "place", json_text(places[error->place]));
    if (error->kind != FINDING_UNINITIALIZED)
        json_put(object, "mismatch", json_text(mismatches[error->mismatch]));
    else if (error->detection != DETECTED_BY_POINTER)
        json_put(object, "use", json_text(uses[error->value_use]));
}

static void put_error(json_t *object, const struct finding *finding) {
    static const char *const pinpoints[PINPOINT_COUNT] = {[PINPOINT_FOUND] = "found",
                                                          [PINPOINT_NOT_REPRODUCED] =
                                                              "not-reproduced",
                                                          [PINPOINT_INPUT_GONE] = "not-reproduced",
                                                          [PINPOINT_NOT_TRIED] = "not-tried",
                                                          [PINPOINT_NEEDS_RUN] = "not-tried"};
    const struct finding_entry *error = &finding->error;
    json_put(object, "count", json_count(error->count));
    put_names(object, error);
    json_put(object, "late", json_boolean(is_late(error)));
    json_put(object, "pinpoint", json_text(pinpoints[finding->pinpoint]));
    json_put(object, "address", json_address(error->address));
    json_put(object, "length", json_known(error->length));
    if (error->block != 0 && error->detection != DETECTED_BY_POINTER)
        json_put(object, "offset", json_integer(offset_in_block(error)));
    if (error->block != 0 && error->detection == DETECTED_EXACTLY && error->access != ACCESS_NONE)
        json_put(object, "access_offset", json_integer(access_offset_in_block(error)));
    if (error->block != 0 || error->size != 0)
        json_put(object, "size", json_count(error->size));
    if (finding->global != NULL)
        json_put(object, "global", json_text(finding->global->function));
    json_put(object, "thread", json_known(error->thread));
    json_put(object, "allocated_thread", json_known(error->allocated.thread));
    json_put(object, "sequence", json_known(error->allocated.sequence));
    json_put(object, "freed_thread", json_known(error->freed.thread));
}

static void put_leak(json_t *object, const struct finding *finding) {
    const struct leak_entry *leak = &finding->leak;
    json_put(object, "leak", json_text(leak_class_name(leak->leak_class)));
    json_put(object, "count", json_count(leak->own.blocks));
    json_object_update_new(object, json_amount(leak->own));
    if (leak->leak_class == LEAK_DEFINITE)
        json_put(object, "held", json_amount(leak->held));
    json_put(object, "cycles", json_known(leak->cycles));
    json_put(object, "cycle_length", json_known(leak->cycle_length));
    if (leak->sample_length > 0)
        json_put(object, "sample", json_owned_text(hexadecimal(leak->sample, leak->sample_length)));
}

static void put_ending(json_t *object, const struct finding *finding) {
    json_put(object, "count", json_count(finding->error.count));
    json_put(object, "signal", json_known(finding->signal));
    if (finding->error.kind == FINDING_CRASH)
        json_put(object, "address", json_address(finding->error.address));
    json_put(object, "thread", json_known(finding->error.thread));
}

static void put_cause(json_t *object, const struct finding *finding) {
    json_put(object, "site", json_text(cause_phrase(&finding->cause).text));
    json_put(object, "reproduce", json_owned_text(finding_command(finding)));
    json_put(object, "reruns", json_known(finding->reruns));
}

static json_t *json_without_stacks(const struct finding *finding) {
    json_t *object = json_object();
    json_put(object, "kind", json_text(finding_name(finding)));
    json_put(object, "fingerprint", json_sprintf(FINGERPRINT_FORMAT, finding->fingerprint));
    json_put(object, "message", json_owned_text(finding_sentence(finding)));
    json_t *ids = json_array();
    for (unsigned index = 0; index < finding->processes->len; index++) {
        const struct process *process = finding->processes->pdata[index];
        json_array_append_new(ids, json_count(process->id));
    }
    json_put(object, "processes", ids);
    if (finding->baseline != NULL)
        json_put(object, "baseline", json_text(standing_name(finding->baseline->standing)));
    if (finding->type == TYPE_LEAK)
        put_leak(object, finding);
    else if (finding_is_crash_or_hang(finding))
        put_ending(object, finding);
    else
        put_error(object, finding);
    if (finding->cause.stack != NULL)
        put_cause(object, finding);
    return object;
}

struct members {
    size_t count;
    struct {
        const char *name;
        const struct stack *stack;
    } items[4];
};

static struct members own_stacks_of(const struct finding *finding) {
    if (finding->type == TYPE_LEAK)
        return (struct members){1, {{"allocated", finding->allocated}}};
    return (struct members){
        3,
        {{"stack", finding->stack}, {"allocated", finding->allocated}, {"freed", finding->freed}}};
}

static struct members stacks_of(const struct finding *finding) {
    struct members stacks = own_stacks_of(finding);
    if (finding->cause.stack != NULL) {
        stacks.items[stacks.count].name = "failed";
        stacks.items[stacks.count++].stack = finding->cause.stack;
    }
    return stacks;
}

json_t *json_finding(const struct finding *finding) {
    json_t *object = json_without_stacks(finding);
    struct members stacks = stacks_of(finding);
    for (size_t index = 0; index < stacks.count; index++)
        json_put(object, stacks.items[index].name, json_stack(stacks.items[index].stack));
    return object;
}

// As json_finding(), but frames are most of a report and recur, so each is encoded only once.
static void write_findings(GString *out, const GPtrArray *findings) {
    g_autoptr(GHashTable) frames = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    for (unsigned each = 0; each < findings->len; each++) {
        json_write_item(out, each, json_without_stacks(findings->pdata[each]));
        g_string_truncate(out, out->len - strlen("}"));
        struct members stacks = stacks_of(findings->pdata[each]);
        for (size_t index = 0; index < stacks.count; index++) {
            g_string_append_printf(out, ", \"%s\": ", stacks.items[index].name);
            json_write_stack(out, stacks.items[index].stack, frames);
        }
        g_string_append_c(out, '}');
    }
}

static json_t *json_process(const struct process *process) {
    const struct outcome_entry *outcome = process->outcome;
    json_t *object = json_object();
    json_t *arguments = json_array();
    for (unsigned index = 0; index < process->arguments->len; index++)
        json_array_append_new(arguments, json_text(process->arguments->pdata[index]));
    json_put(object, "id", json_count(process->id));
    json_put(object, "parent", json_known(process->start->parent));
    json_put(object, "executable", json_text(process->executable));
    json_put(object, "arguments", arguments);
    json_put(object, "main", json_boolean(outcome->is_main));
    json_put(object, "checked", json_boolean(process_was_checked(process)));
    json_put(object, "exact", json_exactness(process_exactness(process)));
    if (outcome->fate == FATE_EXITED || outcome->fate == FATE_NOT_STARTED)
        json_put(object, "status", json_count(outcome->value));
    else if (outcome->fate == FATE_SIGNALLED)
        json_put(object, "signal", json_count(outcome->value));
    else if (outcome->fate == FATE_RUNNING)
        json_put(object, "running", json_true());
    return object;
}

static json_t *json_unjudged(const struct unjudged *program) {
    json_t *object = json_object();
    json_put(object, "executable", json_text(program->executable));
    json_put(object, "processes", json_count(program->processes));
    return object;
}

static json_t *json_crash(const struct crash *crash) {
    json_t *object = json_object();
    json_put(object, "process", json_count(crash->process->id));
    json_put(object, "signal", json_count(crash->entry->signal));
    json_put(object, "address", json_address(crash->entry->address));
    json_put(object, "stack", json_stack(crash->stack));
    return object;
}

static json_t *json_note(const struct note *note) {
    json_t *object = json_object();
    json_put(object, "level", json_text(note->level == NOTE_WARNING ? "warning" : "not-checked"));
    json_put(object, "message", json_owned_text(note_sentence(note)));
    return object;
}

static json_t *json_coverage(const struct report *report) {
    const struct coverage *coverage = &report->coverage;
    json_t *object = json_object();
    json_put(object, "blocks", json_count(coverage->blocks));
    json_put(object, "guarded_blocks", json_count(coverage->guarded_blocks));
    json_put(object, "sites", json_count(coverage->sites));
    json_put(object, "guarded_sites", json_count(coverage->guarded_sites));
    json_put(object, "exact", json_exactness(report->exactness));
    return object;
}

static json_t *json_rule_use(const struct rule_use *use) {
    json_t *object = json_object();
    json_put(object, "name", json_text(use->name));
    json_put(object, "file", json_text(use->file));
    json_put(object, "line", json_count(use->line));
    json_put(object, "findings", json_count(use->findings));
    json_put(object, "errors", json_count(use->errors));
    json_object_update_new(object, json_amount(use->leaked));
    return object;
}

static json_t *json_limits(const struct baseline_entry *entry, struct amount amount) {
    json_t *object = json_object();
    bool is_leak = baseline_entry_is_leak(entry);
    if (amount.blocks != ANY_AMOUNT)
        json_put(object, is_leak ? "blocks" : "count", json_count(amount.blocks));
    if (is_leak && amount.bytes != ANY_AMOUNT)
        json_put(object, "bytes", json_count(amount.bytes));
    return object;
}

static json_t *json_baseline_entry(const struct baseline_entry *entry) {
    json_t *object = json_object();
    json_put(object, "kind", json_text(entry->kind));
    json_put(object, "fingerprint", json_sprintf(FINGERPRINT_FORMAT, entry->fingerprint));
    json_put(object, "state", json_text(standing_name(entry->standing)));
    json_put(object, "where", json_text(entry->where));
    json_put(object, "allowed", json_limits(entry, entry->allowed));
    json_put(object, "found", json_limits(entry, entry->found));
    return object;
}

void json_write_report(GString *out, const struct report *report) {
    g_string_append_printf(out, "{\"version\": %d, \"verdict\": \"%s\",\n \"findings\": [",
                           JSON_REPORT_VERSION, verdict_name(report_verdict(report)));
    write_findings(out, report->findings);
    g_string_append(out, "],\n \"crashes\": [");
    for (unsigned index = 0; index < report->crashes->len; index++)
        json_write_item(out, index,
                        json_crash(&g_array_index(report->crashes, struct crash, index)));
    g_string_append(out, "],\n \"notes\": [");
    for (unsigned index = 0; index < report->notes->len; index++)
        json_write_item(out, index, json_note(report->notes->pdata[index]));
    g_string_append(out, "],\n \"processes\": [");
    for (unsigned index = 0; index < report->processes->len; index++)
        json_write_item(out, index, json_process(report->processes->pdata[index]));
    g_string_append(out, "],\n \"unjudged\": [");
    for (unsigned index = 0; index < report->unjudged->len; index++)
        json_write_item(out, index,
                        json_unjudged(&g_array_index(report->unjudged, struct unjudged, index)));
    g_string_append(out, "],\n \"suppressions\": [");
    for (unsigned index = 0; index < report->rule_uses->len; index++)
        json_write_item(out, index, json_rule_use(report->rule_uses->pdata[index]));
    if (report->is_compared)
        g_string_append(out, "],\n \"baseline\": [");
    for (unsigned index = 0; report->is_compared && index < report->baseline->len; index++)
        json_write_item(out, index, json_baseline_entry(report->baseline->pdata[index]));
    g_string_append(out, "],\n \"leaks\": ");
    json_write(out, json_leak_classes(report->leaks));
    g_string_append(out, ",\n \"coverage\": ");
    json_write(out, json_coverage(report));
    if (report->trials != NULL)
        json_write_trials(g_string_append(out, ",\n \"sweep\": "), report->trials);
    g_string_append(out, "}\n");
}
