// The modules and stacks of a dump.
#include "os/mappings.h"
#include "os/modules.h"
#include "preload/dump/snapshot.h"

#include <errno.h>

void snapshot_write_module(struct snapshot *snapshot, const struct module *module) {
    if (module == NULL)
        return;
    uint64_t *times = table_slot(&snapshot->written_modules, module->id);
    if (times == NULL)
        snapshot_fail(snapshot, ENOMEM);
    if (times == NULL || (*times)++ != 0)
        return;
    struct writer *writer = &snapshot->writer;
    WRITE_NUMBERS(writer, STREAM_MODULES, module->id, module->bias, module->range.start,
                  range_size(module->range), module->link_map != NULL);
    write_bytes(writer, STREAM_MODULES, module->build_id, module->build_id_length);
    write_string(writer, STREAM_MODULES, module->path);
}

static bool write_mapped_module(const struct mapping *mapping, void *snapshot) {
    if (!mapping->anonymous)
        snapshot_write_module(snapshot, module_remember(mapping->range.start));
    return true;
}

// The loader's own list may be half changed, by a thread that was stopped in dlopen().
void snapshot_write_loaded_modules(struct snapshot *snapshot) {
    mappings_each(write_mapped_module, snapshot);
}

void snapshot_write_stack(struct snapshot *snapshot, uint32_t id) {
    if (id == 0 || id >= snapshot->stack_limit || snapshot->written_stacks[id])
        return;
    snapshot->written_stacks[id] = true;
    const struct site *site = site_with_id(id);
    struct writer *writer = &snapshot->writer;
    size_t count = 0;
    for (struct frame frame = {0}; site_next_frame(site, &frame); count++)
        snapshot_write_module(snapshot, frame.module);
    WRITE_NUMBERS(writer, STREAM_STACKS, id, count);
    write_string(writer, STREAM_STACKS, site_call(site));
    for (struct frame frame = {0}; site_next_frame(site, &frame);)
        WRITE_NUMBERS(writer, STREAM_STACKS, frame.module != NULL ? frame.module->id : 0,
                      frame.address - !frame.exact);
}
