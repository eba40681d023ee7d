#include "features/dumps/pages/holders.h"
#include "features/dumps/pages/pages.h"
#include "features/dumps/views/common.h"
#include "writers/html/document.h"

extern const unsigned char diff_page_script[]; // diff_page.js, embedded by the build

static json_t *json_page_growth(struct document *document, struct holders *holders,
                                const struct site_growth *site) {
    json_t *list = json_array();
    uint64_t others = 0;
    EACH_ITEM(const struct holder_growth, holder, site->holders) {
        if (holder->holding == NULL || json_array_size(list) == HOLDERS_IN_PAGE) {
            others += holder->holding != NULL;
            continue;
        }
        json_t *object = json_object();
        json_put_change(object, holder->old, holder->new);
        holders_put(holders, object, holder->holding);
        json_array_append_new(list, object);
    }
    json_t *object = json_object();
    json_put_change(object, site->old, site->new);
    json_put(object, "stack", document_stack(document, site->stack));
    json_put(object, "holders", list);
    json_put(object, "other_holders", json_count(others));
    return object;
}

static uint64_t bytes_changed(const struct site_growth *site) {
    return larger(site->old.bytes, site->new.bytes) - smaller(site->old.bytes, site->new.bytes);
}

static int by_size_of_change(const void *left, const void *right) {
    return descending(bytes_changed(*(struct site_growth *const *)left),
                      bytes_changed(*(struct site_growth *const *)right));
}

void html_write_diff(GString *out, const struct dump *dump, const struct growth *growth,
                     const struct retention *retention) {
    struct document document = document_begin("diff", dump_title(dump));
    struct holders holders = {.dump = dump, .retention = retention};
    g_autoptr(GPtrArray) ordered = g_ptr_array_new();
    g_ptr_array_extend(ordered, growth->sites, NULL, NULL);
    g_ptr_array_sort(ordered, by_size_of_change);
    json_t *list = json_array();
    bool has_cut_stacks = false;
    struct amount unlisted = {0}; // what the sites that are left out have gained
    for (unsigned index = 0; index < ordered->len; index++) {
        const struct site_growth *site = ordered->pdata[index];
        has_cut_stacks |= site->stack->is_cut;
        if (document_has_room(&document, list, DOCUMENT_ENTRY_LIMIT)) {
            document_append(&document, list, json_page_growth(&document, &holders, site));
        } else {
            unlisted.blocks += site->new.blocks - smaller(site->old.blocks, site->new.blocks);
            unlisted.bytes += site->new.bytes - smaller(site->old.bytes, site->new.bytes);
        }
    }
    document_leave_out(&document, ordered->len - json_array_size(list), "smaller change",
                       "--match chooses others, and --json lists all");
    json_put_change(document.data, growth->old, growth->new);
    json_put(document.data, "changed_sites", json_count(ordered->len));
    json_put(document.data, "sites", list);
    json_put(document.data, "unlisted", json_amount(unlisted));
    if (growth->old_balance.is_known && dump->has_surroundings)
        json_put(document.data, "outside_heap", json_outside_change(growth->old_balance, dump));
    json_put(document.data, "advice", json_owned_text(advice_on_growth(growth->old_balance, dump)));
    if (has_cut_stacks)
        json_put(document.data, "depth_advice", json_owned_text(advice_on_depth(dump)));
    document_end(&document, diff_page_script, out);
}
