#include "os/modules.h"

#include "base/text.h"
#include "os/files.h"
#include "os/mappings.h"
#include "os/memory.h"

#include <dlfcn.h>
#include <limits.h>
#include <string.h>
#include <sys/auxv.h>

struct range own_module;
struct range loader_module;

static struct lock lock;
static struct module *_Atomic newest;
static _Atomic uint32_t epoch;

struct range module_extent(uintptr_t address) {
    struct dl_find_object object;
    if (_dl_find_object((void *)address, &object) != 0)
        return (struct range){0, 0};
    return (struct range){(uintptr_t)object.dlfo_map_start, (uintptr_t)object.dlfo_map_end};
}

void modules_start(void) {
    own_module = module_extent((uintptr_t)&own_module);
    loader_module = module_extent(_r_debug.r_brk);
}

uint32_t modules_epoch(void) {
    return epoch;
}

bool address_in_module(uintptr_t address) {
    return module_extent(address).start != 0;
}

struct module *module_at(uintptr_t address, uint32_t when) {
    struct module *module = newest;
    while (module != NULL && !(range_holds(module->range, address) && when >= module->first_epoch &&
                               when <= module->last_epoch))
        module = module->older;
    return module;
}

static void find_build_id(struct module *module, const ElfW(Phdr) * segment) {
    uintptr_t cursor = module->bias + segment->p_vaddr;
    uintptr_t end = cursor + segment->p_memsz;
    size_t alignment = segment->p_align == 8 ? 8 : 4;
    while (cursor + sizeof(ElfW(Nhdr)) <= end) {
        const ElfW(Nhdr) *note = (const void *)cursor;
        uintptr_t description = align_up((uintptr_t)(note + 1) + note->n_namesz, alignment);
        if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof "GNU" &&
            note->n_descsz <= MODULE_BUILD_ID_LIMIT) {
            module->build_id_length = note->n_descsz;
            memcpy(module->build_id, (const void *)description, note->n_descsz);
        }
        cursor = align_up(description + note->n_descsz, alignment);
    }
}

static const ElfW(Phdr) * segments_of(const struct module *module, size_t *count) {
    if (module->link_map->l_prev == NULL && getauxval(AT_BASE) != 0) {
        *count = getauxval(AT_PHNUM);
        return (const void *)getauxval(AT_PHDR);
    }
    const ElfW(Ehdr) *header = (const void *)module->range.start;
    bool mapped = memory_is_readable(module->range.start) &&
                  memcmp(header->e_ident, ELFMAG, SELFMAG) == 0 &&
                  header->e_phoff + header->e_phnum * sizeof(ElfW(Phdr)) <= page_size;
    *count = mapped ? header->e_phnum : 0;
    return (const void *)(module->range.start + (mapped ? header->e_phoff : 0));
}

// The loader may give the extent of one segment only, where an executable's have gaps.
static void read_segments(struct module *module) {
    size_t count = 0;
    const ElfW(Phdr) *segments = segments_of(module, &count);
    for (const ElfW(Phdr) *segment = segments; segment < segments + count; segment++) {
        uintptr_t start = module->bias + segment->p_vaddr;
        if (segment->p_type == PT_NOTE)
            find_build_id(module, segment);
        if (segment->p_type == PT_LOAD)
            module->range = (struct range){smaller(module->range.start, start),
                                           larger(module->range.end, start + segment->p_memsz)};
    }
}

// The loader's name for it is empty or relative to some earlier working directory.
static const char *path_of(const struct link_map *link_map, uintptr_t address) {
    static char path[PATH_MAX];
    struct mapping mapping;
    if (link_map->l_name[0] == '/')
        return link_map->l_name;
    if (link_map->l_prev == NULL && getauxval(AT_BASE) != 0 && own_executable(path, sizeof path))
        return path;
    return mapping_around(address, &mapping, path, sizeof path) ? path : link_map->l_name;
}

static struct module *add_module(const struct dl_find_object *object) {
    const char *path = path_of(object->dlfo_link_map, (uintptr_t)object->dlfo_map_start);
    size_t path_size = strlen(path) + 1;
    struct module *module = memory_permanent(sizeof *module + path_size);
    if (module == NULL)
        return NULL;
    *module = (struct module){
        .older = newest,
        .id = newest != NULL ? newest->id + 1 : 1,
        .first_epoch = epoch,
        .last_epoch = UINT32_MAX,
        .range = {(uintptr_t)object->dlfo_map_start, (uintptr_t)object->dlfo_map_end},
        .bias = object->dlfo_link_map->l_addr,
        .link_map = object->dlfo_link_map,
    };
    memcpy(module->path, path, path_size);
    module->key = text_hash(text_file_name(path));
    read_segments(module);
    newest = module;
    return module;
}

struct module *module_remember(uintptr_t address) {
    struct dl_find_object object;
    if (_dl_find_object((void *)address, &object) != 0)
        return NULL;
    struct module *module = module_at(address, epoch);
    if (module != NULL)
        return module;
    lock_acquire(&lock);
    module = module_at(address, epoch);
    module = module != NULL ? module : add_module(&object);
    lock_release(&lock);
    return module;
}

const struct module *module_unloaded(const void *link_map) {
    lock_acquire(&lock);
    struct module *module = newest;
    while (module != NULL && module->link_map != link_map)
        module = module->older;
    if (module != NULL) {
        module->link_map = NULL;
        module->last_epoch = epoch++;
    }
    lock_release(&lock);
    return module;
}

void modules_each_lock(lock_action *action) {
    action(&lock);
}
