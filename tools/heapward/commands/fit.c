#include "cli/command.h"
#include "fit/study_outputs.h"
#include "fit/trace_reader.h"
#include "format/environment.h"
#include "launch/signals.h"
#include "support/complain.h"
#include "support/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

struct destinations {
    struct output_file *text; // NULL if the JSON takes standard output
    struct output_file *json; // NULL if it was not asked for
};

static bool is_same_file(const char *one, const char *other) {
    struct stat first;
    struct stat second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool open_destinations(struct destinations *to, const char *json, const char *trace_path) {
    if (json != NULL && is_same_file(json, trace_path))
        return complain("--json=%s would overwrite the trace", json);
    if (json != NULL && (to->json = output_file_open(json)) == NULL)
        return false;
    if (json != NULL && (g_str_equal(json, "-") || g_str_equal(json, "/dev/stdout")))
        return true;
    return (to->text = output_file_open("-")) != NULL;
}

static void warn_of(const GPtrArray *warnings) {
    for (unsigned index = 0; index < warnings->len; index++)
        complain("warning: %s", (const char *)warnings->pdata[index]);
}

static bool write_study(const struct study *study, const struct destinations *to) {
    unsigned process_id = study->trace->header.process;
    bool written = true;
    warn_of(resolver_troubles(study->resolver));
    if (to->json != NULL) {
        g_autoptr(GString) json = g_string_new(NULL);
        study_add_json(json, study);
        written = output_file_write(to->json, process_id, json);
    }
    if (to->text != NULL) {
        g_autoptr(GString) text = g_string_new(NULL);
        struct page page = page_on(text, output_file_is_terminal(to->text));
        study_add_text(&page, study);
        written &= output_file_write(to->text, process_id, text);
    }
    return written;
}

static bool fit_trace(const char *path, const struct options *options,
                      const struct destinations *to) {
    struct trace *trace = trace_load(path);
    if (trace == NULL)
        return false;
    g_autoptr(GPtrArray) warnings = trace_warnings(trace);
    warn_of(warnings);
    if (trace->requests == 0)
        complain("%s holds no allocation, so there is nothing to fit", path);
    struct study *study = trace->requests != 0 ? study_new(trace, options) : NULL;
    bool done = study != NULL && write_study(study, to);
    g_clear_pointer(&study, study_free);
    trace_free(trace);
    return done;
}

static bool check_usage(const struct invocation *invocation) {
    if (invocation->operands->len > 1)
        return complain("fit takes one trace, and was given %u", invocation->operands->len);
    return invocation->options.strategies != 0 || complain("--strategies: name at least one");
}

static int fit(struct invocation *invocation) {
    signals_release();
    const char *path = invocation->operands->pdata[0];
    struct destinations to = {NULL, NULL};
    bool done = check_usage(invocation) && open_destinations(&to, invocation->options.json, path) &&
                fit_trace(path, &invocation->options, &to);
    g_clear_pointer(&to.text, output_file_free);
    g_clear_pointer(&to.json, output_file_free);
    return done ? 0 : EXIT_NOT_CHECKED;
}

const struct command fit_command = {
    .name = "fit",
    .operands = "TRACE",
    .summary = "Replays a program's allocations on other heap strategies.",
    .details = "`heapward run --trace=FILE PROGRAM` records a trace. For each strategy this finds "
               "the smallest heap that serves it, and recommends one. The exit status is 125 if "
               "the trace cannot be used, and else 0.",
    .groups = GROUP_FIT,
    .run = fit,
};
