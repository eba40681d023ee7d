#include "features/dumps/analysis/timeline.h"

#include "features/dumps/analysis/sites.h"
#include "features/dumps/file/names.h"

static int compare_peaks(const void *left, const void *right) {
    return descending((*(struct series *const *)left)->peak,
                      (*(struct series *const *)right)->peak);
}

GPtrArray *timeline_series(const struct dump *dump) {
    GPtrArray *list = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) by_stack = g_hash_table_new(NULL, NULL);
    EACH_ITEM(const struct sample_share, share, dump->shares) {
        const struct stack *stack = dump_stack(dump, share->site);
        struct series *series = g_hash_table_lookup(by_stack, stack);
        if (series == NULL) {
            series = g_malloc0(sizeof *series + dump->samples->len * sizeof *series->bytes);
            series->stack = stack;
            g_ptr_array_add(list, series);
            g_hash_table_insert(by_stack, (void *)stack, series);
        }
        series->bytes[share->sample] += share->bytes;
        series->peak = larger(series->peak, series->bytes[share->sample]);
    }
    g_ptr_array_sort(list, compare_peaks);
    return list;
}
