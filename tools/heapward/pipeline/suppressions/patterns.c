#include "pipeline/suppressions/patterns.h"

#include "base/wildcards.h"
#include "pipeline/suppressions/names.h"
#include "pipeline/suppressions/rule_lists.h"

// Patterns are indexed by pieces: runs of four bytes without a wildcard. A name can match a pattern
// only if it contains all its pieces.
enum { PIECE = sizeof(uint32_t) };

struct patterns {
    const GPtrArray *rules;
    GHashTable *by_piece; // each rule under one of its pieces
    GArray *pieceless;
    GHashTable *by_frame; // the answers so far
};

static const void *piece_at(const char *text) {
    uint32_t piece = 0;
    memcpy(&piece, text, PIECE);
    return GUINT_TO_POINTER(piece);
}

static const void *least_used_piece(const char *pattern, GHashTable *by_piece) {
    const void *rarest = NULL;
    unsigned least = UINT_MAX;
    for (size_t start = 0, length = strlen(pattern); start + PIECE <= length; start++) {
        const GArray *list = g_hash_table_lookup(by_piece, piece_at(pattern + start));
        unsigned count = list != NULL ? list->len : 0;
        if (count < least && memchr(pattern + start, '*', PIECE) == NULL) {
            rarest = piece_at(pattern + start);
            least = count;
        }
    }
    return rarest;
}

struct patterns *patterns_new(const GPtrArray *rules) {
    struct patterns *patterns = g_new(struct patterns, 1);
    *patterns = (struct patterns){rules, rule_lists_new(), rule_list_new(), rule_lists_new()};
    for (unsigned index = 0; index < rules->len; index++) {
        const struct rule *rule = rules->pdata[index];
        if (rule->dialect != DIALECT_ONE_LINE)
            continue;
        const void *piece = least_used_piece(rule->pattern, patterns->by_piece);
        if (piece != NULL)
            rule_lists_add(patterns->by_piece, piece, index);
        else
            g_array_append_val(patterns->pieceless, index);
    }
    return patterns;
}

void patterns_free(struct patterns *patterns) {
    g_hash_table_unref(patterns->by_piece);
    g_array_unref(patterns->pieceless);
    g_hash_table_unref(patterns->by_frame);
    g_free(patterns);
}

static void try_list(const struct patterns *patterns, const GArray *list, const char *name,
                     GArray *matching) {
    for (unsigned each = 0; list != NULL && each < list->len; each++) {
        unsigned index = g_array_index(list, unsigned, each);
        const struct rule *rule = patterns->rules->pdata[index];
        if (wildcard_matches(rule->pattern, name, false))
            g_array_append_val(matching, index);
    }
}

static void try_name(const struct patterns *patterns, const char *name, GArray *matching) {
    if (name == NULL)
        return;
    try_list(patterns, patterns->pieceless, name, matching);
    for (size_t start = 0, length = strlen(name); start + PIECE <= length; start++)
        try_list(patterns, g_hash_table_lookup(patterns->by_piece, piece_at(name + start)), name,
                 matching);
}

static int compare_indices(const void *left, const void *right) {
    unsigned one = *(const unsigned *)left;
    unsigned other = *(const unsigned *)right;
    return (one > other) - (one < other);
}

const GArray *patterns_matching(struct patterns *patterns, const struct frame *frame) {
    GArray *matching = g_hash_table_lookup(patterns->by_frame, frame);
    bool has_rules = g_hash_table_size(patterns->by_piece) != 0 || patterns->pieceless->len != 0;
    if (matching != NULL || !has_rules)
        return matching;
    matching = rule_list_new();
    try_name(patterns, frame->function, matching);
    try_name(patterns, frame->symbol != frame->function ? frame->symbol : NULL, matching);
    try_name(patterns, frame->file, matching);
    try_name(patterns, frame->module, matching);
    g_array_sort(matching, compare_indices);
    g_hash_table_insert(patterns->by_frame, (void *)frame, matching);
    return matching;
}
