#include "pipeline/suppressions/stream_rules.h"

#include "pipeline/suppressions/parameters.h"

bool is_given_to_stream(const struct finding *finding) {
    return finding_bit(finding) == ERROR_BIT(FINDING_UNINITIALIZED) &&
           finding->error.value_use == VALUE_SENT && finding->error.detection == DETECTED_IN_CALL &&
           memory_parameter(stack_call(finding->stack), ACCESS_READ) == NULL;
}

static bool is_in_stdio(const struct step *step) {
    static const char *const names[] = {"do_write", "fflush",  "fclose", "fseek", "fseeko",
                                        "rewind",   "fwrite",  "fputs",  "puts",  "fputc",
                                        "putc",     "fprintf", "printf", NULL};
    return step->type == STEP_FUNCTION &&
           (strstr(step->pattern, "_IO_") != NULL ||
            (step->libc != NULL && g_strv_contains(names, step->libc)));
}

// What calls exit() has nothing to do with the streams that it flushes.
static bool is_exit(const struct step *step) {
    return step->libc != NULL &&
           (g_str_equal(step->libc, "exit") || g_str_equal(step->libc, "run_exit_handlers"));
}

GArray *steps_before_flush(const struct rule *rule) {
    if (rule->memcheck != MEMCHECK_PARAMETER || !is_same_system_call(rule->parameter, "write"))
        return NULL;
    const struct step *steps = &g_array_index(rule->steps, struct step, 0);
    unsigned first = rule->steps->len;
    while (first > 0 && !is_in_stdio(&steps[first - 1]))
        first--;
    if (first == 0)
        return NULL;
    GArray *callers = g_array_new(false, false, sizeof(struct step));
    g_array_append_vals(callers, &(struct step){.type = STEP_ELLIPSIS}, 1);
    if (first < rule->steps->len && !is_exit(&steps[first]))
        g_array_append_vals(callers, &steps[first], rule->steps->len - first);
    return callers;
}
