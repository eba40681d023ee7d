#include "features/valgrind/flags.h"

#include "base/spelling.h"
#include "base/text.h"
#include "support/complain.h"
#include "writers/help_text.h"

#define ANY "*"

// Valgrind's other flags, and the value with which each asks for nothing that Heapward lacks. ANY
// marks those that only tune Valgrind's own machinery.
static const struct {
    const char *name;
    const char *harmless;
} others[] = {
    // clang-format off
    {"alignment", "16"}, {"allow-mismatched-debuginfo", "no"}, {"aspace-minaddr", ANY},
    {"avg-transtab-entry-size", ANY}, {"debuginfo-server", NULL},
    {"dsymutil", ANY}, {"enable-debuginfod", "yes"}, {"error-limit", ANY},
    {"exit-on-first-error", "no"}, {"expensive-definedness-checks", ANY},
    {"extra-debuginfo-path", NULL}, {"fair-sched", ANY}, {"freelist-big-blocks", NULL},
    {"ignore-range-below-sp", ANY}, {"ignore-ranges", NULL}, {"input-fd", ANY},
    {"keep-debuginfo", ANY}, {"keep-stacktraces", "alloc-and-free"}, {"kernel-variant", ANY},
    {"leak-check-heuristics", NULL}, {"leak-resolution", "high"}, {"log-socket", NULL},
    {"malloc-fill", NULL}, {"max-stackframe", ANY}, {"max-threads", ANY},
    {"merge-recursive-frames", "0"}, {"modify-fds", "no"}, {"num-transtab-sectors", ANY},
    {"read-inline-info", "yes"}, {"read-var-info", "no"},
    {"realloc-zero-bytes-frees", "yes"}, {"require-text-symbol", NULL}, {"resync-filter", ANY},
    {"scheduling-quantum", ANY},
    {"show-emwarns", ANY}, {"show-realloc-size-zero", "no"}, {"sigill-diagnostics", ANY},
    {"sim-hints", ANY}, {"smc-check", ANY}, {"soname-synonyms", NULL}, {"stats", "no"},
    {"time-stamp", "no"}, {"trace-malloc", "no"}, {"trace-signals", "no"},
    {"trace-syscalls", "no"},
    {"unw-stack-scan-frames", ANY}, {"unw-stack-scan-thresh", ANY}, {"valgrind-stacksize", ANY},
    {"vex-guest-max-insns", ANY}, {"vex-iropt-register-updates", ANY}, {"px-default", ANY},
    {"px-file-backed", ANY}, {"vgdb", "no"}, {"vgdb-error", NULL}, {"vgdb-poll", ANY},
    {"vgdb-prefix", ANY}, {"vgdb-shadow-registers", ANY}, {"vgdb-stop-at", "none"},
    {"workaround-gcc296-bugs", ANY}, {"xml-socket", NULL}, {"xtree-leak", "no"},
    {"xtree-leak-file", NULL}, {"xtree-memory", "none"}, {"xtree-memory-file", NULL},
    // From --help-debug.
    {"core-redzone-size", ANY}, {"progress-interval", "0"}, {"sanity-level", ANY},
    {"sym-offsets", "no"}, {"trace-cfi", "no"}, {"trace-redir", "no"}, {"trace-sched", "no"},
    {"trace-symtab", "no"}, {"vex-guest-chase", ANY}, {"vex-iropt-level", ANY},
    {"vex-iropt-unroll-thresh", ANY}, {"vex-regalloc-version", ANY}, {"wait-for-gdb", "no"},
    {"xtree-compress-strings", ANY},
    // clang-format on
};

void flags_set_defaults(struct settings *settings) {
    for (const struct flag *flag = flags; flag < flags + flag_count; flag++) {
        if (flag->fallback != NULL)
            flag->apply(settings, flag, flag->fallback);
    }
}

static bool apply(struct settings *settings, const struct flag *flag, const char *word,
                  const char *value) {
    if (flag->value != NULL && value == NULL)
        return complain("%s needs a value: --%s=%s", word, flag->name, flag->value);
    if (flag->value == NULL && value != NULL)
        return complain("%s: --%s takes no value", word, flag->name);
    const char *fault = flag->apply(settings, flag, value);
    return fault == NULL || complain("%s: %s", word, fault);
}

static void note_unhonoured(struct settings *settings, const char *name, const char *harmless,
                            const char *value) {
    g_autofree char *dashed = g_strconcat("--", name, NULL);
    unsigned index = 0;
    if (g_ptr_array_find_with_equal_func(settings->unhonoured, dashed, g_str_equal, &index))
        g_ptr_array_remove_index(settings->unhonoured, index);
    if (harmless == NULL || !(g_str_equal(harmless, ANY) || g_strcmp0(harmless, value) == 0))
        g_ptr_array_add(settings->unhonoured, g_steal_pointer(&dashed));
}

static bool apply_long(struct settings *settings, const char *word, const char *body) {
    g_autofree char *name = g_strndup(body, strcspn(body, "="));
    const char *value = text_after(body + strlen(name), "=");
    struct suggestion nearest = suggestion_for(name, strlen(name));
    for (const struct flag *flag = flags; flag < flags + flag_count; flag++) {
        if (g_str_equal(name, flag->name))
            return apply(settings, flag, word, value);
        suggestion_offer(&nearest, flag->name, strlen(flag->name));
    }
    for (size_t index = 0; index < COUNT_OF(others); index++) {
        if (g_str_equal(name, others[index].name)) {
            note_unhonoured(settings, name, others[index].harmless, value);
            return true;
        }
        suggestion_offer(&nearest, others[index].name, strlen(others[index].name));
    }
    if (nearest.word != NULL)
        return complain("unknown flag %s; did you mean --%s?", word, nearest.word);
    return complain("unknown flag %s; Heapward's own options go into HEAPWARD_OPTIONS", word);
}

bool flag_apply(struct settings *settings, const char *word) {
    g_ptr_array_add(settings->given, (char *)word);
    const char *body = text_after(word, "--");
    if (body == NULL) {
        for (const struct flag *flag = flags; flag < flags + flag_count; flag++) {
            if (flag->letter != '\0' && word[1] == flag->letter && word[2] == '\0')
                return apply(settings, flag, word, flag->value != NULL ? "yes" : NULL);
        }
        return complain("unknown flag %s", word);
    }
    // --TOOL:FLAG is for that tool alone.
    size_t tool_length = strcspn(body, ":=");
    if (body[tool_length] != ':')
        return apply_long(settings, word, body);
    return !g_str_has_prefix(body, "memcheck:") ||
           apply_long(settings, word, body + tool_length + 1);
}

char *flag_term(const struct flag *flag) {
    return option_term(
        &(struct option_row){.name = flag->name, .value = flag->value, .letter = flag->letter});
}

char *flag_meaning(const struct flag *flag) {
    return option_meaning(&(struct option_row){.help = flag->help, .fallback = flag->fallback});
}
