#include "pipeline/outputs/groups.h"

#include "pipeline/outputs/blame.h"

// A kind of finding at a line.
struct key {
    const char *label;
    const struct frame *frame;
};

static unsigned hash_key(const void *pointer) {
    const struct key *key = pointer;
    return g_str_hash(key->label) ^ frame_line_hash(key->frame);
}

static gboolean keys_equal(const void *left, const void *right) {
    const struct key *one = left;
    const struct key *other = right;
    return g_str_equal(one->label, other->label) && frames_share_line(one->frame, other->frame);
}

static GHashTable *table_new(void) {
    return g_hash_table_new_full(hash_key, keys_equal, g_free, NULL);
}

static struct key key_of(const struct finding *finding, struct blame blame) {
    return (struct key){finding_label(finding), blamed_frame(blame)};
}

static void *look_up(GHashTable *table, struct key key) {
    return key.frame != NULL ? g_hash_table_lookup(table, &key) : NULL;
}

static void insert(GHashTable *table, struct key key, const void *value) {
    if (key.frame != NULL)
        g_hash_table_insert(table, g_memdup2(&key, sizeof key), (void *)value);
}

static bool is_write(const struct finding *finding) {
    return finding->type == TYPE_ERROR && finding->error.access == ACCESS_WRITE;
}

// For each allocating line, the stray write that tells most: one caught in the act, if any was.
static GHashTable *find_writes(const GPtrArray *findings) {
    GHashTable *writes = table_new();
    for (unsigned index = 0; index < findings->len; index++) {
        const struct finding *finding = findings->pdata[index];
        if (!is_write(finding) || finding->cause.stack != NULL)
            continue;
        struct key key = key_of(finding, blame_allocation(finding));
        const struct finding *known = look_up(writes, key);
        if (known == NULL || (is_late(&known->error) && !is_late(&finding->error)))
            insert(writes, key, finding);
    }
    return writes;
}

// For each allocation stack, its definite leak.
static GHashTable *find_holders(const GPtrArray *findings) {
    GHashTable *holders = g_hash_table_new(NULL, NULL);
    for (unsigned index = 0; index < findings->len; index++) {
        struct finding *finding = findings->pdata[index];
        if (finding->type == TYPE_LEAK && finding->leak.leak_class == LEAK_DEFINITE &&
            finding->allocated != NULL && finding->cause.stack == NULL)
            g_hash_table_insert(holders, (void *)finding->allocated, finding);
    }
    return holders;
}

// An indirect leak goes away with the leak that holds the most of it, unless that one is hidden.
static const struct finding *holder_of(const struct finding *leak, GHashTable *holders) {
    if (leak->holdings == NULL)
        return NULL;
    return g_hash_table_lookup(holders, g_array_index(leak->holdings, struct holding, 0).holder);
}

// A block that is too small is written past its end at one line, and then read there at many. And
// a write that is caught on some blocks is noticed late on others.
static const struct finding *write_behind(const struct finding *finding, GHashTable *writes) {
    const struct finding_entry *error = &finding->error;
    bool may_follow_write =
        is_late(error) || (error->kind == FINDING_OVERRUN && error->access == ACCESS_READ);
    return may_follow_write ? look_up(writes, key_of(finding, blame_allocation(finding))) : NULL;
}

static void free_group(void *pointer) {
    struct group *group = pointer;
    g_ptr_array_unref(group->others);
    g_free(group);
}

static struct group *add_group(GPtrArray *groups, const struct finding *shown) {
    struct group *group = g_new(struct group, 1);
    *group = (struct group){.shown = shown, .others = g_ptr_array_new()};
    g_ptr_array_add(groups, group);
    return group;
}

static uint64_t weight_of(const struct finding *finding) {
    return finding->type == TYPE_LEAK ? finding->leak.own.bytes + finding->leak.held.bytes : 0;
}

// `root` is the finding itself, or the one that it follows from.
static void add_by_line(GPtrArray *groups, GHashTable *by_line, const struct finding *finding,
                        const struct finding *root) {
    struct key key = key_of(root, blame_finding(root));
    struct group *group = look_up(by_line, key);
    if (group == NULL) {
        group = add_group(groups, key.frame != NULL ? root : finding);
        insert(by_line, key, group);
    }
    if (finding != group->shown)
        g_ptr_array_add(group->others, (void *)finding);
    if (finding == root) // whose weight includes what it holds
        add_count(&group->weight, weight_of(finding));
}

// The sort is stable, so errors keep their order.
static int compare_groups(const void *left, const void *right) {
    const struct group *one = *(struct group *const *)left;
    const struct group *other = *(struct group *const *)right;
    if (one->shown->type != other->shown->type)
        return one->shown->type == TYPE_LEAK ? 1 : -1;
    return (one->weight < other->weight) - (one->weight > other->weight);
}

GPtrArray *groups_of(const struct report *report) {
    GPtrArray *groups = g_ptr_array_new_with_free_func(free_group);
    g_autoptr(GHashTable) writes = find_writes(report->findings);
    g_autoptr(GHashTable) holders = find_holders(report->findings);
    g_autoptr(GHashTable) by_line = table_new();
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        const struct finding *root = finding->type == TYPE_LEAK ? holder_of(finding, holders)
                                                                : write_behind(finding, writes);
        // One that follows a refused allocation has a command of its own to reproduce it.
        if (report->shows_all || finding->cause.stack != NULL)
            add_group(groups, finding)->weight = weight_of(finding);
        else
            add_by_line(groups, by_line, finding, root != NULL ? root : finding);
    }
    g_ptr_array_sort(groups, compare_groups);
    return groups;
}
