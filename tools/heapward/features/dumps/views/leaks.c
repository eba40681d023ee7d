#include "features/dumps/analysis/census.h"
#include "features/dumps/analysis/losses.h"
#include "features/dumps/analysis/naming.h"
#include "features/dumps/views/common.h"
#include "format/names.h"

enum { HELD_SITES_SHOWN = 5 };

static void add_loss(struct view *view, const struct loss *loss) {
    struct printer *printer = &view->printer;
    printer_end_line(printer);
    printer_add(printer, loss->leak_class == LEAK_DEFINITE ? STYLE_BAD : STYLE_WARNING,
                "%s lost: %s", loss->leak_class == LEAK_DEFINITE ? "definitely" : "possibly",
                AMOUNT(loss->own));
    ADD_LINE(printer, STYLE_PLAIN, ", %s 0x%" PRIx64, loss->own.blocks > 1 ? "such as" : "at",
             block_address(&view->dump->chunks[loss->example]));
    printer_add_stack(printer, loss->stack, "", true);
    if (loss->cycles == 1)
        ADD_LINE(printer, STYLE_PLAIN, "  in a cycle of %s", COUNTED(loss->cycle_length, "block"));
    else if (loss->cycles != 0)
        ADD_LINE(printer, STYLE_PLAIN, "  in %s, the shortest of %s",
                 COUNTED(loss->cycles, "cycle"), COUNTED(loss->cycle_length, "block"));
    for (unsigned index = 0; index < smaller(loss->held_sites->len, HELD_SITES_SHOWN); index++) {
        const struct held_site *held = &g_array_index(loss->held_sites, struct held_site, index);
        g_autofree char *name = site_name(held->stack);
        ADD_LINE(printer, STYLE_PLAIN, "  holds %s from %s", AMOUNT(held->amount), name);
    }
    if (loss->held_sites->len > HELD_SITES_SHOWN)
        ADD_LINE(printer, STYLE_PLAIN, "  holds %s in all, from %s", AMOUNT(loss->held),
                 COUNTED(loss->held_sites->len, "site"));
}

static json_t *json_loss(const struct dump *dump, const struct loss *loss) {
    json_t *sites = json_array();
    EACH_ITEM(const struct held_site, held, loss->held_sites) {
        json_t *site = json_amount(held->amount);
        json_put_site(site, held->stack);
        json_array_append_new(sites, site);
    }
    json_t *holds = json_amount(loss->held);
    json_put(holds, "sites", sites);
    json_t *object = json_amount(loss->own);
    json_put(object, "leak", json_text(leak_class_name(loss->leak_class)));
    json_put(object, "address", json_address(block_address(&dump->chunks[loss->example])));
    json_put_site(object, loss->stack);
    json_put(object, "cycles", json_count(loss->cycles));
    if (loss->cycles != 0)
        json_put(object, "cycle_length", json_count(loss->cycle_length));
    json_put(object, "holds", holds);
    return object;
}

int view_leaks(struct view *view) {
    struct filter filter = filter_of(view->options);
    filter.classes &= 1 << LEAK_DEFINITE | 1 << LEAK_POSSIBLE;
    struct census census = census_take(view->dump, NULL);
    struct sites sites = sites_find(view->dump, &filter);
    struct retention retention = retention_find(view->dump, PREFER_SHORTEST);
    g_autoptr(GPtrArray) losses = losses_find(&sites, &retention);
    ADD_LINE(&view->printer, STYLE_PLAIN, "lost: %s definitely, %s indirectly, %s possibly",
             AMOUNT(census.leaks[LEAK_DEFINITE]), AMOUNT(census.leaks[LEAK_INDIRECT]),
             AMOUNT(census.leaks[LEAK_POSSIBLE]));
    add_doubt(view);
    for (size_t index = 0; index < text_limit(view, losses->len); index++)
        add_loss(view, losses->pdata[index]);
    add_omitted(view, losses->len, "more site");
    if (view->json != NULL) {
        json_t *list = json_array();
        for (size_t index = 0; index < json_limit(view, losses->len); index++)
            json_array_append_new(list, json_loss(view->dump, losses->pdata[index]));
        json_put(view->json, "leaks", json_leak_classes(census.leaks));
        json_put(view->json, "sites", list);
    }
    retention_clear(&retention);
    sites_clear(&sites);
    return 0;
}
