// --trace: writes each change of the heap to the trace, under one lock that gives them their order.
#include "os/files.h"
#include "os/memory.h"
#include "os/modules.h"
#include "preload/process/observer.h"
#include "preload/process/process.h"
#include "preload/report/entries.h"
#include "preload/trace/naming.h"
#include "preload/trace/trace_file.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>

enum { CHANGE_NUMBERS = 5, MODULE_ID_LIMIT = 1 << 16, SHOWN_PATH = 400 };

// The kernel zeroes it in every child, so that one made by a raw clone, which runs no fork handler,
// cannot write to its parent's trace.
struct tracer {
    struct lock lock; // no other is taken under it, but for the record's
    uint32_t thread;
    uint64_t last_allocated;
    uint64_t last_freed;
    struct trace_file file;
    uint8_t written_modules[MODULE_ID_LIMIT / 8];
    uint8_t written_stacks[(1 << SITE_ID_BITS) / 8];
};

static struct tracer *tracer;

static bool mark_first_time(uint8_t *bits, uint32_t id) {
    if (LIKELY(id == 0 || (bits[id / 8] >> id % 8 & 1) != 0))
        return false;
    bits[id / 8] |= (uint8_t)(1U << id % 8);
    return true;
}

static void add_string(struct item *item, const void *bytes, size_t length) {
    item_add(item, length);
    for (size_t index = 0; index < length; index++)
        item_add(item, ((const uint8_t *)bytes)[index]);
}

static void write_program(void) {
    static char path[PATH_MAX];
    own_executable(path, sizeof path);
    struct item item;
    if (!item_begin(&tracer->file, 2 + strlen(path), &item))
        return;
    item_add_kind(&item, TRACE_PROGRAM, 0);
    add_string(&item, path, strlen(path));
    item_end(&tracer->file, item);
}

static void write_module(const struct module *module) {
    size_t length = smaller(strlen(module->path), PATH_MAX);
    struct item item;
    if ((module->id < MODULE_ID_LIMIT && !mark_first_time(tracer->written_modules, module->id)) ||
        !item_begin(&tracer->file, 3 + module->build_id_length + length, &item))
        return;
    item_add_kind(&item, TRACE_MODULE, module->id);
    add_string(&item, module->build_id, module->build_id_length);
    add_string(&item, module->path, length);
    item_end(&tracer->file, item);
}

static COLD void write_stack(const struct site *site) {
    size_t count = 0;
    for (struct frame frame = {0}; site_next_frame(site, &frame); count++) {
        if (frame.module != NULL)
            write_module(frame.module);
    }
    size_t call_length = smaller(strlen(site->call), CALL_NAME_LIMIT - 1);
    struct item item;
    if (!item_begin(&tracer->file, 3 + call_length + 2 * count, &item))
        return;
    item_add_kind(&item, TRACE_STACK, site->id);
    add_string(&item, site->call, call_length);
    item_add(&item, count);
    for (struct frame frame = {0}; site_next_frame(site, &frame);) {
        item_add(&item, (frame.module != NULL ? frame.module->id : 0) * 2 + frame.exact);
        item_add(&item, frame.address);
    }
    item_end(&tracer->file, item);
}

ALWAYS_INLINE uint64_t step_to_freed(const struct heap_change *change) {
    return trace_step_to(&tracer->last_freed, trace_handle(change->old_address));
}

ALWAYS_INLINE void add_request(struct item *item, const struct heap_change *change) {
    enum trace_kind kind = change->old_address != 0 ? TRACE_RESIZE
                           : change->alignment != 0 ? TRACE_ALIGNED
                                                    : TRACE_ALLOCATE;
    item_add_kind(item, kind,
                  trace_step_to(&tracer->last_allocated, trace_handle(change->address)));
    item_add(item, change->size);
    item_add(item, change->site->id);
    if (kind == TRACE_RESIZE)
        item_add(item, step_to_freed(change));
    else if (kind == TRACE_ALIGNED)
        item_add(item, floor_log2(change->alignment));
}

static void write_change(struct thread *thread, const struct heap_change *change) {
    if (tracer->file.header == NULL)
        return;
    lock_acquire(&tracer->lock);
    if (change->address != 0 && mark_first_time(tracer->written_stacks, change->site->id))
        write_stack(change->site);
    struct item item;
    if (item_begin(&tracer->file, CHANGE_NUMBERS, &item)) {
        if (UNLIKELY(thread->number != tracer->thread))
            item_add_kind(&item, TRACE_THREAD, tracer->thread = thread->number);
        if (change->address != 0)
            add_request(&item, change);
        else
            item_add_kind(&item, TRACE_FREE, step_to_freed(change));
        item_end(&tracer->file, item);
    }
    lock_release(&tracer->lock);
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
    if (failure == NULL) {
        write_program();
        return;
    }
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
    if (trace_names_cover_children())
        open_trace(false, true);
}

// A thread that crashed or did not stop may hold the lock; the trace then stays unfinished.
static void end(struct pause *pause, enum ending ending) {
    (void)pause;
    uint32_t open = LOCK_OPEN;
    if (!atomic_compare_exchange_strong(&tracer->lock.state, &open, LOCK_HELD))
        return;
    trace_file_finish(&tracer->file, ending == ENDING_EXEC ? TRACE_REPLACED : TRACE_COMPLETE);
    if (ending != ENDING_EXEC)
        tracer->file.claimed = tracer->file.cursor = NULL;
    lock_release(&tracer->lock);
}

OBSERVER(tracing) = {
    .start = start, .after_fork = after_fork, .changed = write_change, .ending = end};
