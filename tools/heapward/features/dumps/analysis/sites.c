#include "features/dumps/analysis/sites.h"

#include "features/dumps/file/names.h"

static void free_site(void *pointer) {
    struct site_total *site = pointer;
    g_array_unref(site->holdings);
    g_free(site);
}

static struct site_total *site_for(struct sites *sites, GHashTable *known, uint32_t index) {
    const struct stack *stack = dump_stack(sites->dump, index);
    struct site_total *site = g_hash_table_lookup(known, stack);
    if (site != NULL || !filter_takes_stack(&sites->filter, stack))
        return site;
    site = g_new(struct site_total, 1);
    *site = (struct site_total){.stack = stack,
                                .index = sites->list->len,
                                .holdings = g_array_new(false, false, sizeof(struct holding))};
    g_ptr_array_add(sites->list, site);
    g_hash_table_insert(known, (void *)stack, site);
    return site;
}

struct sites sites_find(const struct dump *dump, const struct filter *filter) {
    struct sites sites = {.dump = dump,
                          .filter = *filter,
                          .list = g_ptr_array_new_with_free_func(free_site),
                          .by_stack = g_new0(struct site_total *, dump->stacks->len)};
    g_autoptr(GHashTable) known = g_hash_table_new(NULL, NULL);
    g_autofree bool *seen = FLAT_ARRAY(bool, dump->stacks->len);
    for (uint32_t index = 0; index < dump->chunk_count; index++) {
        const struct chunk *chunk = &dump->chunks[index];
        if (!filter_takes_block(filter, chunk))
            continue;
        if (!seen[chunk->site])
            sites.by_stack[chunk->site] = site_for(&sites, known, chunk->site);
        seen[chunk->site] = true;
        struct site_total *site = sites.by_stack[chunk->site];
        if (site == NULL)
            continue;
        count_block(&sites.total, chunk);
        count_block(&site->own, chunk);
        count_block(&site->classes[chunk->traits.leak_class], chunk);
    }
    sites_sort(&sites, BY_BYTES);
    return sites;
}

void sites_clear(struct sites *sites) {
    g_clear_pointer(&sites->list, g_ptr_array_unref);
    g_clear_pointer(&sites->by_stack, g_free);
}

void sites_add_retained(struct sites *sites, const struct dominators *dominators) {
    g_autofree uint32_t *covered_until = FLAT_ARRAY(uint32_t, sites->list->len);
    for (uint32_t place = 0; place < dominators->count; place++) {
        uint32_t node = dominators->order[place];
        struct site_total *site = site_of(sites, &sites->dump->chunks[node]);
        if (site == NULL || place < covered_until[site->index])
            continue;
        covered_until[site->index] = place + dominators->blocks[node];
        site->retained.blocks += dominators->blocks[node];
        site->retained.bytes += dominators->bytes[node];
    }
}

static int compare_holdings(const void *left, const void *right) {
    const struct holding *one = left;
    const struct holding *other = right;
    int order = descending(one->amount.bytes, other->amount.bytes);
    return order != 0 ? order : descending(one->amount.blocks, other->amount.blocks);
}

static struct holding *holding_for(GHashTable *places, struct site_total *site, uint32_t holder,
                                   uint32_t block) {
    void *key = GSIZE_TO_POINTER((uint64_t)site->index << 32 | holder);
    unsigned place = GPOINTER_TO_UINT(g_hash_table_lookup(places, key));
    if (place == 0) {
        struct holding holding = {.nearest = block};
        place = g_array_append_val(site->holdings, holding)->len;
        g_hash_table_insert(places, key, GUINT_TO_POINTER(place));
    }
    return &g_array_index(site->holdings, struct holding, place - 1);
}

static unsigned hash_word(const void *key) {
    return (unsigned)(scramble((uintptr_t)key) >> 32);
}

void sites_add_holdings(struct sites *sites, const struct retention *retention) {
    const struct dump *dump = sites->dump;
    g_autoptr(GHashTable) places = g_hash_table_new(hash_word, NULL);
    for (uint32_t node = 0; node < dump->chunk_count; node++) {
        const struct chunk *chunk = &dump->chunks[node];
        struct site_total *site = site_of(sites, chunk);
        if (site == NULL)
            continue;
        uint32_t head = retention->head[node];
        uint32_t holder = head >= dump->chunk_count ? head : NO_NODE - is_lost(chunk);
        struct holding *holding = holding_for(places, site, holder, node);
        count_block(&holding->amount, chunk);
        if (retention->depth[node] < retention->depth[holding->nearest])
            holding->nearest = node;
        holding->farthest = MAX(holding->farthest, retention->depth[node]);
    }
    for (unsigned index = 0; index < sites->list->len; index++)
        g_array_sort(((struct site_total *)sites->list->pdata[index])->holdings, compare_holdings);
}

static int compare_sites(const void *left, const void *right, void *ranking) {
    const struct site_total *one = *(struct site_total *const *)left;
    const struct site_total *other = *(struct site_total *const *)right;
    int order = descending(site_weight(one, *(enum ranking *)ranking),
                           site_weight(other, *(enum ranking *)ranking));
    return order != 0 ? order : descending(one->own.bytes, other->own.bytes);
}

void sites_sort(struct sites *sites, enum ranking ranking) {
    g_ptr_array_sort_with_data(sites->list, compare_sites, &ranking);
}

const struct frame *site_frame(const struct stack *stack, size_t skipped) {
    size_t first = larger(stack->has_call, skipped);
    for (size_t index = first; index < stack->shown; index++) {
        if (frame_is_users(stack->frames[index]))
            return stack->frames[index];
    }
    for (size_t index = first; index < stack->shown; index++) {
        if (!frame_is_in_system_library(stack->frames[index]))
            return stack->frames[index];
    }
    return stack->shown != 0 ? stack->frames[smaller(first, stack->shown - 1)] : NULL;
}
