#include "pipeline/suppressions/finder.h"

#include "pipeline/suppressions/anchors.h"
#include "pipeline/suppressions/parameters.h"
#include "pipeline/suppressions/patterns.h"
#include "pipeline/suppressions/stream_rules.h"

enum { STACKS_PER_FINDING = 3 };

struct finder {
    const GPtrArray *rules;
    struct anchors *anchors;
    struct patterns *patterns;
    GHashTable *frame_names;
};

struct search {
    const struct finder *finder;
    const struct finding *finding;
    struct subject subjects[STACKS_PER_FINDING];
    size_t subject_count;
    bool is_late;
    struct memcheck_error error;
    unsigned best; // the first matching rule so far, or UINT_MAX
};

struct finder *finder_new(const GPtrArray *rules) {
    struct finder *finder = g_new(struct finder, 1);
    *finder = (struct finder){rules, anchors_new(rules), patterns_new(rules), frame_names_new()};
    return finder;
}

void finder_free(struct finder *finder) {
    anchors_free(finder->anchors);
    patterns_free(finder->patterns);
    g_hash_table_unref(finder->frame_names);
    g_free(finder);
}

static bool names_parameter(const struct rule *rule, const struct search *search) {
    const struct memcheck_error *error = &search->error;
    if (error->is_in_register)
        return rule->parameter == error->parameter;
    return (error->kind == MEMCHECK_PARAMETER &&
            is_same_system_call(rule->parameter, error->parameter)) ||
           is_same_system_call(rule->parameter, stack_call(search->finding->stack));
}

// Memcheck follows a value into a function of glibc's, such as printf, where it may also become an
// address. Heapward stops at the call.
static bool is_used_in_libc(const struct finding *finding) {
    const char *call = stack_call(finding->stack);
    return *call != '\0' && memory_parameter(call, ACCESS_READ) == NULL &&
           (finding->error.value_use == VALUE_EXAMINED || finding->error.value_use == VALUE_SENT);
}

// The rule's `kinds` hold the finding's.
static bool has_memcheck_kind(const struct rule *rule, const struct search *search) {
    switch (rule->memcheck) {
    case MEMCHECK_PARAMETER:
        return names_parameter(rule, search);
    case MEMCHECK_VALUE:
        return search->error.kind == MEMCHECK_VALUE || is_used_in_libc(search->finding);
    case MEMCHECK_CONDITION:
    case MEMCHECK_USER:
    case MEMCHECK_POOL:
        return search->error.kind == rule->memcheck;
    default:
        return true;
    }
}

static bool memcheck_rule_matches(const struct rule *rule, const struct search *search,
                                  const struct subject *subject) {
    const struct finding *finding = search->finding;
    // The bad write's stack is unknown, so rules are matched against the stacks that allocated and
    // freed the block.
    if (search->is_late)
        return steps_match(rule->steps, subject, subject->stack->has_call) ||
               steps_match(rule->steps, subject, 0);
    return subject->stack == (finding->type == TYPE_LEAK ? finding->allocated : finding->stack) &&
           steps_match(rule->steps, subject, 0);
}

// A one-line rule gets here only if its pattern has matched already.
static bool rule_matches(const struct rule *rule, const struct search *search) {
    if ((rule->kinds & finding_bit(search->finding)) == 0 || !has_memcheck_kind(rule, search))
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

static void try_list(const GArray *list, void *context) {
    struct search *search = context;
    for (unsigned each = 0; list != NULL && each < list->len; each++) {
        unsigned index = g_array_index(list, unsigned, each);
        if (index >= search->best)
            return;
        if (rule_matches(search->finder->rules->pdata[index], search))
            search->best = index;
    }
}

static void try_subject(struct search *search, const struct subject *subject) {
    const struct finder *finder = search->finder;
    for (size_t index = 0; index < subject->stack->shown; index++)
        try_list(patterns_matching(finder->patterns, subject->stack->frames[index]), search);
    anchors_each_list(finder->anchors, subject, try_list, search);
}

static void try_rules_for_flushes(struct search *search, const struct subject *subject) {
    const GPtrArray *rules = search->finder->rules;
    for (unsigned index = 0; index < MIN(rules->len, search->best); index++) {
        g_autoptr(GArray) steps = steps_before_flush(rules->pdata[index]);
        if (steps != NULL && steps_match(steps, subject, 0))
            search->best = index;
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
        search.error = memcheck_error_of(finding);
    }
    add_subject(&search, finding_relevant_stack(finding));
    add_subject(&search,
                finding_is_crash_or_hang(finding) ? finding->cause.stack : finding->allocated);
    add_subject(&search, finding->freed);
    for (size_t index = 0; index < search.subject_count; index++)
        try_subject(&search, &search.subjects[index]);
    if (search.subject_count > 0 && is_given_to_stream(finding))
        try_rules_for_flushes(&search, &search.subjects[0]);
    for (size_t index = 0; index < search.subject_count; index++)
        subject_clear(&search.subjects[index]);
    return search.best != UINT_MAX ? finder->rules->pdata[search.best] : NULL;
}
