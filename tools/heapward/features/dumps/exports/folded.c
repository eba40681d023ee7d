#include "features/dumps/analysis/naming.h"
#include "features/dumps/exports/exports.h"
#include "support/words.h"

static char *fold(const struct stack *stack) {
    GString *line = g_string_new(stack->shown == 0 ? "[unknown]" : NULL);
    if (stack->is_cut)
        g_string_append(line, CUT_STACK_MARK ";");
    for (size_t index = stack->shown; index-- != 0;) {
        g_autofree char *name = frame_name(stack->frames[index]);
        add_escaped(line, g_strdelimit(name, ";", ':'));
        if (index != 0)
            g_string_append_c(line, ';');
    }
    return g_string_free(line, false);
}

static int compare_lines(const void *left, const void *right, void *unused) {
    (void)unused;
    return strcmp(left, right);
}

static gboolean add_line(void *line, void *weight, void *out) {
    g_string_append_printf(out, "%s %zu\n", (const char *)line, GPOINTER_TO_SIZE(weight));
    return false;
}

GString *export_folded(const struct sites *sites, enum ranking ranking) {
    // Sites that differ only in line numbers give the same line of output, so their weights are
    // added.
    g_autoptr(GTree) weights = g_tree_new_full(compare_lines, NULL, g_free, NULL);
    for (unsigned index = 0; index < sites->list->len; index++) {
        const struct site_total *site = sites->list->pdata[index];
        char *line = fold(site->stack);
        size_t weight = GPOINTER_TO_SIZE(g_tree_lookup(weights, line)) +
                        site_weight(site, ranking == BY_BLOCKS ? BY_BLOCKS : BY_BYTES);
        g_tree_insert(weights, line, GSIZE_TO_POINTER(weight));
    }
    GString *out = g_string_new(NULL);
    g_tree_foreach(weights, add_line, out);
    return out;
}
