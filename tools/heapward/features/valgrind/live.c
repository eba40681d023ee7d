#include "features/valgrind/live.h"

#include "features/valgrind/listener.h"
#include "pipeline/records/reader.h"

#include <unistd.h>

struct live {
    const struct reviewer *reviewer;
    struct reports *reports;
    struct requests *requests;
    struct listener *listener;
    GHashTable *records; // of struct growing_record, by path
};

struct live *live_new(const struct reviewer *reviewer, struct reports *reports,
                      struct requests *requests) {
    struct live live = {reviewer, reports, requests,
                        .records = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                         (GDestroyNotify)growing_record_free)};
    return g_memdup2(&live, sizeof live);
}

void live_free(struct live *live) {
    g_hash_table_unref(live->records);
    g_free(live);
}

// Late damage may yet be pinpointed, or be put down to another error.
static bool must_wait_for_end(const struct finding_entry *finding,
                              const struct settings *settings) {
    return is_late(finding) &&
           (settings->invocation.options.pinpoint || likely_writer_of(finding) != 0 ||
            finding->place == PLACE_FREE_HEAP);
}

// The process keeps no finding that has been dealt with, so each is reviewed once.
static void print_news(const struct live *live, struct process *process) {
    const struct settings *settings = live->reviewer->settings;
    bool is_main = !process->start->forked && process->start->parent == (uint32_t)getpid();
    if (process->start->forked ? settings->child_silent : !is_main && !settings->trace_children)
        return;
    if (process->outcome == NULL)
        process_set_outcome(process, is_main, FATE_RUNNING, 0);
    for (unsigned index = process->findings->len; index-- > 0;) {
        if (must_wait_for_end(process->findings->pdata[index], settings))
            g_ptr_array_remove_index(process->findings, index);
    }
    requests_print(live->requests, process);
    struct review review = review_of(process, live->reviewer);
    reports_add_errors(live->reports, &review);
    review_clear(&review);
    g_ptr_array_set_size(process->findings, 0);
}

static void take_news(const char *path, void *context) {
    const struct live *live = context;
    struct growing_record *record = g_hash_table_lookup(live->records, path);
    if (record == NULL)
        g_hash_table_insert(live->records, g_strdup(path), record = growing_record_new(path));
    const GPtrArray *processes = growing_record_read(record);
    for (unsigned index = 0; index < processes->len; index++)
        print_news(live, processes->pdata[index]);
}

void live_start(const char *folder, void *live) {
    ((struct live *)live)->listener = listener_start(folder, take_news, live);
}

void live_stop(struct live *live) {
    g_clear_pointer(&live->listener, listener_stop);
}
