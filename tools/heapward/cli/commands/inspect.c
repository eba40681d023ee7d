#include "base/spelling.h"
#include "cli/command.h"
#include "features/dumps/exports/exports.h"
#include "features/dumps/file/pack.h"
#include "features/dumps/pages/pages.h"
#include "features/dumps/views/view.h"
#include "format/environment.h"
#include "support/complain.h"

static const struct view_row {
    const char *name;
    const char *operand; // NULL if it takes none
    view_function *show; // NULL for pack, which only rewrites the file
    bool takes_filters;
} views[] = {
    {"summary", NULL, view_summary, true},       {"top", NULL, view_top, true},
    {"timeline", NULL, view_timeline, false},    {"leaks", NULL, view_leaks, true},
    {"block", "ADDRESS", view_block, false},     {"pointers", "ADDRESS", view_pointers, false},
    {"why", "ADDRESS|FUNCTION", view_why, true}, {"map", NULL, view_map, false},
    {"verify", NULL, view_verify, false},        {"pack", NULL, NULL, false},
};

static const struct view_row *view_named(const char *name) {
    struct suggestion nearest = suggestion_for(name, strlen(name));
    for (const struct view_row *row = views; row < views + COUNT_OF(views); row++) {
        if (g_str_equal(name, row->name))
            return row;
        suggestion_offer(&nearest, row->name, strlen(row->name));
    }
    if (nearest.word != NULL)
        complain("unknown view '%s'; did you mean '%s'?", name, nearest.word);
    else
        complain("unknown view '%s'; 'heapward inspect --help' lists them", name);
    return NULL;
}

static const struct view_row *choose_view(const GPtrArray *operands) {
    const struct view_row *row = operands->len > 1 ? view_named(operands->pdata[1]) : views;
    if (row == NULL || operands->len == 1 || operands->len == 2U + (row->operand != NULL))
        return row;
    complain("the view %s is used as: heapward inspect DUMP %s%s%s", row->name, row->name,
             row->operand != NULL ? " " : "", row->operand != NULL ? row->operand : "");
    return NULL;
}

// Complains and returns false if an option would have no effect on this view.
static bool check_options(const struct view_row *row, const struct invocation *invocation) {
    const struct options *options = &invocation->options;
    bool writes_sites = options->html != NULL || options->folded != NULL || options->pprof != NULL;
    if (row->show == NULL && (writes_sites || options->json != NULL))
        return complain("pack writes no page, JSON or export; ask any other view for those");
    bool is_address = row->show == view_why && why_takes_address(invocation->operands->pdata[2]);
    struct filter filter = filter_of(options);
    if (!filter_is_set(&filter) || writes_sites || (row->takes_filters && !is_address))
        return true;
    return complain("%s%s takes no filter; --match, --class, --thread and --min-size are for "
                    "summary, top, leaks and why FUNCTION",
                    row->name, is_address ? " ADDRESS" : "");
}

// Frees `content`.
static bool write_export(const char *name, const struct dump *dump, GString *content) {
    struct output_file *file = output_file_open(name);
    bool written = file != NULL && output_file_write(file, dump->process_id, content);
    output_file_free(file);
    g_string_free(content, true);
    return written;
}

static bool write_exports(struct view *view) {
    const struct options *options = view->options;
    if (options->folded == NULL && options->pprof == NULL)
        return true;
    analyse_sites(&view->analysis, view->dump, options);
    const struct sites *sites = &view->analysis.sites;
    return (options->folded == NULL ||
            write_export(options->folded, view->dump, export_folded(sites, options->ranking))) &&
           (options->pprof == NULL ||
            write_export(options->pprof, view->dump, export_pprof(sites)));
}

static int show(const struct view_row *row, const struct invocation *invocation,
                struct dump_names *names) {
    const GPtrArray *operands = invocation->operands;
    struct view view;
    struct destinations outputs;
    struct operand_files input = {.dumps = {operands->pdata[0]}};
    bool can_write = view_begin(&view, &outputs, &invocation->options, input);
    struct dump *dump = can_write ? dump_load(operands->pdata[0], names) : NULL;
    view.dump = dump;
    view.operand = row->operand != NULL ? operands->pdata[2] : NULL;
    bool can_show = dump != NULL && write_exports(&view);
    int status = can_show ? row->show(&view) : EXIT_NOT_CHECKED;
    if (status != EXIT_NOT_CHECKED && view.html != NULL)
        html_write_dump(view.html, dump, &invocation->options, &view.analysis);
    status = view_end(&view, &outputs, status);
    dump_free(dump);
    return status;
}

static int inspect(struct invocation *invocation) {
    const struct view_row *row = choose_view(invocation->operands);
    if (row == NULL || !check_options(row, invocation))
        return EXIT_NOT_CHECKED;
    struct dump_names *names = dump_names_new();
    dump_names_set_wrappers(names, &invocation->options.wrappers);
    int status = 0;
    if (row->show != NULL)
        status = show(row, invocation, names);
    else if (dump_pack_in_place(invocation->operands->pdata[0], names) == PACKING_FAILED)
        status = EXIT_NOT_CHECKED;
    warn_of_missing_symbols(names);
    dump_names_free(names);
    return status;
}

const struct command inspect_command = {
    .name = "inspect",
    .operands = "DUMP [VIEW]",
    .summary = "Shows what is in a heap dump, and who holds it.",
    .details = "Views: summary (the default); top, the largest sites; timeline, their sizes over "
               "time; leaks; block ADDRESS, all about one address; pointers ADDRESS, who points "
               "there; why ADDRESS|FUNCTION, the chain of pointers from a root; map, "
               "the heap's layout; verify, which exits with 23 if the heap is damaged; and pack, "
               "which adds symbols to a dump that the library wrote alone, and compresses it.",
    .groups = GROUP_INSPECT,
    .run = inspect,
};
