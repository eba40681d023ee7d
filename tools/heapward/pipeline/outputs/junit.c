#include "pipeline/outputs/ci.h"
#include "pipeline/outputs/places.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/text.h"
#include "pipeline/verdict/fingerprint.h"
#include "writers/xml.h"

struct suite {
    GString *cases;
    GHashTable *names; // how often each was used, as CI systems fold cases of one name
    unsigned failures;
    unsigned errors;
};

static void open_case(struct suite *suite, const char *class, const char *name) {
    unsigned uses = GPOINTER_TO_UINT(g_hash_table_lookup(suite->names, name)) + 1;
    g_hash_table_insert(suite->names, g_strdup(name), GUINT_TO_POINTER(uses));
    g_autofree char *unique = uses > 1 ? g_strdup_printf("%s #%u", name, uses) : g_strdup(name);
    g_string_append_printf(suite->cases, "    <testcase classname=\"heapward.%s\" time=\"0\"",
                           class);
    xml_add_attribute(suite->cases, "name", unique);
}

static void close_case(GString *out, const char *element, const char *type, const char *message,
                       const char *body) {
    g_string_append_printf(out, ">\n      <%s type=\"%s\"", element, type);
    xml_add_attribute(out, "message", message);
    g_string_append_c(out, '>');
    xml_add_lines(out, body);
    g_string_append_printf(out, "</%s>\n    </testcase>\n", element);
}

static void add_finding(struct suite *suite, const struct finding *finding, const char *root) {
    const struct frame *place = finding_place(finding, root);
    g_autofree char *name = g_strdup_printf(
        "%s in %s [" FINGERPRINT_FORMAT "]", finding_title(finding),
        place != NULL && place->function != NULL ? place->function
                                                 : process_file_name(finding->processes->pdata[0]),
        finding->fingerprint);
    open_case(suite, finding_name(finding), name);
    if (place != NULL) {
        const char *relative = path_in_root(place->file, root);
        xml_add_attribute(suite->cases, "file", relative != NULL ? relative : place->file);
        g_string_append_printf(suite->cases, " line=\"%u\"", place->line);
    }
    g_autofree char *headline = finding_headline(finding);
    g_autofree char *body = text_of_finding(finding);
    close_case(suite->cases, "failure", finding_name(finding), headline, body);
    suite->failures++;
}

static void add_note(struct suite *suite, const struct note *note) {
    g_autofree char *sentence = note_sentence(note);
    if (note->level == NOTE_WARNING)
        return;
    g_autofree char *name = g_strdup_printf(
        "%s was not checked", note->process != NULL ? process_file_name(note->process) : "the run");
    open_case(suite, "not-checked", name);
    close_case(suite->cases, "error", "not-checked", sentence, sentence);
    suite->errors++;
}

static void add_counts(GString *out, const char *element, const struct suite *suite) {
    g_string_append_printf(
        out, "%s name=\"heapward\" tests=\"%u\" failures=\"%u\" errors=\"%u\" time=\"0\">\n",
        element, MAX(suite->failures + suite->errors, 1), suite->failures, suite->errors);
}

void junit_write_report(GString *out, const struct report *report, const char *root) {
    g_autoptr(GString) cases = g_string_new(NULL);
    g_autoptr(GHashTable) names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    struct suite suite = {.cases = cases, .names = names};
    for (unsigned index = 0; index < report->findings->len; index++)
        add_finding(&suite, report->findings->pdata[index], root);
    for (unsigned index = 0; index < report->notes->len; index++)
        add_note(&suite, report->notes->pdata[index]);
    if (cases->len == 0) {
        open_case(&suite, "run", "no findings");
        g_string_append(cases, "/>\n");
    }
    g_autoptr(GString) closing = g_string_new(NULL);
    text_add_closing(&(struct printer){.out = closing}, report, false);

    g_string_append(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    add_counts(out, "<testsuites", &suite);
    add_counts(out, "  <testsuite", &suite);
    g_string_append_len(out, cases->str, (gssize)cases->len);
    g_string_append(out, "    <system-out>");
    xml_add_lines(out, closing->str);
    g_string_append(out, "</system-out>\n  </testsuite>\n</testsuites>\n");
}
