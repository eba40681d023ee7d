#include "features/dumps/file/reader.h"

#include "features/dumps/file/decoder.h"
#include "support/complain.h"

#include <errno.h>

enum { STACK_LIMIT = 1 << 24, FRAME_LIMIT = 1024, SAMPLE_LIMIT = 4096, USUAL_DEPTH = 16 };

static void decode_process(struct decoder *decoder, struct cursor *cursor) {
    struct dump *dump = decoder->dump;
    dump->process_id = take_small(cursor);
    dump->time = take_below(cursor, (uint64_t)1 << 37);
    dump->occasion = (enum dump_occasion)take_below(cursor, OCCASION_COUNT);
    dump->peak = take_number(cursor);
    dump->peak_margin = take_number(cursor);
    dump->blocks_ever = take_number(cursor);
    dump->chunk_count = (uint32_t)take_below(cursor, INT32_MAX);
    dump->pointer_count = take_small(cursor);
    dump->executable = take_string(cursor);
    dump->doubt = take_string(cursor);
}

static void decode_thread(struct decoder *decoder, struct cursor *cursor) {
    struct dump_thread thread = {.number = take_small(cursor)};
    thread.id = take_small(cursor);
    thread.blocks = take_number(cursor);
    thread.name = take_string(cursor);
    g_array_append_val(decoder->dump->threads, thread);
}

static struct range take_range(struct cursor *cursor) {
    uint64_t start = take_below(cursor, EXTENT_LIMIT);
    return (struct range){start, start + take_below(cursor, EXTENT_LIMIT)};
}

static void decode_module(struct decoder *decoder, struct cursor *cursor) {
    struct dump_module *module = g_new0(struct dump_module, 1);
    g_ptr_array_add(decoder->dump->modules, module);
    module->id = take_small(cursor);
    module->bias = take_number(cursor);
    module->range = take_range(cursor);
    module->is_loaded = take_below(cursor, 2) != 0;
    size_t length = 0;
    const uint8_t *build_id = take_bytes(cursor, &length);
    module->build_id_length = smaller(length, BUILD_ID_LIMIT);
    memcpy(module->build_id, build_id, module->build_id_length);
    const char *path = take_string(cursor);
    module->path = path != NULL ? path : g_intern_static_string("");
    cursor_require(cursor,
                   module->id != 0 &&
                       g_hash_table_insert(decoder->modules, GUINT_TO_POINTER(module->id), module));
}

const struct dump_module *take_module(struct decoder *decoder, struct cursor *cursor) {
    uint32_t id = take_small(cursor);
    const struct dump_module *module = g_hash_table_lookup(decoder->modules, GUINT_TO_POINTER(id));
    cursor_require(cursor, id == 0 || module != NULL);
    return module;
}

static void decode_stack(struct decoder *decoder, struct cursor *cursor) {
    GPtrArray *stacks = decoder->dump->stacks;
    uint32_t id = take_small(cursor);
    size_t count = take_below(cursor, FRAME_LIMIT);
    cursor_require(cursor, id != 0 && stacks->len < STACK_LIMIT &&
                               g_hash_table_insert(decoder->stacks, GUINT_TO_POINTER(id),
                                                   GUINT_TO_POINTER(stacks->len)));
    struct dump_stack *stack = g_malloc0(sizeof *stack + count * sizeof *stack->frames);
    g_ptr_array_add(stacks, stack);
    stack->count = count;
    stack->call = take_string(cursor);
    for (size_t index = 0; index < count; index++) {
        stack->frames[index].module = take_module(decoder, cursor);
        stack->frames[index].address = take_number(cursor);
    }
}

static void decode_area(struct decoder *decoder, struct cursor *cursor) {
    GArray *areas = decoder->dump->areas;
    struct area area = {.kind = (enum area_kind)take_below(cursor, AREA_KIND_COUNT)};
    area.range = take_range(cursor);
    area.committed = take_below(cursor, range_size(area.range) + 1);
    area.label_bytes = take_below(cursor, EXTENT_LIMIT);
    area.arena = take_small(cursor);
    if (areas->len != 0)
        cursor_require(cursor, g_array_index(areas, struct area, areas->len - 1).range.end <=
                                   area.range.start);
    g_array_append_val(areas, area);
}

static void decode_root(struct decoder *decoder, struct cursor *cursor) {
    struct dump_root root = {.kind = (enum dump_root_kind)take_below(cursor, ROOT_KIND_COUNT)};
    if (root.kind == HELD_BY_GLOBAL)
        cursor_require(cursor, (root.module = take_module(decoder, cursor)) != NULL);
    else
        root.thread = take_small(cursor);
    root.address = take_below(cursor, EXTENT_LIMIT);
    root.name = take_string(cursor);
    g_array_append_val(decoder->dump->roots, root);
    cursor_require(cursor, decoder->dump->roots->len < INT32_MAX);
}

static void decode_surroundings(struct decoder *decoder, struct cursor *cursor) {
    struct dump *dump = decoder->dump;
    dump->depth = USUAL_DEPTH;
    dump->has_surroundings = cursor_has_more(cursor);
    if (!dump->has_surroundings)
        return;
    dump->depth = (uint32_t)take_below(cursor, FRAME_LIMIT);
    dump->anonymous_bytes = take_below(cursor, EXTENT_LIMIT);
    dump->outside_bytes = take_below(cursor, EXTENT_LIMIT);
    dump->started_as = take_string(cursor);
}

static void decode_dangling(struct decoder *decoder, struct cursor *cursor) {
    const struct dump *dump = decoder->dump;
    struct dangling_pointer pointer = {.value = take_number(cursor), .source = NO_NODE};
    pointer.root.address = take_below(cursor, EXTENT_LIMIT);
    pointer.root.kind = (enum dump_root_kind)take_below(cursor, ROOT_KIND_COUNT + 1);
    if (pointer.root.kind == ROOT_KIND_COUNT)
        pointer.source = (uint32_t)take_below(cursor, dump->chunk_count);
    else if (pointer.root.kind == HELD_BY_GLOBAL)
        cursor_require(cursor, (pointer.root.module = take_module(decoder, cursor)) != NULL);
    else
        pointer.root.thread = take_small(cursor);
    g_array_append_val(dump->dangling, pointer);
}

static void decode_sample(struct decoder *decoder, struct cursor *cursor) {
    const struct dump *dump = decoder->dump;
    struct sample sample = {.nanoseconds = take_number(cursor)};
    sample.bytes = take_below(cursor, EXTENT_LIMIT);
    for (uint64_t left = take_small(cursor); left != 0 && !cursor->failed; left--) {
        uint32_t id = take_small(cursor);
        struct sample_share share = {
            dump->samples->len,
            GPOINTER_TO_UINT(g_hash_table_lookup(decoder->stacks, GUINT_TO_POINTER(id))),
            take_below(cursor, EXTENT_LIMIT)};
        cursor_require(cursor, id == 0 || share.site != 0);
        g_array_append_val(dump->shares, share);
    }
    g_array_append_val(dump->samples, sample);
    cursor_require(cursor, dump->samples->len <= SAMPLE_LIMIT);
}

static const struct part {
    enum dump_stream stream;
    bool is_whole; // decoded by one call, even if it is empty
    item_decoder *decode;
    const char *name;
} parts[] = {
    {STREAM_PROCESS, true, decode_process, "description of the process"},
    {STREAM_THREADS, false, decode_thread, "list of threads"},
    {STREAM_MODULES, false, decode_module, "list of modules"},
    {STREAM_STACKS, false, decode_stack, "list of stacks"},
    {STREAM_AREAS, false, decode_area, "list of areas"},
    {STREAM_CHUNKS, true, decode_chunks, "list of chunks"},
    {STREAM_FREE_LISTS, false, decode_free_lists, "copy of the free lists"},
    {STREAM_ROOTS, false, decode_root, "list of roots"},
    {STREAM_POINTERS, true, decode_pointers, "list of pointers"},
    {STREAM_SURROUNDINGS, true, decode_surroundings, "account of the process's memory"},
    {STREAM_DANGLING, false, decode_dangling, "list of dangling pointers"},
    {STREAM_TIMELINE, false, decode_sample, "timeline"},
    {STREAM_LOCATIONS, false, decode_location, "list of symbols"},
    {STREAM_VARIABLES, true, decode_variables, "list of variables"},
};

static struct dump *dump_new(const struct streams *streams, struct dump_names *names) {
    const GString *contents = streams->of[STREAM_CONTENTS];
    struct dump *dump = g_new(struct dump, 1);
    *dump = (struct dump){.file_size = streams->file_size,
                          .sections = streams->sections,
                          .modules = g_ptr_array_new_with_free_func(g_free),
                          .stacks = g_ptr_array_new_with_free_func(g_free),
                          .threads = g_array_new(false, false, sizeof(struct dump_thread)),
                          .areas = g_array_new(false, false, sizeof(struct area)),
                          .free_lists = g_array_new(false, false, sizeof(struct free_lists)),
                          .frees = g_array_new(false, true, sizeof(struct record_event)),
                          .roots = g_array_new(false, false, sizeof(struct dump_root)),
                          .dangling = g_array_new(false, false, sizeof(struct dangling_pointer)),
                          .samples = g_array_new(false, false, sizeof(struct sample)),
                          .shares = g_array_new(false, false, sizeof(struct sample_share)),
                          .contents = g_string_new_len(contents->str, (gssize)contents->len),
                          .names = names};
    g_ptr_array_add(dump->stacks, g_new0(struct dump_stack, 1));
    g_array_set_size(dump->frees, 1);
    return dump;
}

static bool decode_part(struct decoder *decoder, const struct part *part, const GString *stream) {
    struct cursor cursor = cursor_on(stream);
    if (part->is_whole)
        part->decode(decoder, &cursor);
    while (!part->is_whole && cursor_has_more(&cursor))
        part->decode(decoder, &cursor);
    return !cursor.failed;
}

struct dump *dump_decode(const struct streams *streams, struct dump_names *names, char **fault) {
    g_autoptr(GHashTable) modules = g_hash_table_new(NULL, NULL);
    g_autoptr(GHashTable) stacks = g_hash_table_new(NULL, NULL);
    struct decoder decoder = {
        .dump = dump_new(streams, names), .modules = modules, .stacks = stacks};
    *fault = NULL;
    for (const struct part *part = parts; *fault == NULL && part < parts + COUNT_OF(parts);
         part++) {
        if (!decode_part(&decoder, part, streams->of[part->stream]))
            *fault = g_strdup_printf("is damaged: its %s makes no sense", part->name);
        uint64_t items = (uint64_t)decoder.dump->chunk_count + decoder.dump->pointer_count;
        if (part->stream != STREAM_PROCESS || *fault != NULL)
            continue;
        decoder.progress = progress_begin("reading the dump", items);
        if (!fits_in_memory(decoder.dump->chunk_count * sizeof(struct chunk) +
                            decoder.dump->pointer_count * sizeof(struct pointer)))
            *fault = g_strdup("needs more memory than this machine has");
    }
    progress_end(&decoder.progress);
    if (*fault != NULL)
        g_clear_pointer(&decoder.dump, dump_free);
    return decoder.dump;
}

bool streams_load(struct streams *streams, const char *path) {
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "rbe");
    if (file == NULL)
        return complain("cannot read %s: %s", path, strerror(errno));
    g_autofree char *fault = streams_read(streams, file);
    if (file != stdin)
        fclose(file);
    return fault == NULL || complain("%s %s", path, fault);
}

struct dump *dump_load(const char *path, struct dump_names *names) {
    struct streams streams;
    streams_init(&streams);
    g_autofree char *fault = NULL;
    struct dump *dump = streams_load(&streams, path) ? dump_decode(&streams, names, &fault) : NULL;
    streams_clear(&streams);
    if (fault != NULL)
        complain("%s %s", path, fault);
    return dump;
}
