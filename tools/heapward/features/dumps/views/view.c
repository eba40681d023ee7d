#include "features/dumps/views/view.h"

#include "format/environment.h"

enum { JSON_VERSION = 1 };

bool view_begin(struct view *view, struct destinations *outputs, const struct options *options,
                struct operand_files dumps) {
    bool opened = destinations_open(outputs, options, dumps);
    bool is_terminal = outputs->text != NULL && output_file_is_terminal(outputs->text);
    *view = (struct view){
        .options = options,
        .printer = printer_on(g_string_new(NULL), is_terminal),
        .json = outputs->json != NULL ? json_pack("{si}", "version", JSON_VERSION) : NULL,
        .html = outputs->html != NULL ? g_string_new(NULL) : NULL,
    };
    return opened;
}

char *advice_on_depth(const struct dump *dump) {
    enum { DEEPEST = 128 };
    if (dump->depth >= DEEPEST)
        return g_strdup_printf("some stacks are cut at %d frames, the most that --depth allows",
                               DEEPEST);
    return g_strdup_printf("some stacks are cut at %u frames; run the program with --depth=%u to "
                           "see their callers",
                           dump->depth, MIN(MAX(4 * dump->depth, 64), DEEPEST));
}

static void add_depth_hint(struct view *view) {
    g_autofree char *advice = advice_on_depth(view->dump);
    printer_add(&view->printer, STYLE_PLAIN, "heapward: hint: %s", advice);
    printer_end_line(&view->printer);
}

static bool write_outputs(struct view *view, const struct destinations *outputs) {
    unsigned process_id = view->dump->process_id;
    if (view->printer.has_cut_stacks)
        add_depth_hint(view);
    printer_add_debug_hint(&view->printer);
    if (outputs->json != NULL) {
        g_autoptr(GString) text = g_string_new(NULL);
        json_write(text, json_incref(view->json));
        if (!output_file_write(outputs->json, process_id, g_string_append_c(text, '\n')))
            return false;
    }
    if (outputs->html != NULL && !output_file_write(outputs->html, process_id, view->html))
        return false;
    return outputs->text == NULL || output_file_write(outputs->text, process_id, view->printer.out);
}

int view_end(struct view *view, struct destinations *outputs, int status) {
    if (status != EXIT_NOT_CHECKED && !write_outputs(view, outputs))
        status = EXIT_NOT_CHECKED;
    destinations_clear(outputs);
    site_analysis_clear(&view->analysis);
    g_string_free(view->printer.out, true);
    if (view->html != NULL)
        g_string_free(view->html, true);
    json_decref(view->json);
    return status;
}
