// --trace: each thread writes its changes of the heap to a stream of its own. Once there are two
// threads, changes carry the processor's time, which gives them their order.
#include "os/memory.h"
#include "preload/process/observer.h"
#include "preload/process/process.h"
#include "preload/report/entries.h"
#include "preload/trace/definitions.h"
#include "preload/trace/naming.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum { CHANGE_NUMBERS = 7, SHOWN_PATH = 400 };

// The kernel zeroes it in every child, so that one made by a raw clone, which runs no fork handler,
// cannot write to its parent's trace.
struct tracer {
    struct trace_file file;
    _Atomic uint32_t streams;
    struct definitions definitions;
};

// It stays with a thread's state, and so passes on to later threads.
struct trace_writer {
    _Alignas(CACHE_LINE) struct stream stream;
    uint64_t last_allocated;
    uint64_t last_freed;
    uint32_t thread;
    bool is_timed;
};

static struct tracer *tracer;

static bool add_writer(struct thread *thread) {
    uintptr_t memory = (uintptr_t)memory_permanent(sizeof(struct trace_writer) + CACHE_LINE);
    if (memory == 0) {
        trace_file_stop(&tracer->file, "there is not enough memory");
        return false;
    }
    thread->trace_writer = (struct trace_writer *)align_up(memory, CACHE_LINE);
    thread->trace_writer->stream =
        (struct stream){.file = &tracer->file, .number = ++tracer->streams};
    return true;
}

ALWAYS_INLINE void add_thread(struct item *item, struct trace_writer *writer, uint32_t thread) {
    bool is_timed = !__libc_single_threaded;
    if (LIKELY(writer->thread == thread && writer->is_timed == is_timed))
        return;
    writer->thread = thread;
    writer->is_timed = is_timed;
    item_add_kind(item, TRACE_THREAD, thread);
    item_add(item, is_timed);
}

ALWAYS_INLINE uint64_t step_to_freed(struct trace_writer *writer,
                                     const struct heap_change *change) {
    return trace_step_to(&writer->last_freed, trace_handle(change->old_address));
}

ALWAYS_INLINE void add_request(struct item *item, struct trace_writer *writer,
                               const struct heap_change *change) {
    enum trace_kind kind = change->old_address != 0 ? TRACE_RESIZE
                           : change->alignment != 0 ? TRACE_ALIGNED
                                                    : TRACE_ALLOCATE;
    item_add_kind(item, kind,
                  trace_step_to(&writer->last_allocated, trace_handle(change->address)));
    item_add(item, change->size);
    item_add(item, change->site->id);
    if (kind == TRACE_RESIZE)
        item_add(item, step_to_freed(writer, change));
    else if (kind == TRACE_ALIGNED)
        item_add(item, floor_log2(change->alignment));
}

ALWAYS_INLINE void add_change(const struct thread *thread, const struct heap_change *change) {
    struct trace_writer *writer = thread->trace_writer;
    struct item item = item_begin(&writer->stream);
    add_thread(&item, writer, thread->number);
    if (change->address != 0)
        add_request(&item, writer, change);
    else
        item_add_kind(&item, TRACE_FREE, step_to_freed(writer, change));
    if (writer->is_timed)
        item_add(&item, trace_step_to(&writer->stream.time, cpu_ticks()));
    item_end(&writer->stream, item);
}

static COLD void write_change_slowly(struct thread *thread, const struct heap_change *change) {
    if (!trace_file_resume(&tracer->file) || (thread->trace_writer == NULL && !add_writer(thread)))
        return;
    if (change->address != 0)
        definitions_add_stack(&tracer->definitions, change->site);
    if (stream_make_room(&thread->trace_writer->stream, CHANGE_NUMBERS))
        add_change(thread, change);
}

static void write_change(struct thread *thread, const struct heap_change *change) {
    if (LIKELY(
            tracer->file.is_open && thread->trace_writer != NULL &&
            stream_has_room(&thread->trace_writer->stream, CHANGE_NUMBERS) &&
            (change->address == 0 || definitions_have_stack(&tracer->definitions, change->site))))
        add_change(thread, change);
    else
        write_change_slowly(thread, change);
}

// Returns NULL, or why it cannot.
static const char *create_file(bool is_forked) {
    struct text path = TEXT_IN(tracer->file.path);
    if (!trace_name_choose(&path))
        return NULL;
    if (path.truncated)
        return strerrordesc_np(ENAMETOOLONG);
    if (trace_name_is_special(path.bytes))
        return "it is a folder, a link, a pipe or a device, not a regular file";
    if (trace_name_is_the_program(path.bytes))
        return "it is the program itself";
    struct trace_header header = {.magic = TRACE_MAGIC,
                                  .version = TRACE_VERSION,
                                  .length = sizeof header,
                                  .run = process.options.trace_run,
                                  .process = (uint32_t)process.id,
                                  .forked = is_forked};
    long result = trace_file_create(&tracer->file, &header);
    return result != 0 ? strerrordesc_np((int)-result) : NULL;
}

// The program has not begun when the first process fails, so that one stops; the others go on.
static void open_trace(bool is_first, bool is_forked) {
    const char *failure = create_file(is_forked);
    if (tracer->file.header != NULL)
        definitions_start(&tracer->definitions, &tracer->file);
    if (failure == NULL)
        return;
    static char buffer[SHOWN_PATH + 200];
    struct text message = TEXT_IN(buffer);
    text_format(&message, "cannot write the trace %.*s",
                (int)smaller(strlen(tracer->file.path), SHOWN_PATH), tracer->file.path);
    if (is_first)
        process_refuse(buffer, failure);
    text_format(&message, ": %s", failure);
    record_notice(NOTICE_WARNING, buffer);
}

static bool start(void) {
    // The second run of --pinpoint leaves the trace of the first alone.
    if (process.options.trace == NULL || process.options.watch.count != 0)
        return false;
    tracer = memory_map_internal(sizeof *tracer);
    if (tracer == NULL)
        process_refuse("--trace", "there is not enough memory");
    SYSTEM_CALL(madvise, tracer, sizeof *tracer, MADV_WIPEONFORK);
    open_trace(trace_names_start(), false);
    return tracer->file.header != NULL;
}

static void after_fork(void) {
    // An emulator may accept MADV_WIPEONFORK and do nothing.
    if (tracer->file.header != NULL)
        memset(tracer, 0, sizeof *tracer);
    presence.own->trace_writer = NULL; // the other threads' states are never used again
    if (trace_names_cover_children())
        open_trace(false, true);
}

static void end(struct pause *pause, enum ending ending) {
    const struct world *world = pause->sources.world;
    if (ending == ENDING_EXEC)
        trace_file_suspend(&tracer->file);
    else
        trace_file_finish(&tracer->file, world->listed && world->running == 0);
}

OBSERVER(tracing) = {
    .start = start, .after_fork = after_fork, .changed = write_change, .ending = end};
