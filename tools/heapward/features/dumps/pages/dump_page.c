#include "features/dumps/analysis/timeline.h"
#include "features/dumps/pages/holders.h"
#include "features/dumps/pages/pages.h"
#include "features/dumps/views/common.h"
#include "writers/html/document.h"

extern const unsigned char dump_page_script[]; // dump_page.js, embedded by the build

enum { STRIP_LIMIT = 200, SERIES_LIMIT = 10, RANKING_COUNT = BY_RETAINED + 1 };

// What --json has for a view.
static json_t *json_of_view(view_function *show, const struct dump *dump,
                            const struct options *options) {
    g_autoptr(GString) unread = g_string_new(NULL);
    struct view view = {
        .options = options, .dump = dump, .printer = {.out = unread}, .json = json_object()};
    show(&view);
    site_analysis_clear(&view.analysis);
    return view.json;
}

static void put_summary(struct document *document, const struct dump *dump,
                        const struct options *options) {
    json_t *summary = json_of_view(view_summary, dump, options);
    json_put(summary, "process", json_count(dump->process_id));
    json_put(summary, "threads", json_count(dump->threads->len));
    json_put(document->data, "summary", summary);
}

static void put_map(struct document *document, const struct dump *dump,
                    const struct options *options) {
    json_t *map = json_of_view(view_map, dump, options);
    json_t *strips = json_object_get(map, "strips");
    size_t count = json_array_size(strips);
    while (json_array_size(strips) > STRIP_LIMIT)
        json_array_remove(strips, json_array_size(strips) - 1);
    document_leave_out(document, count - json_array_size(strips), "strip",
                       "the view map draws the whole heap");
    json_put(document->data, "map", map);
}

static void put_timeline(struct document *document, const struct dump *dump) {
    g_autoptr(GPtrArray) list = timeline_series(dump);
    json_t *sites = json_array();
    for (unsigned index = 0; index < smaller(list->len, SERIES_LIMIT); index++) {
        const struct series *series = list->pdata[index];
        json_t *site = json_object();
        json_put(site, "stack", document_stack(document, series->stack));
        json_put(site, "bytes", json_counts(series->bytes, dump->samples->len));
        json_array_append_new(sites, site);
    }
    json_t *timeline = json_object();
    json_put_samples(timeline, dump);
    json_put(timeline, "sites", sites);
    json_put(document->data, "timeline", timeline);
}

static json_t *json_page_site(struct document *document, struct holders *holders,
                              const struct site_total *site) {
    json_t *list = json_array();
    for (unsigned index = 0; index < smaller(site->holdings->len, HOLDERS_IN_PAGE); index++) {
        const struct holding *holding = &g_array_index(site->holdings, struct holding, index);
        json_t *holder = json_amount(holding->amount);
        holders_put(holders, holder, holding);
        json_array_append_new(list, holder);
    }
    json_t *object = json_amount(site->own);
    json_put(object, "retained", json_count(site->retained.bytes));
    json_put(object, "lost",
             json_count(site->classes[LEAK_DEFINITE].bytes + site->classes[LEAK_INDIRECT].bytes));
    json_put(object, "stack", document_stack(document, site->stack));
    json_put(object, "holders", list);
    json_put(object, "other_holders", json_count(site->holdings->len - json_array_size(list)));
    return object;
}

// Takes the next site of each ranking in turn. If the page must leave sites out, the top of its
// table is then still right for every sort order.
static GPtrArray *by_importance(struct sites *sites) {
    unsigned count = sites->list->len;
    g_autofree struct site_total **turns = g_new(struct site_total *, RANKING_COUNT * count);
    for (unsigned ranking = 0; ranking < RANKING_COUNT; ranking++) {
        sites_sort(sites, ranking);
        for (unsigned place = 0; place < count; place++)
            turns[place * RANKING_COUNT + ranking] = sites->list->pdata[place];
    }
    GPtrArray *ordered = g_ptr_array_new();
    g_autofree bool *is_taken = g_new0(bool, count);
    for (unsigned turn = 0; turn < RANKING_COUNT * count; turn++) {
        if (!is_taken[turns[turn]->index])
            g_ptr_array_add(ordered, turns[turn]);
        is_taken[turns[turn]->index] = true;
    }
    return ordered;
}

static void put_sites(struct document *document, struct sites *sites,
                      const struct retention *retention) {
    g_autoptr(GPtrArray) ordered = by_importance(sites);
    struct holders holders = {.dump = sites->dump, .retention = retention};
    struct amount unlisted = {0};
    json_t *list = json_array();
    bool has_cut_stacks = false;
    for (unsigned index = 0; index < ordered->len; index++) {
        const struct site_total *site = ordered->pdata[index];
        has_cut_stacks |= site->stack->is_cut;
        if (document_has_room(document, list, DOCUMENT_ENTRY_LIMIT)) {
            document_append(document, list, json_page_site(document, &holders, site));
        } else {
            unlisted.blocks += site->own.blocks;
            unlisted.bytes += site->own.bytes;
        }
    }
    document_leave_out(document, ordered->len - json_array_size(list), "smaller site",
                       "--match chooses others, and the view top lists all");
    json_put(document->data, "sites", list);
    json_put(document->data, "chosen", json_amount(sites->total));
    json_put(document->data, "unlisted", json_amount(unlisted));
    if (has_cut_stacks)
        json_put(document->data, "depth_advice", json_owned_text(advice_on_depth(sites->dump)));
}

void html_write_dump(GString *out, const struct dump *dump, const struct options *options,
                     struct site_analysis *analysis) {
    struct document document = document_begin("dump", dump_title(dump));
    struct options unfiltered;
    options_set_defaults(&unfiltered);
    put_summary(&document, dump, &unfiltered);
    put_map(&document, dump, &unfiltered);
    json_put(document.data, "advice", json_owned_text(advice_on_size(dump)));
    if (dump->samples->len != 0)
        put_timeline(&document, dump);
    analyse_retained(analysis, dump, options);
    put_sites(&document, &analysis->sites, &analysis->retention);
    document_end(&document, dump_page_script, out);
}
