#include "pipeline/outputs/sentences.h"
#include "pipeline/verdict/baseline.h"
#include "support/words.h"

static void add_exhibit(struct evidence *evidence, const char *label, const struct stack *stack) {
    if (stack != NULL && stack->shown > 0)
        evidence->items[evidence->count++] = (struct exhibit){label, stack};
}

struct evidence finding_evidence(const struct finding *finding) {
    struct evidence evidence = {0};
    bool is_noticed_late = finding_noticed(finding) != NULL;
    if (!is_noticed_late)
        add_exhibit(&evidence, finding_title(finding), finding->stack);
    add_exhibit(&evidence, "allocated", finding->allocated);
    add_exhibit(&evidence, "freed", finding->freed);
    if (is_noticed_late)
        add_exhibit(&evidence, "noticed", finding->stack);
    add_exhibit(&evidence, "refused", finding->cause.stack);
    return evidence;
}

char *finding_headline(const struct finding *finding) {
    g_autofree char *sentence = finding_sentence(finding);
    GString *out = g_string_new(NULL);
    g_string_append_printf(out, "%s: %s", finding_title(finding), sentence);
    if (finding->type == TYPE_ERROR && finding->error.count > 1)
        g_string_append_printf(out, " (%s)", COUNTED(finding->error.count, "time"));
    if (finding_noticed(finding) != NULL)
        g_string_append_printf(out, "; noticed %s", finding_noticed(finding));
    return g_string_free(out, false);
}

const char *finding_definition(const struct finding *finding) {
    static const char *const definitions[FINDING_KIND_COUNT] = {
        [FINDING_OVERRUN] = "The program read or wrote past the end of a heap block.",
        [FINDING_UNDERRUN] = "The program read or wrote before the start of a heap block.",
        [FINDING_USE_AFTER_FREE] = "The program used a heap block after it was freed.",
        [FINDING_DOUBLE_FREE] = "The program freed or reallocated a block that was already freed.",
        [FINDING_INVALID_FREE] = "The program freed an address that is not the start of a block.",
        [FINDING_MISMATCHED_FREE] = "A block was freed with the wrong function, size or alignment.",
        [FINDING_OVERLAP] = "The source and the destination of a copy overlap.",
        [FINDING_UNINITIALIZED] = "The program used bytes of a block that it never wrote.",
        [FINDING_CRASH] = "The program crashed after an allocation was refused.",
        [FINDING_HANG] = "The program did not end in time after an allocation was refused.",
        [FINDING_NEGATIVE_SIZE] = "The program asked for a block of a negative size.",
    };
    return finding->type == TYPE_LEAK ? "The program ended without freeing a heap block."
                                      : definitions[finding->error.kind];
}

char *standing_sentence(const struct baseline_entry *entry) {
    if (entry->standing == STANDING_NEW)
        return g_strdup("new: it is not in the baseline");
    g_autofree char *allowed = baseline_amount(entry, entry->allowed);
    g_autofree char *found = baseline_amount(entry, entry->found);
    return g_strdup_printf("grown: the baseline has %s, and this run %s", allowed, found);
}
