#include "preload/dump/snapshot.h"

#include "leak/scan.h"
#include "os/files.h"
#include "preload/dump/peak.h"
#include "preload/state/process.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/auxv.h>
#include <time.h>

static void write_process(struct snapshot *snapshot, const char *doubt) {
    static char executable[PATH_MAX];
    struct timespec now = {0, 0};
    SYSTEM_CALL(clock_gettime, CLOCK_REALTIME, &now);
    own_executable(executable, sizeof executable);
    struct peak peak = peak_so_far(snapshot->live_bytes, snapshot->pause->sources.world->count + 1);
    struct writer *writer = &snapshot->writer;
    WRITE_NUMBERS(writer, STREAM_PROCESS, (uint64_t)process.id, (uint64_t)now.tv_sec,
                  snapshot->order->occasion, peak.bytes, peak.margin, threads_totals().blocks,
                  snapshot->chunk_count, snapshot->pointer_count);
    write_string(writer, STREAM_PROCESS, executable);
    write_string(writer, STREAM_PROCESS, doubt != NULL ? doubt : "");
}

static bool add_anonymous_bytes(char *line, void *total) {
    const char *figure = text_after(line, "RssAnon:");
    figure = figure != NULL ? figure : text_after(line, "VmSwap:");
    uint64_t kibibytes = 0;
    if (figure != NULL) {
        figure += strspn(figure, " \t");
        text_read_number(&figure, 10, &kibibytes);
    }
    *(uint64_t *)total += kibibytes * KIB;
    return true;
}

// 0 if the kernel does not tell.
static uint64_t anonymous_bytes(void) {
    char buffer[256];
    uint64_t total = 0;
    file_each_line("/proc/thread-self/status", buffer, sizeof buffer, add_anonymous_bytes, &total);
    return total;
}

static void write_surroundings(struct snapshot *snapshot, uint64_t anonymous) {
    const char *started_as = (const char *)getauxval(AT_EXECFN);
    uint64_t outside = snapshot->outside_bytes;
    WRITE_NUMBERS(&snapshot->writer, STREAM_SURROUNDINGS, process.options.depth, anonymous,
                  outside - smaller(snapshot->pooled_outside_bytes, outside));
    write_string(&snapshot->writer, STREAM_SURROUNDINGS, started_as != NULL ? started_as : "");
}

static void write_everything(struct snapshot *snapshot) {
    uint64_t anonymous = anonymous_bytes(); // before the scan takes any
    struct leak_scan scan = {.sources = &snapshot->pause->sources, .is_exempt = block_is_inherited};
    const char *doubt = leaks_scan(&scan);
    snapshot_write_loaded_modules(snapshot);
    snapshot_write_threads(snapshot);
    snapshot_write_chunks(snapshot);
    snapshot_write_pointers(snapshot);
    if (snapshot->order->contents != 0)
        snapshot_write_contents(snapshot);
    snapshot_write_timeline(snapshot);
    write_process(snapshot, doubt);
    write_surroundings(snapshot, anonymous);
    writer_end(&snapshot->writer);
}

static long write_with_descriptors(void *argument) {
    struct snapshot *snapshot = argument;
    const struct dump_order *order = snapshot->order;
    struct page_reader *reader = &snapshot->tracer.reader;
    int result = -ENOMEM;
    if (page_reader_open(reader, snapshot->pause->sources.may_fault))
        result = reader->memory == -EMFILE ? -EMFILE : order->open(order);
    if (result >= 0) {
        writer_begin(&snapshot->writer, result, order->is_socket);
        write_everything(snapshot);
        // A network file system may tell of a full disk only now.
        long closed = SYSTEM_CALL(close, result);
        result = snapshot->writer.error != 0 ? -snapshot->writer.error : (int)closed;
    }
    page_reader_close(reader);
    return result;
}

int snapshot_take(const struct pause *pause, const struct dump_order *order) {
    uint32_t stack_limit = site_id_limit();
    size_t size = sizeof(struct snapshot) + stack_limit * sizeof(bool);
    struct snapshot *snapshot = memory_map_internal(size);
    if (snapshot == NULL)
        return ENOMEM;
    snapshot->pause = pause;
    snapshot->order = order;
    snapshot->stack_limit = stack_limit;
    snapshot->written_stacks = (bool *)(snapshot + 1);
    long result = with_spare_descriptors(write_with_descriptors, snapshot);
    table_release(&snapshot->written_modules);
    table_release(&snapshot->thread_numbers);
    memory_unmap_internal(snapshot, size);
    return (int)-result;
}
