#include "pipeline/outputs/blame.h"
#include "pipeline/outputs/ci.h"
#include "pipeline/outputs/places.h"
#include "pipeline/outputs/sentences.h"
#include "pipeline/outputs/text.h"
#include "support/words.h"

// The runner undoes %XX for these bytes alone; the last two only in a property.
static void add_encoded(GString *out, const char *text, bool is_property) {
    for (const char *special = is_property ? "%\r\n:," : "%\r\n"; *text != '\0'; text++) {
        if (strchr(special, *text) != NULL)
            g_string_append_printf(out, "%%%02X", *text);
        else
            g_string_append_c(out, *text);
    }
}

static void add_bytes(GString *out, const char *bytes, bool is_property) {
    g_autoptr(GString) text = g_string_new(NULL);
    add_escaped(text, bytes);
    add_encoded(out, text->str, is_property);
}

static const struct frame *place_of(const struct finding *finding, const char *root) {
    const struct frame *blamed = blamed_frame(blame_finding(finding));
    bool is_in_root =
        blamed != NULL && frame_is_users(blamed) && path_in_root(blamed->file, root) != NULL;
    return is_in_root ? blamed : finding_place(finding, root);
}

static void add_group(GString *out, const struct group *group, const char *root) {
    const struct frame *place = place_of(group->shown, root);
    const char *file = place != NULL ? path_in_root(place->file, root) : NULL;
    g_string_append(out, "::error ");
    if (file != NULL) {
        g_string_append(out, "file=");
        add_bytes(out, file, true);
        g_string_append_printf(out, ",line=%u,", MAX(place->line, 1));
    }
    g_string_append_printf(out, "title=Heapward%%3A %s::", finding_title(group->shown));
    g_autoptr(GString) text = g_string_new(NULL);
    text_add_group(&(struct printer){.out = text}, group, true);
    add_encoded(out, g_strchomp(text->str), false);
    g_string_append_c(out, '\n');
}

static void add_remark(GString *out, const char *level, const char *sentence) {
    g_string_append_printf(out, "::%s title=Heapward::", level);
    add_bytes(out, sentence, false);
    g_string_append_c(out, '\n');
}

void annotations_write_report(GString *out, const struct report *report, const char *root) {
    // A command must start its line, and the program may have left one open.
    if (report->findings->len + report->crashes->len + report->notes->len > 0)
        g_string_append_c(out, '\n');
    g_autoptr(GPtrArray) groups = groups_of(report);
    for (unsigned index = 0; index < groups->len; index++)
        add_group(out, groups->pdata[index], root);
    for (unsigned index = 0; index < report->crashes->len; index++) {
        g_autofree char *sentence =
            crash_sentence(&g_array_index(report->crashes, struct crash, index));
        add_remark(out, "warning", sentence);
    }
    for (unsigned index = 0; index < report->notes->len; index++) {
        const struct note *note = report->notes->pdata[index];
        g_autofree char *sentence = note_sentence(note);
        add_remark(out, note->level == NOTE_WARNING ? "warning" : "error", sentence);
    }
}
