#include "features/dumps/analysis/census.h"
#include "features/dumps/views/common.h"

enum { BAR_WIDTH = 30 };

static const struct {
    const char *name;
    const char *phrase;
} occasions[OCCASION_COUNT] = {
    [OCCASION_EXIT] = {"exit", "at exit"},
    [OCCASION_PEAK] = {"peak", "near its peak"},
    [OCCASION_FINDING] = {"finding", "at its first finding"},
    [OCCASION_CALL] = {"call", "at its own request"},
    [OCCASION_COMMAND] = {"command", "while running"},
    [OCCASION_SIGNAL] = {"signal", "at a fatal signal"},
};

static char *time_text(const struct dump *dump, const char *format) {
    g_autoptr(GDateTime) time = g_date_time_new_from_unix_utc((int64_t)dump->time);
    return g_date_time_format(time, format);
}

static void add_amount(struct printer *printer, const char *title, struct amount amount) {
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%s", title, AMOUNT(amount));
}

static void add_totals(struct printer *printer, const struct dump *dump,
                       const struct census *census, bool is_filtered) {
    static const char *const titles[LEAK_CLASS_COUNT] = {"  definitely lost", "  indirectly lost",
                                                         "  possibly lost", "  reachable"};
    add_amount(printer, "live", census->all_live);
    if (is_filtered)
        add_amount(printer, "kept by the filters", census->live);
    for (int leak_class = 0; leak_class < LEAK_CLASS_COUNT; leak_class++)
        add_amount(printer, titles[leak_class], census->leaks[leak_class]);
    if (census->inherited.blocks != 0)
        add_amount(printer, "  from before the fork", census->inherited);
    if (census->pooled.blocks != 0)
        add_amount(printer, "of these, in pools", census->pooled);
    printer_add(printer, STYLE_PLAIN, "%-24s%s", "peak", COUNTED(dump->peak, "byte"));
    if (dump->peak_margin != 0)
        printer_add(printer, STYLE_PLAIN, ", to within %s", ROUNDED(dump->peak_margin));
    printer_end_line(printer);
    add_amount(printer, "in quarantine", census->quarantined);
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%s", "ever allocated",
             COUNTED(dump->blocks_ever, "block"));
}

static void add_surroundings(struct view *view) {
    const struct dump *dump = view->dump;
    if (!dump->has_surroundings)
        return;
    ADD_LINE(&view->printer, STYLE_PLAIN, "%-24s%s", "outside the heap",
             ROUNDED(dump->outside_bytes));
    if (dump->anonymous_bytes != 0)
        ADD_LINE(&view->printer, STYLE_PLAIN, "%-24s%s, with the heap and Heapward's own",
                 "all anonymous memory", ROUNDED(dump->anonymous_bytes));
    add_advice(view, advice_on_size(dump));
}

static void add_histogram(struct printer *printer, const struct census *census) {
    ADD_LINE(printer, STYLE_BOLD, "%-12s%14s%18s", "size up to", "blocks", "bytes");
    for (unsigned power = 0; power < SIZE_CLASS_COUNT; power++) {
        struct amount amount = census->sizes[power];
        if (amount.blocks == 0)
            continue;
        double share = MIN(share_of(amount.bytes, census->live.bytes), 1);
        g_autofree char *bar = g_strnfill((size_t)(share * BAR_WIDTH + 0.5), '#');
        ADD_LINE(printer, STYLE_PLAIN, "%-12s%14s%18s%s%s", ROUNDED((uint64_t)1 << power),
                 GROUPED(amount.blocks), GROUPED(amount.bytes), *bar != '\0' ? "  " : "", bar);
    }
}

static void add_health(struct printer *printer, const struct census *census) {
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%.1f%%: %s in use of %s committed", "utilisation",
             100 * utilization(census), ROUNDED(census->in_use), ROUNDED(census->committed));
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%.1f%%: %s go to rounding up", "internal fragmentation",
             100 * internal_fragmentation(census), ROUNDED(census->slack));
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%.1f%%: %s free in %s", "external fragmentation",
             100 * external_fragmentation(census), ROUNDED(census->free_bytes),
             COUNTED(census->holes, "hole"));
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%s", "largest hole", ROUNDED(census->largest_hole));
    ADD_LINE(printer, STYLE_PLAIN, "%-24s%s of tags and guard zones, %s of labels", "overhead",
             ROUNDED(census->overhead), ROUNDED(census->labels));
    if (census->damaged_chunks != 0)
        ADD_LINE(printer, STYLE_BAD, "%-24s%s; the view verify lists them", "damage",
                 COUNTED(census->damaged_chunks, "chunk"));
}

static json_t *json_histogram(const struct census *census) {
    json_t *rows = json_array();
    for (unsigned power = 0; power < SIZE_CLASS_COUNT; power++) {
        if (census->sizes[power].blocks == 0)
            continue;
        json_t *row = json_amount(census->sizes[power]);
        json_put(row, "up_to", json_count((uint64_t)1 << power));
        json_array_append_new(rows, row);
    }
    return rows;
}

static json_t *json_health(const struct census *census) {
    json_t *health = json_object();
    json_put(health, "committed", json_count(census->committed));
    json_put(health, "in_use", json_count(census->in_use));
    json_put(health, "utilization", json_real(utilization(census)));
    json_put(health, "internal_fragmentation", json_real(internal_fragmentation(census)));
    json_put(health, "external_fragmentation", json_real(external_fragmentation(census)));
    json_put(health, "overhead", json_count(census->overhead));
    json_put(health, "labels", json_count(census->labels));
    json_put(health, "free", json_count(census->free_bytes));
    json_put(health, "holes", json_count(census->holes));
    json_put(health, "largest_hole", json_count(census->largest_hole));
    json_put(health, "damaged_chunks", json_count(census->damaged_chunks));
    return health;
}

static json_t *json_process(const struct dump *dump) {
    json_t *threads = json_array();
    EACH_ITEM(const struct dump_thread, thread, dump->threads) {
        json_t *object = json_object();
        json_put(object, "thread", json_count(thread->number));
        json_put(object, "id", json_count(thread->id));
        json_put(object, "name", json_text(thread->name));
        json_array_append_new(threads, object);
    }
    json_t *modules = json_array();
    for (unsigned index = 0; index < dump->modules->len; index++) {
        const struct dump_module *module = dump->modules->pdata[index];
        g_autofree char *build_id = hexadecimal(module->build_id, module->build_id_length);
        json_t *object = json_object();
        json_put(object, "path", json_text(module->path));
        json_put(object, "build_id", json_text(build_id));
        json_put(object, "address", json_address(module->range.start));
        json_put(object, "loaded", json_boolean(module->is_loaded));
        json_array_append_new(modules, object);
    }
    json_t *process = json_object();
    json_put(process, "id", json_count(dump->process_id));
    json_put(process, "name", json_text(dump_title(dump)));
    json_put(process, "executable", json_text(dump->executable));
    json_put(process, "threads", threads);
    json_put(process, "modules", modules);
    return process;
}

static void put_summary(json_t *json, const struct dump *dump, const struct census *census) {
    g_autofree char *time = time_text(dump, "%Y-%m-%dT%H:%M:%SZ");
    json_t *peak = json_object();
    json_put(peak, "bytes", json_count(dump->peak));
    json_put(peak, "margin", json_count(dump->peak_margin));
    json_put(json, "occasion", json_text(occasions[dump->occasion].name));
    json_put(json, "time", json_text(time));
    json_put(json, "live", json_amount(census->live));
    json_put(json, "all_live", json_amount(census->all_live));
    json_put(json, "peak", peak);
    json_put(json, "leaks", json_leak_classes(census->leaks));
    json_put(json, "inherited", json_amount(census->inherited));
    json_put(json, "pooled", json_amount(census->pooled));
    json_put(json, "quarantined", json_amount(census->quarantined));
    json_put(json, "blocks_ever", json_count(dump->blocks_ever));
    if (dump->has_surroundings)
        json_put(json, "outside_heap", json_count(dump->outside_bytes));
    if (dump->anonymous_bytes != 0)
        json_put(json, "anonymous", json_count(dump->anonymous_bytes));
    json_put(json, "histogram", json_histogram(census));
    json_put(json, "health", json_health(census));
    json_put(json, "has_contents", json_boolean(dump->contents->len != 0));
    json_put(json, "process", json_process(dump));
}

// Finding the sites means reading symbols, so it is done only for a filter.
static struct census filtered_census(struct view *view, const struct filter *filter) {
    if (!filter_is_set(filter))
        return census_take(view->dump, NULL);
    analyse_sites(&view->analysis, view->dump, view->options);
    return census_take(view->dump, &view->analysis.sites);
}

int view_summary(struct view *view) {
    const struct dump *dump = view->dump;
    struct printer *printer = &view->printer;
    struct filter filter = filter_of(view->options);
    struct census census = filtered_census(view, &filter);
    g_autofree char *time = time_text(dump, "%Y-%m-%d %H:%M:%S UTC");
    ADD_LINE(printer, STYLE_BOLD, "%s (process %u, %s) %s, %s", dump_title(dump), dump->process_id,
             COUNTED(dump->threads->len, "thread"), occasions[dump->occasion].phrase, time);
    if (dump->contents->len != 0)
        ADD_LINE(printer, STYLE_WARNING, "This dump includes the contents of blocks.");
    add_doubt(view);
    printer_end_line(printer);
    add_totals(printer, dump, &census, filter_is_set(&filter));
    add_surroundings(view);
    printer_end_line(printer);
    add_histogram(printer, &census);
    printer_end_line(printer);
    add_health(printer, &census);
    if (view->json != NULL)
        put_summary(view->json, dump, &census);
    return 0;
}
