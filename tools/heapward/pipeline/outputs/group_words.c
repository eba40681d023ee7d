// What a group says about the findings that it does not show.
#include "pipeline/outputs/blame.h"
#include "pipeline/outputs/groups.h"
#include "support/words.h"

enum { VARIANT_LIMIT = 5 };

char *group_sentence(const struct group *group) {
    struct amount leaked = {0};
    for (unsigned index = 0; group->shown->type == TYPE_LEAK && index < group->others->len; index++)
        add_amount(&leaked, ((const struct finding *)group->others->pdata[index])->leak.own);
    GString *out = g_string_new(NULL);
    g_string_append_printf(out, "and %s like it", COUNTED(group->others->len, "more finding"));
    if (group->shown->type == TYPE_LEAK)
        g_string_append_printf(out, ", with %s in %s", COUNTED(leaked.bytes, "byte"),
                               COUNTED(leaked.blocks, "block"));
    return g_string_free(out, false);
}

// From the blamed frames outwards, the first frame of `own` that `shown` does not have; or NULL.
static const struct frame *first_difference(struct blame own, struct blame shown) {
    if (own.stack == NULL || shown.stack == NULL)
        return blamed_frame(own);
    while (own.index < own.stack->shown && shown.index < shown.stack->shown &&
           frames_share_line(blamed_frame(own), blamed_frame(shown)))
        own.index++, shown.index++;
    return own.index < own.stack->shown ? blamed_frame(own) : NULL;
}

static char *phrase(const char *lead, const struct frame *frame) {
    if (frame == NULL)
        return g_strconcat(lead, " an unknown line", NULL);
    g_autofree char *position = frame_position(frame);
    return g_strdup_printf("%s %s (%s)", lead, frame->function != NULL ? frame->function : "??",
                           position);
}

static bool is_held_by(const struct finding *finding, const struct finding *shown) {
    return finding->type == TYPE_LEAK && finding->leak.leak_class != shown->leak.leak_class;
}

static char *variant_of(const struct finding *finding, const struct finding *shown) {
    struct blame own = blame_finding(finding);
    struct blame theirs = blame_finding(shown);
    if (finding->type == TYPE_ERROR && is_late(&finding->error) && !is_late(&shown->error))
        return phrase("noticed late, on blocks from", blamed_frame(own));
    if (is_held_by(finding, shown))
        return phrase("indirectly lost, from", blamed_frame(own));
    const struct frame *frame = first_difference(own, theirs);
    if (frame != NULL)
        return phrase(frame == blamed_frame(own) ? "reading at" : "through", frame);
    frame = first_difference(blame_allocation(finding), blame_allocation(shown));
    if (frame != NULL)
        return phrase("on blocks allocated through", frame);
    frame = first_difference(blame_free(finding), blame_free(shown));
    return frame != NULL ? phrase("on blocks freed through", frame)
                         : g_strdup("with the same callers");
}

struct variant {
    char *text;
    unsigned count;
    bool is_held; // so it tells less than another caller, which may be another bug
};

static void free_variant(void *pointer) {
    g_free(((struct variant *)pointer)->text);
    g_free(pointer);
}

static int compare_variants(const void *left, const void *right) {
    const struct variant *one = *(struct variant *const *)left;
    const struct variant *other = *(struct variant *const *)right;
    if (one->is_held != other->is_held)
        return one->is_held ? 1 : -1;
    return (one->count < other->count) - (one->count > other->count);
}

static GPtrArray *count_variants(const struct group *group) {
    GPtrArray *variants = g_ptr_array_new_with_free_func(free_variant);
    g_autoptr(GHashTable) by_text = g_hash_table_new(g_str_hash, g_str_equal);
    for (unsigned index = 0; index < group->others->len; index++) {
        g_autofree char *text = variant_of(group->others->pdata[index], group->shown);
        struct variant *variant = g_hash_table_lookup(by_text, text);
        if (variant == NULL) {
            variant = g_new0(struct variant, 1);
            variant->text = g_steal_pointer(&text);
            variant->is_held = is_held_by(group->others->pdata[index], group->shown);
            g_hash_table_insert(by_text, variant->text, variant);
            g_ptr_array_add(variants, variant);
        }
        variant->count++;
    }
    g_ptr_array_sort(variants, compare_variants);
    return variants;
}

GPtrArray *group_variants(const struct group *group) {
    g_autoptr(GPtrArray) variants = count_variants(group);
    GPtrArray *lines = g_ptr_array_new_with_free_func(g_free);
    unsigned rest = group->others->len;
    for (unsigned index = 0; index < MIN(variants->len, VARIANT_LIMIT); index++) {
        const struct variant *variant = variants->pdata[index];
        g_ptr_array_add(lines, g_strdup_printf("%s %s", GROUPED(variant->count), variant->text));
        rest -= variant->count;
    }
    if (rest > 0)
        g_ptr_array_add(lines, g_strdup_printf("%s at %s", GROUPED(rest),
                                               COUNTED(variants->len - lines->len, "other line")));
    return lines;
}
