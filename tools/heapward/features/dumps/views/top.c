#include "features/dumps/analysis/census.h"
#include "features/dumps/views/common.h"

static void add_site(struct view *view, const struct sites *sites,
                     const struct retention *retention, const struct site_total *site) {
    struct printer *printer = &view->printer;
    printer_end_line(printer);
    printer_add(printer, STYLE_BOLD, "%s", AMOUNT(site->own));
    printer_add(printer, STYLE_PLAIN, " (%.1f%%)",
                100 * (view->options->ranking == BY_BLOCKS
                           ? share_of(site->own.blocks, sites->total.blocks)
                           : share_of(site->own.bytes, sites->total.bytes)));
    if (view->options->ranking == BY_RETAINED)
        printer_add(printer, STYLE_BOLD, ", retaining %s", AMOUNT(site->retained));
    printer_end_line(printer);
    printer_add_stack(printer, site->stack, "", false);
    add_holdings(view, retention, site, false);
}

static void put_sites(struct view *view, const struct sites *sites,
                      const struct retention *retention) {
    json_t *list = json_array();
    for (size_t index = 0; index < json_limit(view, sites->list->len); index++)
        json_array_append_new(list,
                              json_site(view->dump, retention, sites->list->pdata[index], false));
    json_put(view->json, "live", json_amount(sites->total));
    json_put(view->json, "sites", list);
}

int view_top(struct view *view) {
    static const char *const rankings[] = {"bytes", "blocks", "retained bytes"};
    enum ranking ranking = view->options->ranking;
    if (ranking == BY_RETAINED)
        analyse_retained(&view->analysis, view->dump, view->options);
    else
        analyse_holders(&view->analysis, view->dump, view->options);
    struct sites *sites = &view->analysis.sites;
    const struct retention *retention = &view->analysis.retention;
    sites_sort(sites, ranking);
    ADD_LINE(&view->printer, STYLE_PLAIN, "%s from %s, by %s", AMOUNT(sites->total),
             COUNTED(sites->list->len, "site"), rankings[ranking]);
    add_advice(view, advice_on_size(view->dump));
    for (size_t index = 0; index < text_limit(view, sites->list->len); index++)
        add_site(view, sites, retention, sites->list->pdata[index]);
    add_omitted(view, sites->list->len, "more site");
    if (view->json != NULL)
        put_sites(view, sites, retention);
    return 0;
}
