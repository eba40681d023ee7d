#include "features/dumps/analysis/timeline.h"
#include "features/dumps/analysis/naming.h"
#include "features/dumps/views/common.h"
#include "format/environment.h"
#include "support/complain.h"

enum { CHART_WIDTH = 64, TOTAL_HEIGHT = 8, SITE_HEIGHT = 3, SCALE_WIDTH = 11 };

static const struct sample *sample_at(const struct dump *dump, size_t index) {
    return &g_array_index(dump->samples, struct sample, index);
}

static struct phrase duration_phrase(uint64_t nanoseconds) {
    double seconds = (double)nanoseconds / 1e9;
    struct phrase phrase;
    if (seconds < 1)
        g_snprintf(phrase.text, sizeof phrase.text, "%.1f ms", seconds * 1000);
    else if (seconds < 120)
        g_snprintf(phrase.text, sizeof phrase.text, "%.1f s", seconds);
    else if (seconds < 7200)
        g_snprintf(phrase.text, sizeof phrase.text, "%.1f min", seconds / 60);
    else
        g_snprintf(phrase.text, sizeof phrase.text, "%.1f h", seconds / 3600);
    return phrase;
}

static uint64_t highest_in(const uint64_t *values, size_t start, size_t end) {
    uint64_t highest = values[start];
    for (size_t index = start; index < end; index++)
        highest = larger(highest, values[index]);
    return highest;
}

// A column stands for the highest of its samples. A cell is a # if it is full, or a . if half.
static void add_chart(struct printer *printer, const uint64_t *values, size_t count,
                      unsigned height) {
    uint64_t top = highest_in(values, 0, count);
    for (unsigned row = height; row-- != 0;) {
        char cells[CHART_WIDTH + 1] = "";
        for (size_t column = 0; column < CHART_WIDTH; column++) {
            uint64_t value = highest_in(values, column * count / CHART_WIDTH,
                                        (column + 1) * count / CHART_WIDTH);
            double filled = (double)value * height / (double)larger(top, 1) - row;
            cells[column] = " .#"[(filled >= 0.25) + (filled >= 0.75)];
        }
        printer_add(printer, STYLE_FAINT, "%*s |", SCALE_WIDTH,
                    row + 1 == height ? ROUNDED(top) : "");
        ADD_LINE(printer, STYLE_PLAIN, "%s", g_strchomp(cells));
    }
}

static void add_total(struct view *view, const uint64_t *totals, size_t count) {
    struct printer *printer = &view->printer;
    struct phrase duration = duration_phrase(sample_at(view->dump, count - 1)->nanoseconds);
    ADD_LINE(printer, STYLE_BOLD, "live bytes of %s over %s: at most %s, and %s at the end",
             dump_title(view->dump), duration.text, ROUNDED(highest_in(totals, 0, count)),
             ROUNDED(totals[count - 1]));
    add_chart(printer, totals, count, TOTAL_HEIGHT);
    ADD_LINE(printer, STYLE_FAINT, "%*s  0%*s", SCALE_WIDTH, "", CHART_WIDTH - 1, duration.text);
}

static void add_series(struct view *view, const struct series *series, size_t count) {
    struct printer *printer = &view->printer;
    g_autofree char *name = site_name(series->stack);
    uint64_t last = series->bytes[count - 1];
    printer_end_line(printer);
    printer_add(printer, STYLE_BOLD, "%s", name);
    ADD_LINE(printer, STYLE_PLAIN, ": at most %s, and %s at the end", ROUNDED(series->peak),
             last != 0 ? ROUNDED(last) : "little or nothing");
    add_chart(printer, series->bytes, count, SITE_HEIGHT);
    printer_add_stack(printer, series->stack, "", false);
}

json_t *json_counts(const uint64_t *values, size_t count) {
    json_t *list = json_array();
    for (size_t index = 0; index < count; index++)
        json_array_append_new(list, json_count(values[index]));
    return list;
}

void json_put_samples(json_t *object, const struct dump *dump) {
    json_t *seconds = json_array();
    json_t *bytes = json_array();
    EACH_ITEM(const struct sample, sample, dump->samples) {
        json_array_append_new(seconds, json_real((double)sample->nanoseconds / 1e9));
        json_array_append_new(bytes, json_count(sample->bytes));
    }
    json_put(object, "seconds", seconds);
    json_put(object, "bytes", bytes);
}

static void put_timeline(struct view *view, const GPtrArray *list) {
    json_t *sites = json_array();
    for (size_t index = 0; index < json_limit(view, list->len); index++) {
        const struct series *series = list->pdata[index];
        json_t *site = json_object();
        json_put(site, "peak", json_count(series->peak));
        json_put(site, "bytes", json_counts(series->bytes, view->dump->samples->len));
        json_put_site(site, series->stack);
        json_array_append_new(sites, site);
    }
    json_put_samples(view->json, view->dump);
    json_put(view->json, "sites", sites);
}

int view_timeline(struct view *view) {
    size_t count = view->dump->samples->len;
    if (count == 0) {
        complain("this dump has no timeline; start the program with `heapward run --timeline`");
        return EXIT_NOT_CHECKED;
    }
    g_autofree uint64_t *totals = FLAT_ARRAY(uint64_t, count);
    for (size_t index = 0; index < count; index++)
        totals[index] = sample_at(view->dump, index)->bytes;
    add_total(view, totals, count);
    g_autoptr(GPtrArray) list = timeline_series(view->dump);
    for (size_t index = 0; index < text_limit(view, list->len); index++)
        add_series(view, list->pdata[index], count);
    add_omitted(view, list->len, "more site");
    if (view->json != NULL)
        put_timeline(view, list);
    return 0;
}
