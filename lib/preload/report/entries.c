#include "preload/report/entries.h"

#include "preload/report/record_file.h"

#include <string.h>

void record_module(struct module *module) {
    if (module == NULL || module->recorded_in == record_generation())
        return;
    size_t path_size = strlen(module->path) + 1;
    struct module_entry *entry = record_begin(sizeof *entry + path_size);
    if (entry == NULL)
        return;
    entry->id = module->id;
    entry->bias = module->bias;
    entry->build_id_length = (uint32_t)module->build_id_length;
    memcpy(entry->build_id, module->build_id, module->build_id_length);
    memcpy(entry->path, module->path, path_size);
    record_finish(&entry->entry, ENTRY_MODULE);
    module->recorded_in = record_generation();
}

void record_stack(uint32_t id) {
    struct site *site = site_with_id(id);
    if (id == 0 || site_details(site)->recorded_in == record_generation())
        return;
    size_t count = 0;
    for (struct frame frame = {0}; site_next_frame(site, &frame); count++)
        record_module(frame.module);
    struct stack_entry *entry = record_begin(sizeof *entry + count * sizeof *entry->frames);
    if (entry == NULL)
        return;
    entry->id = id;
    entry->key = site_key(site);
    memcpy(entry->call, site_call(site), smaller(strlen(site_call(site)), CALL_NAME_LIMIT - 1));
    for (struct frame frame = {0}; site_next_frame(site, &frame);)
        entry->frames[entry->frame_count++] = (struct record_frame){
            frame.address, frame.module != NULL ? frame.module->id : 0, frame.exact};
    record_finish(&entry->entry, ENTRY_STACK);
    site_details(site)->recorded_in = record_generation();
}

void *record_copy(enum entry_type type, const void *entry, size_t size) {
    struct entry *copy = record_begin(size);
    if (copy != NULL) {
        memcpy(copy + 1, (const struct entry *)entry + 1, size - sizeof *copy);
        record_finish(copy, type);
    }
    return copy;
}

struct entry *record_notice(enum notice_level level, const char *text) {
    size_t size = strlen(text) + 1;
    struct notice_entry *entry = record_begin(sizeof *entry + size);
    if (entry == NULL)
        return NULL;
    entry->level = level;
    memcpy(entry->text, text, size);
    record_finish(&entry->entry, ENTRY_NOTICE);
    return &entry->entry;
}
