#include "preload/trace/definitions.h"

#include "format/record.h"
#include "os/files.h"
#include "os/modules.h"

#include <string.h>

static void mark_written(uint8_t *bits, uint32_t id) { // NOLINT(readability-non-const-parameter)
    __atomic_fetch_or(&bits[id / 8], 1U << id % 8, __ATOMIC_RELEASE);
}

static void add_string(struct item *item, const void *bytes, size_t length) {
    item_add(item, length);
    for (size_t index = 0; index < length; index++)
        item_add(item, ((const uint8_t *)bytes)[index]);
}

static void write_program(struct stream *stream) {
    static char path[PATH_MAX];
    own_executable(path, sizeof path);
    if (!stream_make_room(stream, 2 + strlen(path)))
        return;
    struct item item = item_begin(stream);
    item_add_kind(&item, TRACE_PROGRAM, 0);
    add_string(&item, path, strlen(path));
    item_end(stream, item);
}

static bool write_module(struct stream *stream, const struct module *module) {
    size_t length = smaller(strlen(module->path), PATH_MAX);
    if (!stream_make_room(stream, 3 + module->build_id_length + length))
        return false;
    struct item item = item_begin(stream);
    item_add_kind(&item, TRACE_MODULE, module->id);
    add_string(&item, module->build_id, module->build_id_length);
    add_string(&item, module->path, length);
    item_end(stream, item);
    return true;
}

static bool need_module(struct definitions *definitions, const struct module *module) {
    bool has_bit = module->id < MODULE_ID_LIMIT;
    if (has_bit && is_written(definitions->written_modules, module->id))
        return true;
    if (!write_module(&definitions->stream, module))
        return false;
    if (has_bit)
        mark_written(definitions->written_modules, module->id);
    return true;
}

static bool write_stack(struct definitions *definitions, const struct site *site) {
    size_t count = 0;
    for (struct frame frame = {0}; site_next_frame(site, &frame); count++) {
        if (frame.module != NULL && !need_module(definitions, frame.module))
            return false;
    }
    size_t call_length = smaller(strlen(site_call(site)), CALL_NAME_LIMIT - 1);
    if (!stream_make_room(&definitions->stream, 3 + call_length + 2 * count))
        return false;
    struct item item = item_begin(&definitions->stream);
    item_add_kind(&item, TRACE_STACK, site->id);
    add_string(&item, site_call(site), call_length);
    item_add(&item, count);
    for (struct frame frame = {0}; site_next_frame(site, &frame);) {
        item_add(&item, (frame.module != NULL ? frame.module->id : 0) * 2 + frame.exact);
        item_add(&item, frame.address);
    }
    item_end(&definitions->stream, item);
    mark_written(definitions->written_stacks, site->id);
    return true;
}

void definitions_start(struct definitions *definitions, struct trace_file *file) {
    definitions->stream.file = file;
    mark_written(definitions->written_stacks, 0); // stands for no stack
    write_program(&definitions->stream);
}

bool definitions_add_stack(struct definitions *definitions, const struct site *site) {
    if (definitions_have_stack(definitions, site))
        return true;
    lock_acquire(&definitions->lock);
    bool is_there = definitions_have_stack(definitions, site) || write_stack(definitions, site);
    lock_release(&definitions->lock);
    return is_there;
}
