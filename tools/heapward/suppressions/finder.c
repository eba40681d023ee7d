#include "suppressions/finder.h"

#include "suppressions/match.h"
#include "suppressions/names.h"

enum { ANCHOR_DEPTH = 12, STACKS_PER_FINDING = 3 };

// Rules go by their index, and each list of them is a GArray in ascending order.
struct finder {
    const GPtrArray *rules;
    GArray *one_liners;
    GArray *unanchored;
    GArray *anchored;
    GHashTable *by_anchor; // by the rarest function that they name
    GHashTable *by_frame;  // the one-line rules that match each frame seen so far
    GHashTable *frame_names;
};

struct search {
    const struct finder *finder;
    const struct finding *finding;
    struct subject subjects[STACKS_PER_FINDING];
    size_t subject_count;
    bool is_late;
    const char *transfer;
    unsigned best; // the first matching rule so far, or UINT_MAX
};

static GArray *list_new(void) {
    return g_array_new(false, false, sizeof(unsigned));
}

static GHashTable *lists_new(void) {
    return g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
}

static const char *anchor_at(const struct rule *rule, unsigned index) {
    const struct step *step = &g_array_index(rule->steps, struct step, index);
    return step->is_start_up ? NULL : step->function;
}

static GHashTable *count_anchors(const GPtrArray *rules) {
    GHashTable *counts = g_hash_table_new(NULL, NULL);
    for (unsigned each = 0; each < rules->len; each++) {
        const struct rule *rule = rules->pdata[each];
        for (unsigned index = 0; index < MIN(rule->steps->len, ANCHOR_DEPTH); index++) {
            char *anchor = (char *)anchor_at(rule, index);
            unsigned count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, anchor));
            g_hash_table_insert(counts, anchor, GUINT_TO_POINTER(count + 1));
        }
    }
    return counts;
}

static const char *rarest_anchor(const struct rule *rule, GHashTable *counts) {
    const char *rarest = NULL;
    unsigned least = UINT_MAX;
    for (unsigned index = 0; index < MIN(rule->steps->len, ANCHOR_DEPTH); index++) {
        const char *anchor = anchor_at(rule, index);
        unsigned count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, anchor));
        if (anchor != NULL && count <= least) {
            rarest = anchor;
            least = count;
        }
    }
    return rarest;
}

struct finder *finder_new(const GPtrArray *rules) {
    struct finder *finder = g_new(struct finder, 1);
    *finder = (struct finder){rules,       list_new(),  list_new(),       list_new(),
                              lists_new(), lists_new(), frame_names_new()};
    g_autoptr(GHashTable) counts = count_anchors(rules);
    for (unsigned index = 0; index < rules->len; index++) {
        const struct rule *rule = rules->pdata[index];
        const char *anchor = rarest_anchor(rule, counts);
        if (anchor == NULL) {
            g_array_append_val(rule->pattern != NULL ? finder->one_liners : finder->unanchored,
                               index);
            continue;
        }
        if (!g_hash_table_contains(finder->by_anchor, anchor))
            g_hash_table_insert(finder->by_anchor, (char *)anchor, list_new());
        g_array_append_val(g_hash_table_lookup(finder->by_anchor, anchor), index);
        g_array_append_val(finder->anchored, index);
    }
    return finder;
}

void finder_free(struct finder *finder) {
    g_array_unref(finder->one_liners);
    g_array_unref(finder->unanchored);
    g_array_unref(finder->anchored);
    g_hash_table_unref(finder->by_anchor);
    g_hash_table_unref(finder->by_frame);
    g_hash_table_unref(finder->frame_names);
    g_free(finder);
}

static const GArray *one_liners_of(const struct finder *finder, const struct frame *frame) {
    GArray *matching = g_hash_table_lookup(finder->by_frame, frame);
    if (matching != NULL || finder->one_liners->len == 0)
        return matching;
    matching = list_new();
    for (unsigned each = 0; each < finder->one_liners->len; each++) {
        unsigned index = g_array_index(finder->one_liners, unsigned, each);
        const struct rule *rule = finder->rules->pdata[index];
        if (pattern_matches_frame(rule->pattern, frame))
            g_array_append_val(matching, index);
    }
    g_hash_table_insert(finder->by_frame, (void *)frame, matching);
    return matching;
}

static bool memcheck_rule_matches(const struct rule *rule, const struct search *search,
                                  const struct subject *subject) {
    const struct finding *finding = search->finding;
    bool is_value = rule->kinds == ERROR_BIT(FINDING_UNINITIALIZED);
    if (is_value ? search->transfer != NULL
                 : rule->transfer != NULL && rule->transfer != search->transfer)
        return false;
    // The write is unknown, so the functions that allocated and freed the block stand in for it.
    if (search->is_late)
        return steps_match(rule->steps, subject, subject->stack->has_call) ||
               steps_match(rule->steps, subject, 0);
    return subject->stack == (finding->type == TYPE_LEAK ? finding->allocated : finding->stack) &&
           steps_match(rule->steps, subject, 0);
}

// A one-line rule is asked about only if its pattern matches.
static bool rule_matches(const struct rule *rule, const struct search *search) {
    if ((rule->kinds & finding_bit(search->finding)) == 0)
        return false;
    for (size_t index = 0; index < search->subject_count; index++) {
        const struct subject *subject = &search->subjects[index];
        if (rule->dialect == DIALECT_MEMCHECK
                ? memcheck_rule_matches(rule, search, subject)
                : rule->dialect == DIALECT_ONE_LINE || steps_match(rule->steps, subject, 0))
            return true;
    }
    return false;
}

static void try_list(struct search *search, const GArray *list) {
    for (unsigned each = 0; list != NULL && each < list->len; each++) {
        unsigned index = g_array_index(list, unsigned, each);
        if (index >= search->best)
            return;
        if (rule_matches(search->finder->rules->pdata[index], search))
            search->best = index;
    }
}

static void try_frames(struct search *search, const struct subject *subject) {
    const struct finder *finder = search->finder;
    for (size_t index = 0; index < subject->stack->shown; index++) {
        const struct named_frame *names = subject->frames[index];
        try_list(search, one_liners_of(finder, names->frame));
        try_list(search, g_hash_table_lookup(finder->by_anchor, names->frame->function));
        if (names->brief != names->frame->function)
            try_list(search, g_hash_table_lookup(finder->by_anchor, names->brief));
    }
}

static void add_subject(struct search *search, const struct stack *stack) {
    if (stack != NULL && stack->count > 0)
        search->subjects[search->subject_count++] = subject_of(stack, search->finder->frame_names);
}

struct rule *finder_find(struct finder *finder, const struct finding *finding) {
    struct search search = {.finder = finder, .finding = finding, .best = UINT_MAX};
    if (finding->type == TYPE_ERROR) {
        search.is_late = is_late(&finding->error);
        search.transfer = transfer_of(stack_call(finding->stack));
    }
    add_subject(&search, finding_telling_stack(finding));
    add_subject(&search, finding_is_ending(finding) ? finding->cause.stack : finding->allocated);
    add_subject(&search, finding->freed);
    try_list(&search, finder->unanchored);
    for (size_t index = 0; index < search.subject_count; index++)
        try_frames(&search, &search.subjects[index]);
    // An anchor may be an alias, or lie inside glibc or beyond the depth that was kept.
    if (search.best == UINT_MAX)
        try_list(&search, finder->anchored);
    for (size_t index = 0; index < search.subject_count; index++)
        subject_clear(&search.subjects[index]);
    return search.best != UINT_MAX ? finder->rules->pdata[search.best] : NULL;
}
