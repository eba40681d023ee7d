// Holders and chains, for all views.
#include "features/dumps/analysis/naming.h"
#include "features/dumps/file/names.h"
#include "features/dumps/views/common.h"

json_t *json_root(const struct dump_root *root) {
    static const char *const kinds[ROOT_KIND_COUNT] = {"global", "thread-local", "stack",
                                                       "registers", "mapping"};
    json_t *object = json_object();
    json_put(object, "description", json_owned_text(root_name(root)));
    json_put(object, "kind", json_text(kinds[root->kind]));
    json_put(object, "name", json_text(root->name));
    if (root->module != NULL)
        json_put(object, "module", json_text(root->module->path));
    if (root->thread != 0)
        json_put(object, "thread", json_count(root->thread));
    return object;
}

json_t *json_holder(const struct dump *dump, uint32_t head) {
    if (root_of_node(dump, head) != NULL)
        return json_root(root_of_node(dump, head));
    json_t *object = json_object();
    json_put(object, "description", json_owned_text(holder_name(dump, head)));
    json_put(object, "kind", json_text(is_lost(&dump->chunks[head]) ? "lost" : "none"));
    return object;
}

void add_place(struct printer *printer, const struct dump_root *root, uint64_t offset) {
    uint64_t place = root->address + offset;
    if (root->module != NULL && root->name == NULL)
        printer_add(printer, STYLE_FAINT, ", through %s+0x%" PRIx64,
                    text_file_name(root->module->path), place - root->module->bias);
    else if (root->module == NULL && root->kind != HELD_BY_REGISTERS)
        printer_add(printer, STYLE_FAINT, ", through 0x%" PRIx64, place);
}

static void add_step(struct printer *printer, const struct dump *dump,
                     const struct chain_step *step) {
    const struct chunk *first = &dump->chunks[step->first];
    if (step->onward == NULL) {
        add_chunk_line(printer, dump, first);
        return;
    }
    g_autofree char *site = site_name(dump_stack(dump, first->site));
    printer_add(printer, STYLE_PLAIN, "a list of %s from %s%s, linked at offset %" PRIu64,
                COUNTED(step->amount.blocks, "block"), site,
                step->is_mixed ? " and other sites" : "", offset_of_pointer(step->onward));
}

void add_chain(struct view *view, const struct retention *retention, uint32_t block) {
    struct printer *printer = &view->printer;
    struct chain chain = chain_to(view->dump, retention, block);
    const struct dump_root *root = root_of_node(view->dump, chain.head);
    EACH_ITEM(const struct chain_step, step, chain.steps) {
        printer_add(printer, STYLE_FAINT, step->into != NULL ? "    -> " : "       ");
        add_step(printer, view->dump, step);
        if (step->into != NULL && root != NULL)
            add_place(printer, root, offset_of_pointer(step->into));
        else if (step->into != NULL)
            printer_add(printer, STYLE_FAINT, ", through offset %" PRIu64,
                        offset_of_pointer(step->into));
        if (step->into != NULL && step->into->inside != 0)
            printer_add(printer, STYLE_FAINT, ", %s in", COUNTED(step->into->inside, "byte"));
        printer_end_line(printer);
        root = NULL;
    }
    chain_clear(&chain);
}

json_t *json_chain_step(const struct dump *dump, const struct chain *chain, unsigned index) {
    const struct chain_step *step = &g_array_index(chain->steps, struct chain_step, index);
    bool follows_root = index == 0 && chain->head >= dump->chunk_count;
    const struct chunk *first = &dump->chunks[step->first];
    json_t *object = json_amount(step->amount);
    json_put(object, "address", json_address(block_address(first)));
    if (step->into != NULL && !follows_root)
        json_put(object, "through_offset", json_count(offset_of_pointer(step->into)));
    if (step->into != NULL)
        json_put(object, "inside", json_count(step->into->inside));
    if (step->onward != NULL) {
        json_put(object, "last", json_address(block_address(&dump->chunks[step->last])));
        json_put(object, "link_offset", json_count(offset_of_pointer(step->onward)));
        json_put(object, "mixed", json_boolean(step->is_mixed));
    }
    return object;
}

json_t *json_chain(const struct dump *dump, const struct retention *retention, uint32_t block) {
    struct chain chain = chain_to(dump, retention, block);
    json_t *steps = json_array();
    for (unsigned index = 0; index < chain.steps->len; index++) {
        uint32_t first = g_array_index(chain.steps, struct chain_step, index).first;
        json_t *step = json_chain_step(dump, &chain, index);
        json_put(step, "allocated", json_stack(dump_stack(dump, dump->chunks[first].site)));
        json_array_append_new(steps, step);
    }
    json_t *object = json_object();
    json_put(object, "root", json_holder(dump, chain.head));
    json_put(object, "length", json_count(chain.length));
    json_put(object, "steps", steps);
    chain_clear(&chain);
    return object;
}

void add_holdings(struct view *view, const struct retention *retention,
                  const struct site_total *site, bool with_chains) {
    struct printer *printer = &view->printer;
    for (unsigned index = 0; index < smaller(site->holdings->len, HOLDERS_SHOWN); index++) {
        const struct holding *holding = &g_array_index(site->holdings, struct holding, index);
        g_autofree char *name = holder_name(view->dump, retention->head[holding->nearest]);
        printer_add(printer, STYLE_PLAIN, "  held by ");
        printer_add(printer, STYLE_BOLD, "%s", name);
        if (site->holdings->len > 1)
            printer_add(printer, STYLE_PLAIN, ": %s", AMOUNT(holding->amount));
        if (with_chains && holding->farthest > retention->depth[holding->nearest])
            printer_add(printer, STYLE_PLAIN,
                        ", up to %s away; the nearest:", COUNTED(holding->farthest, "pointer"));
        printer_end_line(printer);
        if (with_chains)
            add_chain(view, retention, holding->nearest);
    }
    if (site->holdings->len > HOLDERS_SHOWN)
        ADD_LINE(printer, STYLE_FAINT, "  and by %s",
                 COUNTED(site->holdings->len - HOLDERS_SHOWN, "other root"));
}

json_t *json_site(const struct dump *dump, const struct retention *retention,
                  const struct site_total *site, bool with_chains) {
    json_t *holders = json_array();
    for (unsigned index = 0; index < smaller(site->holdings->len, HOLDERS_IN_JSON); index++) {
        const struct holding *holding = &g_array_index(site->holdings, struct holding, index);
        json_t *holder = json_amount(holding->amount);
        json_put(holder, "root", json_holder(dump, retention->head[holding->nearest]));
        json_put(holder, "farthest", json_count(holding->farthest));
        if (with_chains && index < HOLDERS_SHOWN)
            json_put(holder, "chain", json_chain(dump, retention, holding->nearest));
        json_array_append_new(holders, holder);
    }
    json_t *object = json_amount(site->own);
    if (site->retained.blocks != 0)
        json_put(object, "retained", json_amount(site->retained));
    json_put(object, "leaks", json_leak_classes(site->classes));
    json_put_site(object, site->stack);
    json_put(object, "holders", holders);
    return object;
}
