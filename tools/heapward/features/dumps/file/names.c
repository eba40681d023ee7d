#include "features/dumps/file/names.h"

#include "features/dumps/file/decoder.h"
#include "features/dumps/file/variables.h"
#include "features/dumps/file/wrappers.h"

struct dump_names {
    struct symbolizer *symbolizer;
    struct stack_table *stacks;
    GPtrArray *locations; // the symbols that were stored in dumps
    const struct option_list *wrappers;
};

struct dump_names *dump_names_new(void) {
    static const struct option_list none;
    struct dump_names *names = g_new(struct dump_names, 1);
    *names = (struct dump_names){symbolizer_new(), stack_table_new(),
                                 g_ptr_array_new_with_free_func(g_free), &none};
    return names;
}

void dump_names_set_wrappers(struct dump_names *names, const struct option_list *wrappers) {
    names->wrappers = wrappers;
}

void dump_names_free(struct dump_names *names) {
    stack_table_free(names->stacks);
    symbolizer_free(names->symbolizer);
    g_ptr_array_unref(names->locations);
    g_free(names);
}

const GPtrArray *dump_names_troubles(const struct dump_names *names) {
    return symbolizer_troubles(names->symbolizer);
}

static unsigned hash_frame(const void *pointer) {
    const struct dump_frame *frame = pointer;
    return (unsigned)(hash_combine(scramble(frame->address), (uintptr_t)frame->module) >> 32);
}

static gboolean frames_equal(const void *left, const void *right) {
    const struct dump_frame *one = left;
    const struct dump_frame *other = right;
    return one->module == other->module && one->address == other->address;
}

void decode_location(struct decoder *decoder, struct cursor *cursor) {
    struct dump *dump = decoder->dump;
    struct dump_frame key = {.module = take_module(decoder, cursor)};
    key.address = take_number(cursor);
    size_t count = take_below(cursor, INLINE_LIMIT + 1);
    struct frame frames[INLINE_LIMIT];
    for (size_t index = 0; index < count; index++) {
        struct frame *frame = &frames[index];
        *frame = (struct frame){.module = key.module != NULL ? key.module->path : NULL,
                                .offset = key.address,
                                .inlined = index + 1 < count,
                                .line = take_small(cursor)};
        frame->function = take_string(cursor);
        frame->symbol = take_string(cursor);
        frame->file = take_string(cursor);
        frame->source = take_string(cursor);
    }
    if (!cursor_require(cursor, count != 0))
        return;
    if (dump->locations == NULL)
        dump->locations = g_hash_table_new_full(hash_frame, frames_equal, g_free, NULL);
    struct location *location = location_new(frames, count);
    g_ptr_array_add(dump->names->locations, location);
    g_hash_table_insert(dump->locations, g_memdup2(&key, sizeof key), location);
}

static const struct location *locate_frame(const struct dump *dump, const struct dump_frame *frame,
                                           enum detail detail) {
    const struct location *stored =
        dump->locations != NULL ? g_hash_table_lookup(dump->locations, frame) : NULL;
    if (stored != NULL)
        return stored;
    const struct dump_module none = {0};
    const struct dump_module *module = frame->module != NULL ? frame->module : &none;
    return module_locate(symbolizer_module(dump->names->symbolizer, module->path, module->build_id,
                                           module->build_id_length),
                         frame->address, detail);
}

struct stack_in_dump {
    const struct dump *dump;
    const struct dump_stack *stack;
};

static const struct location *locate(const struct raw_stack *raw, size_t index,
                                     enum detail detail) {
    const struct stack_in_dump *subject = raw->context;
    return locate_frame(subject->dump, &subject->stack->frames[index], detail);
}

static struct raw_stack raw_stack_of(struct stack_in_dump *subject) {
    return (struct raw_stack){subject->stack->call, subject->stack->count, locate, subject};
}

// The intercepted call counts towards --depth. A stack that just reaches main lacks nothing.
static bool is_cut(const struct dump *dump, const struct dump_stack *raw,
                   const struct stack *named) {
    return raw->count != 0 && raw->count + 1 >= dump->depth && named->shown == named->count &&
           g_strcmp0(named->frames[named->count - 1]->function, "main") != 0;
}

const struct stack *dump_stack(const struct dump *dump, uint32_t index) {
    struct dump_stack *stack = dump->stacks->pdata[index];
    if (stack->named == NULL) {
        struct stack_in_dump subject = {dump, stack};
        struct raw_stack raw = raw_stack_of(&subject);
        struct stack *named = stack_table_add(dump->names->stacks, &raw);
        named->is_cut = is_cut(dump, stack, named);
        named->wrappers = count_wrapper_frames(named, dump->names->wrappers);
        stack->named = named;
    }
    return stack->named;
}

static void store_location(GString *stream, const struct dump_frame *key,
                           const struct location *location) {
    stream_add_number(stream, key->module != NULL ? key->module->id : 0);
    stream_add_number(stream, key->address);
    stream_add_number(stream, location->count);
    for (size_t index = 0; index < location->count; index++) {
        const struct frame *frame = &location->frames[index];
        stream_add_number(stream, frame->line);
        stream_add_string(stream, frame->function);
        stream_add_string(stream, frame->symbol);
        stream_add_string(stream, frame->file);
        stream_add_string(stream, frame->source);
    }
}

// Frames below main are stored with names only, unless another stack shows them. For one address, a
// later entry replaces an earlier one.
static void store_stack(struct stack_in_dump subject, GHashTable *details, GString *stream) {
    struct raw_stack raw = raw_stack_of(&subject);
    size_t shown = raw_stack_shown(&raw);
    for (size_t index = 0; index < raw.count; index++) {
        const struct dump_frame *frame = &subject.stack->frames[index];
        enum detail detail = index < shown ? DETAIL_LINES : DETAIL_NAME;
        if (GPOINTER_TO_UINT(g_hash_table_lookup(details, frame)) > detail)
            continue;
        g_hash_table_insert(details, (void *)frame, GUINT_TO_POINTER(detail + 1));
        store_location(stream, frame, locate_frame(subject.dump, frame, detail));
    }
}

void dump_store_names(const struct dump *dump, struct streams *streams) {
    if (streams->of[STREAM_VARIABLES]->len != 0)
        return;
    g_autoptr(GHashTable) details = g_hash_table_new(hash_frame, frames_equal);
    struct progress progress = progress_begin("looking up symbols", dump->stacks->len);
    for (unsigned index = 0; index < dump->stacks->len; index++) {
        store_stack((struct stack_in_dump){dump, dump->stacks->pdata[index]}, details,
                    streams->of[STREAM_LOCATIONS]);
        progress_advance(&progress, 1);
    }
    progress_end(&progress);
    variables_store(dump, streams->of[STREAM_VARIABLES]);
}
