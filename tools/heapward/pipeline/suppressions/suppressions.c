#include "pipeline/suppressions/suppressions.h"

#include "pipeline/suppressions/default_rules.h"
#include "pipeline/suppressions/finder.h"

struct suppressions {
    GPtrArray *rules;
    GPtrArray *defaults;       // read when they are first needed
    GHashTable *program_rules; // by their interned text, as they have been met
};

struct sifting {
    struct report *report;
    const char *program_text; // unless NULL, only processes with these rules of their own are meant
    struct finder *finder;
    GHashTable *definite_leaks; // by site
    GHashTable *holder_rules;   // by site; NULL where no rule covers its definite blocks
};

struct suppressions *suppressions_load(const struct option_list *paths) {
    g_autoptr(GPtrArray) rules = rules_new();
    for (size_t index = 0; index < paths->count; index++) {
        struct lines lines;
        bool is_read = lines_read(&lines, paths->items[index]) && rules_read(&lines, rules);
        lines_clear(&lines);
        if (!is_read)
            return NULL;
    }
    struct suppressions suppressions = {
        g_steal_pointer(&rules), rules_new(),
        g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_ptr_array_unref)};
    return g_memdup2(&suppressions, sizeof suppressions);
}

void suppressions_free(struct suppressions *suppressions) {
    g_ptr_array_unref(suppressions->rules);
    g_ptr_array_unref(suppressions->defaults);
    g_hash_table_unref(suppressions->program_rules);
    g_free(suppressions);
}

static struct rule *rule_of_holder(struct sifting *sifting, const struct stack *site) {
    void *rule = NULL;
    if (!g_hash_table_lookup_extended(sifting->holder_rules, site, NULL, &rule)) {
        struct finding holder = {
            .type = TYPE_LEAK, .allocated = site, .leak.leak_class = LEAK_DEFINITE};
        rule = finder_find(sifting->finder, &holder);
        g_hash_table_insert(sifting->holder_rules, (void *)site, rule);
    }
    return rule;
}

static void hide_blocks(struct sifting *sifting, struct rule *rule, enum leak_class leak_class,
                        struct amount amount) {
    add_amount(&rule->use.leaked, amount);
    subtract_amount(&sifting->report->leaks[leak_class], amount);
}

static bool sift_definite(struct sifting *sifting, const struct finding *finding) {
    struct rule *rule = rule_of_holder(sifting, finding->allocated);
    if (rule == NULL)
        return false;
    rule->use.findings++;
    hide_blocks(sifting, rule, LEAK_DEFINITE, finding->leak.own);
    // If indirect leaks are findings, the blocks that this leak holds are suppressed with those.
    if ((sifting->report->judged_leaks >> LEAK_INDIRECT & 1) == 0)
        hide_blocks(sifting, rule, LEAK_INDIRECT, finding->leak.held);
    return true;
}

// Hides each part of an indirect leak that the finding's own rule covers, or else the rule of the
// definite leak that holds it. Returns whether nothing is left.
static bool sift_indirect(struct sifting *sifting, struct finding *finding) {
    struct rule *own_rule = finder_find(sifting->finder, finding);
    struct rule *credited = NULL;
    unsigned kept = 0;
    for (unsigned index = 0; index < finding->holdings->len; index++) {
        struct holding holding = g_array_index(finding->holdings, struct holding, index);
        struct rule *rule = own_rule != NULL ? own_rule : rule_of_holder(sifting, holding.holder);
        if (rule == NULL) {
            g_array_index(finding->holdings, struct holding, kept++) = holding;
            continue;
        }
        rule->use.findings += rule != credited;
        credited = rule;
        hide_blocks(sifting, rule, LEAK_INDIRECT, holding.amount);
        subtract_amount(&finding->leak.own, holding.amount);
        finding->leak.sample_length = 0; // it may be of a hidden block
        struct finding *holder = g_hash_table_lookup(sifting->definite_leaks, holding.holder);
        if (holder != NULL)
            subtract_amount(&holder->leak.held, holding.amount);
    }
    g_array_set_size(finding->holdings, kept);
    return kept == 0;
}

static bool is_definite(const struct finding *finding) {
    return finding->type == TYPE_LEAK && finding->leak.leak_class == LEAK_DEFINITE;
}

static const char *text_of(const struct rules_entry *entry) {
    return entry->strings + strlen(entry->strings) + 1;
}

static gboolean has_text(const void *entry, const void *text) {
    return g_str_equal(text_of(entry), text);
}

// A program's own rules cover only its own leaks.
static bool is_in_scope(const struct finding *finding, const char *program_text) {
    bool is_covered = finding->type == TYPE_LEAK;
    for (unsigned index = 0; is_covered && index < finding->processes->len; index++) {
        const struct process *process = finding->processes->pdata[index];
        is_covered = g_ptr_array_find_with_equal_func(process->rules, program_text, has_text, NULL);
    }
    return is_covered;
}

static bool sift(struct finding *finding, void *context) {
    struct sifting *sifting = context;
    if (sifting->program_text != NULL && !is_in_scope(finding, sifting->program_text))
        return false;
    if (is_definite(finding))
        return sift_definite(sifting, finding);
    if (finding->holdings != NULL)
        return sift_indirect(sifting, finding);
    struct rule *rule = finder_find(sifting->finder, finding);
    if (rule == NULL)
        return false;
    rule->use.findings++;
    if (finding->type == TYPE_LEAK)
        hide_blocks(sifting, rule, finding->leak.leak_class, finding->leak.own);
    else
        add_count(&rule->use.errors, finding->error.count);
    return true;
}

static struct rule_use *use_of(const GPtrArray *rules, unsigned index) {
    return &((struct rule *)rules->pdata[index])->use;
}

// The user can tidy up only rules of their own, so no others are listed if they go unused.
static void apply_rules(const GPtrArray *rules, const char *program_text, bool are_users,
                        struct report *report) {
    if (rules->len == 0)
        return;
    for (unsigned index = 0; index < rules->len; index++) {
        struct rule_use *use = use_of(rules, index);
        *use = (struct rule_use){.name = use->name, .file = use->file, .line = use->line};
    }
    g_autoptr(GHashTable) definite_leaks = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) holder_rules = g_hash_table_new(NULL, NULL);
    for (unsigned index = 0; index < report->findings->len; index++) {
        struct finding *finding = report->findings->pdata[index];
        if (is_definite(finding))
            g_hash_table_insert(definite_leaks, (void *)finding->allocated, finding);
    }
    struct sifting sifting = {report, program_text, finder_new(rules), definite_leaks,
                              holder_rules};
    report_drop_findings(report, sift, &sifting);
    finder_free(sifting.finder);
    for (unsigned index = 0; index < rules->len; index++) {
        if (are_users || use_of(rules, index)->findings > 0)
            g_ptr_array_add(report->rule_uses, use_of(rules, index));
    }
}

// Malformed ones are complained of once, and then count for nothing.
static const GPtrArray *read_program_rules(struct suppressions *suppressions,
                                           const struct rules_entry *entry) {
    const char *text = g_intern_string(text_of(entry));
    GPtrArray *rules = g_hash_table_lookup(suppressions->program_rules, text);
    if (rules != NULL)
        return rules;
    rules = rules_new();
    struct lines lines;
    if (!lines_from_bytes(&lines, g_intern_string(entry->strings), text, strlen(text)) ||
        !rules_read(&lines, rules))
        g_ptr_array_set_size(rules, 0);
    lines_clear(&lines);
    g_hash_table_insert(suppressions->program_rules, (char *)text, rules);
    return rules;
}

// The rules entries of the processes that have leaks, one for each text.
static GPtrArray *program_rules_in(const struct report *report) {
    GPtrArray *entries = g_ptr_array_new();
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct finding *finding = report->findings->pdata[index];
        const struct process *process = finding->processes->pdata[0];
        for (unsigned each = 0; each < process->rules->len; each++) {
            struct rules_entry *entry = process->rules->pdata[each];
            if (!g_ptr_array_find_with_equal_func(entries, text_of(entry), has_text, NULL))
                g_ptr_array_add(entries, entry);
        }
    }
    return entries;
}

void suppressions_apply(struct suppressions *suppressions, struct report *report) {
    apply_rules(suppressions->rules, NULL, true, report);
    g_autoptr(GPtrArray) entries = program_rules_in(report);
    for (unsigned index = 0; index < entries->len; index++)
        apply_rules(read_program_rules(suppressions, entries->pdata[index]),
                    text_of(entries->pdata[index]), false, report);
}

static gboolean is_uninitialized(const void *finding, const void *unused) {
    (void)unused;
    return finding_bit(finding) == ERROR_BIT(FINDING_UNINITIALIZED);
}

void suppressions_apply_defaults(struct suppressions *suppressions, struct report *report) {
    if (!g_ptr_array_find_with_equal_func(report->findings, NULL, is_uninitialized, NULL))
        return;
    if (suppressions->defaults->len == 0) {
        struct lines lines;
        if (lines_from_bytes(&lines, DEFAULT_RULES_NAME, default_rules, strlen(default_rules)))
            rules_read(&lines, suppressions->defaults);
        lines_clear(&lines);
    }
    apply_rules(suppressions->defaults, NULL, false, report);
}
