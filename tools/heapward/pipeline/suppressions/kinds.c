#include "pipeline/suppressions/kinds.h"

#include "base/spelling.h"
#include "format/names.h"

#define UNINITIALIZED ERROR_BIT(FINDING_UNINITIALIZED)

// Memcheck's kinds of error. A row without `kinds` is an error that Heapward never reports.
static const struct row {
    const char *name;
    unsigned kinds;
    enum memcheck_kind memcheck;
    bool has_width;     // as in Addr4
    bool has_parameter; // on a line of its own
} memcheck_kinds[] = {
    {"Leak", .kinds = ALL_LEAKS},
    {"Free", BAD_FREES, .memcheck = MEMCHECK_FREE},
    {"SizeMismatch", ERROR_BIT(FINDING_MISMATCHED_FREE), .memcheck = MEMCHECK_FREE},
    {"AlignMismatch", ERROR_BIT(FINDING_MISMATCHED_FREE), .memcheck = MEMCHECK_FREE},
    {"Mempool", ERROR_BIT(FINDING_INVALID_FREE), .memcheck = MEMCHECK_POOL},
    {"Addr", BAD_ACCESSES, MEMCHECK_ADDRESS, .has_width = true},
    {"Param", BAD_ACCESSES | UNINITIALIZED, MEMCHECK_PARAMETER, .has_parameter = true},
    {"User", BAD_ACCESSES | UNINITIALIZED, .memcheck = MEMCHECK_USER},
    {"Overlap", ERROR_BIT(FINDING_OVERLAP), .memcheck = MEMCHECK_OVERLAP},
    {"Cond", UNINITIALIZED, .memcheck = MEMCHECK_CONDITION},
    {"Value", UNINITIALIZED, MEMCHECK_VALUE, .has_width = true},
    {"FishyValue", ERROR_BIT(FINDING_NEGATIVE_SIZE), MEMCHECK_FISHY, .has_parameter = true},
    {.name = "Jump"},
    {.name = "CoreMem"},
    {.name = "ReallocZero"},
    {.name = "BadAlign"},
    {.name = "BadSize"},
};

static bool offer(struct suggestion *nearest, const char *word, const char *candidate) {
    suggestion_offer(nearest, candidate, strlen(candidate));
    return g_str_equal(word, candidate);
}

static bool refuse_word(const struct lines *lines, const char *word, const char *what,
                        const struct suggestion *nearest) {
    if (nearest->word == NULL)
        return lines_complain(lines, "'%.80s' is not %s", word, what);
    return lines_complain(lines, "'%s' is not %s; did you mean '%s'?", word, what, nearest->word);
}

bool read_own_kind(const struct lines *lines, const char *word, struct rule *rule) {
    struct suggestion nearest = suggestion_for(word, strlen(word));
    rule->kinds = offer(&nearest, word, "leak") ? ALL_LEAKS : 0;
    for (unsigned kind = 0; kind < FINDING_KIND_COUNT; kind++)
        rule->kinds |= offer(&nearest, word, finding_kind_name(kind)) ? ERROR_BIT(kind) : 0;
    return rule->kinds != 0 || refuse_word(lines, word, "a kind of finding", &nearest);
}

bool read_memcheck_kind(struct lines *lines, const char *word, struct rule *rule) {
    struct suggestion nearest = suggestion_for(word, strlen(word));
    for (size_t index = 0; index < COUNT_OF(memcheck_kinds); index++) {
        const struct row *kind = &memcheck_kinds[index];
        const char *width = text_after(word, kind->name);
        if (!kind->has_width
                ? !offer(&nearest, word, kind->name)
                : width == NULL || !g_ascii_string_to_unsigned(width, 10, 0, 64, NULL, NULL))
            continue;
        rule->kinds = kind->kinds;
        rule->memcheck = kind->memcheck;
        if (!kind->has_parameter)
            return true;
        const char *detail = lines_next_content(lines);
        if (detail == NULL || g_str_equal(detail, "}") || text_after(detail, "fun:") != NULL)
            return lines_complain(lines, "%s needs a line such as write(buf) next", kind->name);
        rule->parameter = g_intern_string(detail);
        return true;
    }
    return refuse_word(lines, word, "one of Memcheck's kinds, such as Leak or Addr4", &nearest);
}

bool read_leak_classes(const struct lines *lines, char *list, struct rule *rule) {
    if ((rule->kinds & ALL_LEAKS) == 0 || rule->steps->len > 0)
        return lines_complain(lines, "match-leak-kinds belongs right after Memcheck:Leak");
    rule->kinds = 0;
    for (char *word = NULL; (word = strsep(&list, ",")) != NULL;) {
        g_strstrip(word);
        struct suggestion nearest = suggestion_for(word, strlen(word));
        unsigned kinds = offer(&nearest, word, "all") ? ALL_LEAKS : 0;
        for (unsigned each = 0; each < LEAK_CLASS_COUNT; each++)
            kinds |= offer(&nearest, word, leak_class_name(each)) ? LEAK_BITS(1U << each) : 0;
        if (kinds == 0 && !offer(&nearest, word, "none"))
            return refuse_word(lines, word, "a class of leak", &nearest);
        rule->kinds |= kinds;
    }
    return true;
}
