#include "fit/trace_reader.h"

#include "fit/numbers.h"
#include "records/validate.h"
#include "support/complain.h"
#include "support/progress.h"
#include "support/words.h"

#include <errno.h>
#include <limits.h>

enum { ALIGNMENT_LOG_LIMIT = 40, ITEMS_PER_ADVANCE = 1 << 14 };

struct reader {
    struct numbers numbers;
    struct trace *trace;
    GHashTable *slots; // of the live blocks, by handle
    uint64_t last_allocated;
    uint64_t last_freed;
};

static void read_program(struct reader *reader) {
    char path[PATH_MAX + 1] = "";
    struct trace *trace = reader->trace;
    numbers_next_string(&reader->numbers, path, PATH_MAX);
    if (numbers_require(&reader->numbers, trace->processes->len == 1, "it has two programs"))
        trace->process = process_invent(trace->processes, trace->header.process, 0, 0, path);
}

static bool is_id(struct reader *reader, uint64_t id) {
    return numbers_require(&reader->numbers, id != 0 && id <= UINT32_MAX, "an id is out of range");
}

static void read_module(struct reader *reader, uint64_t id) {
    struct module_entry module = {.id = (uint32_t)id};
    char path[PATH_MAX + 1] = "";
    module.build_id_length =
        (uint32_t)numbers_next_string(&reader->numbers, module.build_id, BUILD_ID_LIMIT);
    size_t length = numbers_next_string(&reader->numbers, path, PATH_MAX);
    if (is_id(reader, id))
        process_compose(reader->trace->process, ENTRY_MODULE, &module, sizeof module, path,
                        length + 1);
}

static void read_stack(struct reader *reader, uint64_t id) {
    struct numbers *numbers = &reader->numbers;
    struct process *process = reader->trace->process;
    struct stack_entry stack = {.id = (uint32_t)id};
    numbers_next_string(numbers, stack.call, CALL_NAME_LIMIT - 1);
    stack.frame_count = (uint32_t)numbers_next_up_to(numbers, FRAME_LIMIT);
    struct record_frame frames[FRAME_LIMIT];
    for (size_t index = 0; index < stack.frame_count; index++) {
        uint32_t place = (uint32_t)numbers_next_up_to(numbers, UINT32_MAX);
        frames[index] = (struct record_frame){numbers_next(numbers), place / 2, place % 2};
        numbers_require(numbers, place / 2 == 0 || process_module(process, place / 2) != NULL,
                        "a stack is in an unknown module");
    }
    if (is_id(reader, id))
        process_compose(process, ENTRY_STACK, &stack, sizeof stack, frames,
                        stack.frame_count * sizeof *frames);
}

// False if no live block has the handle.
static bool end_block(struct reader *reader, uint64_t handle, uint32_t *slot) {
    void *value = NULL;
    bool found = g_hash_table_steal_extended(reader->slots, GSIZE_TO_POINTER(handle), NULL, &value);
    *slot = GPOINTER_TO_UINT(value);
    return found;
}

static bool end_freed_block(struct reader *reader, uint64_t step, uint32_t *slot) {
    bool found = end_block(reader, trace_take_step(&reader->last_freed, step), slot);
    reader->trace->unknown_frees += !found;
    return found;
}

static void read_request(struct reader *reader, enum trace_kind kind, uint64_t step) {
    struct numbers *numbers = &reader->numbers;
    struct trace *trace = reader->trace;
    uint64_t handle = trace_take_step(&reader->last_allocated, step);
    uint64_t size = numbers_next_up_to(numbers, LIVE_BYTES_LIMIT);
    uint32_t stack = (uint32_t)numbers_next_up_to(numbers, UINT32_MAX);
    uint64_t alignment_log =
        kind == TRACE_ALIGNED ? numbers_next_up_to(numbers, ALIGNMENT_LOG_LIMIT) : 0;
    uint64_t old_step = kind == TRACE_RESIZE ? numbers_next(numbers) : 0;
    numbers_require(numbers, stack == 0 || process_stack(trace->process, stack) != NULL,
                    "a request has an unknown stack");
    if (!numbers_require(numbers, trace->live + size <= LIVE_BYTES_LIMIT,
                         "more is live than a process can have"))
        return;
    uint32_t slot = 0;
    bool is_resize = kind == TRACE_RESIZE && end_freed_block(reader, old_step, &slot);
    // It was freed unseen, by a signal handler that had interrupted the library.
    uint32_t stale = 0;
    if (end_block(reader, handle, &stale))
        trace_add_free(trace, stale);
    if (is_resize)
        trace_add_resize(trace, slot, size, stack);
    else
        slot = trace_add_allocation(trace, size, (unsigned)alignment_log, stack);
    g_hash_table_insert(reader->slots, GSIZE_TO_POINTER(handle), GUINT_TO_POINTER(slot));
}

static void read_item(struct reader *reader) {
    struct trace *trace = reader->trace;
    uint64_t first = numbers_next(&reader->numbers);
    uint64_t payload = first >> TRACE_KIND_BITS;
    enum trace_kind kind = first & ((1 << TRACE_KIND_BITS) - 1);
    uint32_t slot = 0;
    if (!numbers_require(&reader->numbers, kind == TRACE_PROGRAM || trace->processes->len > 1,
                         "it does not start with its program"))
        return;
    switch (kind) {
    case TRACE_PROGRAM:
        read_program(reader);
        break;
    case TRACE_MODULE:
        read_module(reader, payload);
        break;
    case TRACE_STACK:
        read_stack(reader, payload);
        break;
    case TRACE_THREAD:
        g_array_append_vals(trace->switches,
                            &(struct thread_switch){trace->changes->len, (uint32_t)payload}, 1);
        break;
    case TRACE_FREE:
        if (end_freed_block(reader, payload, &slot))
            trace_add_free(trace, slot);
        break;
    default:
        read_request(reader, kind, payload);
        break;
    }
}

static void read_items(struct reader *reader) {
    struct numbers *numbers = &reader->numbers;
    struct progress progress = progress_begin("reading the trace", numbers->length);
    for (size_t count = 1; numbers->position < numbers->length && numbers_are_sound(numbers);
         count++) {
        read_item(reader);
        numbers_require(numbers, reader->trace->changes->len < INT32_MAX, "it has too many events");
        if (count % ITEMS_PER_ADVANCE == 0)
            progress_advance(&progress, numbers->position - progress.done);
    }
    progress_end(&progress);
}

static char *read_header(FILE *stream, struct trace_header *header) {
    size_t length = fread(header, 1, sizeof *header, stream);
    if (ferror(stream))
        return g_strdup(g_strerror(errno));
    if (length == 0)
        return g_strdup("it is empty");
    if (memcmp(header->magic, TRACE_MAGIC, smaller(length, sizeof header->magic)) != 0)
        return g_strdup("it is not a trace; make one with heapward run --trace=FILE PROGRAM");
    if (length < sizeof *header)
        return g_strdup("it is truncated within its header");
    if (header->version != TRACE_VERSION)
        return g_strdup_printf("it is a trace of version %u, and this Heapward reads version %d",
                               header->version, TRACE_VERSION);
    if (header->length < sizeof *header || header->ending >= TRACE_ENDING_COUNT)
        return g_strdup("its header is damaged");
    return NULL;
}

char *trace_read(FILE *stream, struct trace *trace) {
    const struct trace_header *header = &trace->header;
    char *refusal = read_header(stream, &trace->header);
    if (refusal != NULL)
        return refusal;
    g_autoptr(GHashTable) slots = g_hash_table_new(NULL, NULL);
    struct reader reader = {
        .numbers = {.stream = stream, .position = sizeof *header, .length = header->length},
        .trace = trace,
        .slots = slots};
    read_items(&reader);
    const struct numbers *numbers = &reader.numbers;
    trace->is_cut = numbers->ran_out;
    if (ferror(stream))
        return g_strdup(g_strerror(errno));
    if (numbers->damage != NULL)
        return g_strdup_printf("it is damaged at or before byte %s: %s", GROUPED(numbers->position),
                               numbers->damage);
    if (!trace->is_cut && header->ending != TRACE_UNFINISHED &&
        numbers->checksum != header->checksum)
        return g_strdup("it is damaged: its checksum does not match");
    return NULL;
}

struct trace *trace_load(const char *path) {
    FILE *stream = g_str_equal(path, "-") ? stdin : fopen(path, "rbe");
    g_autofree char *refusal = stream == NULL ? g_strdup(g_strerror(errno)) : NULL;
    struct trace *trace = trace_new();
    if (stream != NULL) {
        refusal = trace_read(stream, trace);
        if (stream != stdin)
            fclose(stream);
    }
    if (refusal == NULL)
        return trace;
    complain("cannot read %s: %s", path, refusal);
    trace_free(trace);
    return NULL;
}
