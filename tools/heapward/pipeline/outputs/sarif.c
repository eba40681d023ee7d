#include "pipeline/outputs/ci.h"
#include "pipeline/outputs/places.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/verdict/fingerprint.h"
#include "support/words.h"
#include "writers/json_values.h"

#define SCHEMA                                                                                     \
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
#define ROOT_ID "%SRCROOT%"

// Escapes the text. SARIF would read braces as placeholders, and "operator new[](unsigned long)" as
// a link.
static json_t *message(const char *bytes) {
    g_autoptr(GString) text = g_string_new(NULL);
    add_escaped(text, bytes);
    g_autoptr(GString) safe = g_string_new(NULL);
    bool looks_linked = strstr(text->str, "](") != NULL;
    for (const char *next = text->str; *next != '\0'; next++) {
        if (*next == '{' || *next == '}')
            g_string_append_c(safe, *next);
        else if (looks_linked && strchr("[]\\", *next) != NULL)
            g_string_append_c(safe, '\\');
        g_string_append_c(safe, *next);
    }
    return json_pack("{ss}", "text", safe->str);
}

static json_t *uri_of(const char *scheme, const char *path, const char *tail) {
    g_autofree char *escaped = g_uri_escape_string(path, "/", false);
    return json_sprintf("%s%s%s", scheme, escaped, tail);
}

static json_t *physical_location(const char *path, unsigned line, const char *root) {
    const char *relative = path_in_root(path, root);
    json_t *artifact = relative != NULL ? json_pack("{soss}", "uri", uri_of("", relative, ""),
                                                    "uriBaseId", ROOT_ID)
                                        : json_pack("{so}", "uri", uri_of("file://", path, ""));
    return json_pack("{sos{sI}}", "artifactLocation", artifact, "region", "startLine",
                     (json_int_t)MAX(line, 1));
}

static json_t *location_of(const struct frame *frame, const char *root) {
    json_t *location = json_object();
    if (frame->file != NULL)
        json_put(location, "physicalLocation", physical_location(frame->file, frame->line, root));
    if (frame->function != NULL)
        json_put(location, "logicalLocations",
                 json_pack("[{soss}]", "fullyQualifiedName", json_text(frame->function), "kind",
                           "function"));
    return location;
}

// GitHub drops a result without a file, so the program's path is used where no line is known.
static json_t *first_location(const struct finding *finding, const char *root) {
    const struct frame *place = finding_place(finding, root);
    if (place != NULL)
        return location_of(place, root);
    const struct process *process = finding->processes->pdata[0];
    const char *relative = path_in_root(process->executable, root);
    const char *path =
        relative != NULL && *relative != '\0' ? relative : process_file_name(process);
    return json_pack("{so}", "physicalLocation", physical_location(path, 1, root));
}

// A flow reads in the order of the calls, so outermost first. GitHub wants a file for each step.
static json_t *code_flow(const struct exhibit *exhibit, const json_t *fallback, const char *root) {
    json_t *steps = json_array();
    for (size_t index = exhibit->stack->shown; index-- > 0;) {
        const struct frame *frame = exhibit->stack->frames[index];
        g_autofree char *name = frame_name(frame);
        json_t *location = location_of(frame, root);
        if (frame->file != NULL)
            fallback = location;
        else
            json_put(location, "physicalLocation",
                     json_incref(json_object_get(fallback, "physicalLocation")));
        json_put(location, "message", message(name));
        json_array_append_new(steps, json_pack("{sosI}", "location", location, "nestingLevel",
                                               (json_int_t)json_array_size(steps)));
    }
    return json_pack("{sos[{so}]}", "message", message(exhibit->label), "threadFlows", "locations",
                     steps);
}

static json_t *result_of(const struct finding *finding, const char *root) {
    g_autofree char *headline = finding_headline(finding);
    json_t *location = first_location(finding, root);
    json_t *flows = json_array();
    struct evidence evidence = finding_evidence(finding);
    for (size_t index = 0; index < evidence.count; index++)
        json_array_append_new(flows, code_flow(&evidence.items[index], location, root));
    json_t *result = json_pack("{sssssos[o]sos{so}}", "ruleId", finding_name(finding), "level",
                               "error", "message", message(headline), "locations", location,
                               "codeFlows", flows, "partialFingerprints", "heapward/v1",
                               json_sprintf(FINGERPRINT_FORMAT, finding->fingerprint));
    if (finding->baseline != NULL)
        json_put(result, "baselineState",
                 json_string(finding->baseline->standing == STANDING_NEW ? "new" : "updated"));
    return result;
}

// One for each kind that occurs.
static json_t *rules_of(const GPtrArray *findings) {
    json_t *rules = json_array();
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned index = 0; index < findings->len; index++) {
        const struct finding *finding = findings->pdata[index];
        if (!g_hash_table_add(seen, (char *)finding_name(finding)))
            continue;
        json_array_append_new(rules,
                              json_pack("{sssososos{ss}}", "id", finding_name(finding),
                                        "shortDescription", message(finding_title(finding)),
                                        "fullDescription", message(finding_definition(finding)),
                                        "help", message(finding_definition(finding)),
                                        "defaultConfiguration", "level", "error"));
    }
    return rules;
}

static void add_notification(json_t *notifications, const char *level, char *sentence) {
    json_array_append_new(notifications,
                          json_pack("{ssso}", "level", level, "message", message(sentence)));
    g_free(sentence);
}

static json_t *invocation_of(const struct report *report) {
    json_t *notifications = json_array();
    for (unsigned index = 0; index < report->crashes->len; index++)
        add_notification(notifications, "warning",
                         crash_sentence(&g_array_index(report->crashes, struct crash, index)));
    for (unsigned index = 0; index < report->notes->len; index++) {
        const struct note *note = report->notes->pdata[index];
        add_notification(notifications, note->level == NOTE_WARNING ? "warning" : "error",
                         note_sentence(note));
    }
    // GitHub discards the results of an unsuccessful execution, so a run with findings is called
    // successful. Its error notifications and the property "complete" show what it lacks.
    bool is_complete = report_is_complete(report);
    return json_pack("{sbsos{sb}}", "executionSuccessful", is_complete || report->findings->len > 0,
                     "toolExecutionNotifications", notifications, "properties", "complete",
                     is_complete);
}

void sarif_write_report(GString *out, const struct report *report, const char *root) {
    g_string_append(out, "{\"$schema\": \"" SCHEMA "\",\n \"version\": \"2.1.0\",\n"
                         " \"runs\": [{\"tool\": {\"driver\": ");
    json_write(out,
               json_pack("{ssssssso}", "name", "Heapward", "version", HEAPWARD_VERSION,
                         "semanticVersion", HEAPWARD_VERSION, "rules", rules_of(report->findings)));
    g_string_append(out, "},\n \"originalUriBaseIds\": ");
    json_write(out, json_pack("{s{so}}", ROOT_ID, "uri",
                              uri_of("file://", root, g_str_has_suffix(root, "/") ? "" : "/")));
    g_string_append(out, ",\n \"invocations\": [");
    json_write(out, invocation_of(report));
    g_string_append(out, "],\n \"results\": [");
    for (unsigned index = 0; index < report->findings->len; index++)
        json_write_item(out, index, result_of(report->findings->pdata[index], root));
    g_string_append(out, "]}]}\n");
}
