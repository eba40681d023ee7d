#include "features/dumps/views/common.h"

static struct phrase signed_phrase(int64_t number, const char *noun) {
    struct phrase phrase;
    g_snprintf(phrase.text, sizeof phrase.text, "%c%s", number < 0 ? '-' : '+',
               COUNTED(number < 0 ? 0 - (uint64_t)number : (uint64_t)number, noun));
    return phrase;
}

static void add_change(struct printer *printer, enum style style, struct amount old,
                       struct amount new) {
    struct change change = change_between(old, new);
    printer_add(printer, style, "%s, %s", signed_phrase(change.bytes, "byte").text,
                signed_phrase(change.blocks, "block").text);
}

static bool has_grown(const struct holder_growth *holder) {
    return holder->new.bytes > holder->old.bytes || holder->new.blocks > holder->old.blocks;
}

static void add_site(struct view *view, const struct retention *retention,
                     const struct site_growth *site) {
    struct printer *printer = &view->printer;
    printer_end_line(printer);
    add_change(printer, STYLE_BOLD, site->old, site->new);
    ADD_LINE(printer, STYLE_PLAIN, ", to %s", AMOUNT(site->new));
    printer_add_stack(printer, site->stack, "", true);
    for (unsigned index = 0; index < smaller(site->holders->len, HOLDERS_SHOWN); index++) {
        const struct holder_growth *holder =
            &g_array_index(site->holders, struct holder_growth, index);
        if (holder->holding == NULL || (index != 0 && !has_grown(holder)))
            continue;
        printer_add(printer, STYLE_PLAIN, "  held by ");
        printer_add(printer, STYLE_BOLD, "%s", holder->name);
        if (site->holders->len > 1) {
            printer_add(printer, STYLE_PLAIN, ": ");
            add_change(printer, STYLE_PLAIN, holder->old, holder->new);
        }
        printer_end_line(printer);
        add_chain(view, retention, holder->holding->nearest);
    }
}

void json_put_change(json_t *object, struct amount old, struct amount new) {
    struct change change = change_between(old, new);
    json_put(object, "blocks", json_integer(change.blocks));
    json_put(object, "bytes", json_integer(change.bytes));
    json_put(object, "old", json_amount(old));
    json_put(object, "new", json_amount(new));
}

static json_t *json_growth(const struct dump *dump, const struct retention *retention,
                           const struct site_growth *site, bool with_chains) {
    json_t *holders = json_array();
    EACH_ITEM(const struct holder_growth, holder, site->holders) {
        if (holder->holding == NULL || json_array_size(holders) == HOLDERS_IN_JSON)
            continue;
        json_t *object = json_object();
        json_put_change(object, holder->old, holder->new);
        json_put(object, "root", json_holder(dump, retention->head[holder->holding->nearest]));
        if (with_chains && json_array_size(holders) < HOLDERS_SHOWN)
            json_put(object, "chain", json_chain(dump, retention, holder->holding->nearest));
        json_array_append_new(holders, object);
    }
    json_t *object = json_object();
    json_put_change(object, site->old, site->new);
    json_put_site(object, site->stack);
    json_put(object, "holders", holders);
    return object;
}

static void add_outside(struct view *view, struct balance old) {
    if (!old.is_known || !view->dump->has_surroundings)
        return;
    uint64_t now = view->dump->outside_bytes;
    ADD_LINE(&view->printer, STYLE_PLAIN, "outside the heap: %c%s, to %s",
             now < old.outside ? '-' : '+',
             ROUNDED(larger(now, old.outside) - smaller(now, old.outside)), ROUNDED(now));
    add_advice(view, advice_on_growth(old, view->dump));
    if (view->json != NULL)
        json_put(view->json, "outside_heap", json_outside_change(old, view->dump));
}

json_t *json_outside_change(struct balance old, const struct dump *new) {
    json_t *object = json_object();
    json_put(object, "bytes", json_integer((int64_t)(new->outside_bytes - old.outside)));
    json_put(object, "old", json_count(old.outside));
    json_put(object, "new", json_count(new->outside_bytes));
    return object;
}

void view_diff(struct view *view, const struct growth *growth, const struct retention *retention) {
    const GPtrArray *sites = growth->sites;
    add_change(&view->printer, STYLE_PLAIN, growth->old, growth->new);
    ADD_LINE(&view->printer, STYLE_PLAIN, ", to %s; %s changed", AMOUNT(growth->new),
             COUNTED(sites->len, "site"));
    add_outside(view, growth->old_balance);
    size_t shown = text_limit(view, sites->len);
    for (size_t index = 0; index < shown; index++)
        add_site(view, retention, sites->pdata[index]);
    add_omitted(view, sites->len, "more site");
    if (view->json == NULL)
        return;
    json_t *list = json_array();
    for (size_t index = 0; index < json_limit(view, sites->len); index++)
        json_array_append_new(
            list, json_growth(view->dump, retention, sites->pdata[index], index < shown));
    json_put_change(view->json, growth->old, growth->new);
    json_put(view->json, "sites", list);
}
