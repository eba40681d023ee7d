#include "outputs/outputs.h"

#include "outputs/json.h"
#include "outputs/text.h"
#include "support/complain.h"
#include "support/files.h"
#include "support/output_file.h"
#include "suppressions/writer.h"

#include <unistd.h>

struct request {
    const struct report *report;
    const struct options *options;
    bool is_terminal;
};

static void write_text(GString *out, const struct request *request) {
    struct page page = page_on(out, request->is_terminal);
    page.with_rules = request->options->gen_suppressions;
    text_add_report(&page, request->report, request->options->quiet);
}

static void write_json(GString *out, const struct request *request) {
    json_write_report(out, request->report);
}

static void write_rules(GString *out, const struct request *request) {
    rules_write(out, request->report->findings);
}

static const struct format {
    size_t option; // the offset of the field that names its file
    void (*write)(GString *out, const struct request *request);
} formats[] = {
    {offsetof(struct options, log), write_text},
    {offsetof(struct options, json), write_json},
    {offsetof(struct options, write_suppressions), write_rules},
};

struct outputs {
    const struct options *options;
    struct output_file *files[COUNT_OF(formats)]; // NULL where not asked for
};

static bool open_format(struct outputs *outputs, size_t index) {
    const char *name = G_STRUCT_MEMBER(const char *, outputs->options, formats[index].option);
    if (name == NULL)
        return true;
    struct output_file *file = outputs->files[index] = output_file_open(name);
    for (size_t other = 0; file != NULL && other < index; other++) {
        if (outputs->files[other] != NULL && output_files_collide(file, outputs->files[other]))
            return complain("two outputs cannot both go to %s", name);
    }
    return file != NULL;
}

struct outputs *outputs_open(const struct options *options) {
    struct outputs *outputs = g_new0(struct outputs, 1);
    outputs->options = options;
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        if (!open_format(outputs, index)) {
            outputs_free(outputs);
            return NULL;
        }
    }
    return outputs;
}

void outputs_free(struct outputs *outputs) {
    for (size_t index = 0; index < COUNT_OF(formats); index++)
        output_file_free(outputs->files[index]);
    g_free(outputs);
}

bool outputs_write(struct outputs *outputs, const struct report *report, unsigned process_id) {
    g_autoptr(GString) out = g_string_new(NULL);
    struct request request = {.report = report, .options = outputs->options};
    bool all_written = true;
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        struct output_file *file = outputs->files[index];
        if (file == NULL)
            continue;
        request.is_terminal = output_file_is_terminal(file);
        formats[index].write(g_string_truncate(out, 0), &request);
        all_written &= output_file_write(file, process_id, out);
    }
    if (outputs->options->log == NULL || !all_written) {
        request.is_terminal = isatty(STDERR_FILENO);
        write_text(g_string_truncate(out, 0), &request);
        // With standard error closed or gone, the exit status still carries the verdict.
        write_all(STDERR_FILENO, out->str, out->len);
    }
    return all_written;
}
