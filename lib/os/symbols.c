#include "os/symbols.h"

#include "os/memory.h"
#include "os/system.h"

#include <sys/mman.h>

enum { VERSION_HIDDEN = 0x8000 };

const struct link_map *first_link_map(void) {
    return _r_debug.r_map;
}

const struct link_map *own_link_map(void) {
    const struct link_map *module = first_link_map();
    while (module->l_ld != _DYNAMIC)
        module = module->l_next;
    return module;
}

static uintptr_t dynamic_value(const struct link_map *module, ElfW(Sxword) tag) {
    for (const ElfW(Dyn) *entry = module->l_ld; entry != NULL && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    }
    return 0;
}

// The loader relocates these in place, unless the dynamic section is read-only, as a vDSO's is.
// gVisor's is also linked for an address in the kernel's half.
static const void *dynamic_table(const struct link_map *module, ElfW(Sxword) tag) {
    uintptr_t value = dynamic_value(module, tag);
    bool is_as_linked = value < module->l_addr || (intptr_t)value < 0;
    return (const void *)(value != 0 && is_as_linked ? value + module->l_addr : value);
}

struct lookup {
    const ElfW(Sym) * symbols;
    const char *strings;
    const ElfW(Versym) * versions;
    const char *name;
};

// Not strcmp, which may be the very function that is being looked for.
static bool defines(const struct lookup *lookup, uint32_t index) {
    const ElfW(Sym) *symbol = &lookup->symbols[index];
    const char *left = lookup->strings + symbol->st_name;
    const char *right = lookup->name;
    for (; *left == *right && *left != '\0'; left++)
        right++;
    return *left == *right && symbol->st_shndx != SHN_UNDEF &&
           (lookup->versions == NULL || (lookup->versions[index] & VERSION_HIDDEN) == 0);
}

static const uint32_t *gnu_hash_buckets(const uint32_t *table) {
    return table + 4 + table[2] * (sizeof(ElfW(Addr)) / sizeof *table);
}

static uint32_t find_by_gnu_hash(const struct lookup *lookup, const uint32_t *table) {
    uint32_t hash = 5381;
    for (const char *letter = lookup->name; *letter != '\0'; letter++)
        hash = hash * 33 + (uint8_t)*letter;
    const uint32_t *buckets = gnu_hash_buckets(table);
    const uint32_t *chain = buckets + table[0] - table[1];
    for (uint32_t index = buckets[hash % table[0]]; index != 0; index++) {
        if ((chain[index] | 1) == (hash | 1) && defines(lookup, index))
            return index;
        if ((chain[index] & 1) != 0)
            break;
    }
    return 0;
}

static uint32_t find_among_all(const struct lookup *lookup, const uint32_t *old_hash_table) {
    for (uint32_t index = 1; old_hash_table != NULL && index < old_hash_table[1]; index++) {
        if (defines(lookup, index))
            return index;
    }
    return 0;
}

const ElfW(Sym) * symbol_in(const struct link_map *module, const char *name) {
    struct lookup lookup = {dynamic_table(module, DT_SYMTAB), dynamic_table(module, DT_STRTAB),
                            dynamic_table(module, DT_VERSYM), name};
    if (lookup.symbols == NULL || lookup.strings == NULL)
        return NULL;
    const uint32_t *gnu_table = dynamic_table(module, DT_GNU_HASH);
    uint32_t index = gnu_table != NULL ? find_by_gnu_hash(&lookup, gnu_table)
                                       : find_among_all(&lookup, dynamic_table(module, DT_HASH));
    return index != 0 ? &lookup.symbols[index] : NULL;
}

struct range symbol_from(const struct link_map *module, const char *name) {
    for (; module != NULL; module = module->l_next) {
        const ElfW(Sym) *symbol = symbol_in(module, name);
        if (symbol != NULL) {
            uintptr_t start = module->l_addr + symbol->st_value;
            return (struct range){start, start + symbol->st_size};
        }
    }
    return (struct range){0, 0};
}

struct pinned_work {
    void (*work)(void *context);
    void *context;
};

static int work_once(struct dl_phdr_info *module, size_t size, void *argument) {
    const struct pinned_work *pinned = argument;
    (void)module, (void)size;
    pinned->work(pinned->context);
    return 1;
}

void with_modules_pinned(void (*work)(void *context), void *context) {
    dl_iterate_phdr(work_once, &(struct pinned_work){work, context});
}

struct protection_search {
    uintptr_t address;
    int protection;
};

static int find_protection(struct dl_phdr_info *module, size_t size, void *argument) {
    struct protection_search *search = argument;
    (void)size;
    for (size_t index = 0; index < module->dlpi_phnum; index++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[index];
        if (segment->p_type == PT_LOAD &&
            search->address - module->dlpi_addr - segment->p_vaddr < segment->p_memsz) {
            search->protection = PROT_READ | (segment->p_flags & PF_W ? PROT_WRITE : 0) |
                                 (segment->p_flags & PF_X ? PROT_EXEC : 0);
            return 1;
        }
    }
    return 0;
}

static bool protect(struct range range, int protection) {
    struct range pages = pages_around(range);
    return SYSTEM_CALL(mprotect, pages.start, range_size(pages), protection) == 0;
}

// For a part of a module's segment. Returns the protection that it had, or PROT_NONE on failure.
static int make_writable(struct range range) {
    struct protection_search search = {range.start, PROT_NONE};
    bool is_writable = dl_iterate_phdr(find_protection, &search) != 0 &&
                       protect(range, search.protection | PROT_WRITE);
    return is_writable ? search.protection : PROT_NONE;
}

void symbols_redirect(const struct link_map *module, const char *const *names, size_t count) {
    const struct link_map *own = own_link_map();
    struct range table = {UINTPTR_MAX, 0};
    for (size_t index = 0; index < count; index++) {
        const ElfW(Sym) *symbol = symbol_in(module, names[index]);
        if (symbol != NULL)
            table = (struct range){smaller(table.start, (uintptr_t)symbol),
                                   larger(table.end, (uintptr_t)(symbol + 1))};
    }
    int protection = table.end != 0 ? make_writable(table) : PROT_NONE;
    if (protection == PROT_NONE)
        return;
    for (size_t index = 0; index < count; index++) {
        ElfW(Sym) *theirs = (ElfW(Sym) *)symbol_in(module, names[index]);
        const ElfW(Sym) *ours = symbol_in(own, names[index]);
        if (theirs == NULL || ours == NULL ||
            (ELF64_ST_TYPE(theirs->st_info) != STT_FUNC &&
             ELF64_ST_TYPE(theirs->st_info) != STT_GNU_IFUNC))
            continue;
        theirs->st_value = own->l_addr + ours->st_value - module->l_addr;
        theirs->st_info = (uint8_t)ELF64_ST_INFO(ELF64_ST_BIND(theirs->st_info), STT_FUNC);
    }
    protect(table, protection);
}

// The last chain of the hash table ends with the last symbol.
static uint32_t count_symbols(const struct link_map *module) {
    const uint32_t *table = dynamic_table(module, DT_GNU_HASH);
    if (table == NULL)
        return ((const uint32_t *)dynamic_table(module, DT_HASH))[1];
    const uint32_t *buckets = gnu_hash_buckets(table);
    const uint32_t *chain = buckets + table[0] - table[1];
    uint32_t last = 0;
    for (uint32_t bucket = 0; bucket < table[0]; bucket++)
        last = buckets[bucket] > last ? buckets[bucket] : last;
    while ((chain[last] & 1) == 0)
        last++;
    return last + 1;
}

void symbols_match_versions(const struct link_map *glibc) {
    const struct link_map *own = own_link_map();
    ElfW(Sym) *symbols = (ElfW(Sym) *)dynamic_table(own, DT_SYMTAB);
    ElfW(Versym) *versions = (ElfW(Versym) *)dynamic_table(own, DT_VERSYM);
    const char *strings = dynamic_table(own, DT_STRTAB);
    uint32_t count = count_symbols(own);
    // Linkers put both tables into one segment.
    struct range tables = {smaller((uintptr_t)symbols, (uintptr_t)versions),
                           larger((uintptr_t)(symbols + count), (uintptr_t)(versions + count))};
    int protection = make_writable(tables);
    if (protection == PROT_NONE)
        return;
    for (uint32_t index = 1; index < count; index++) {
        if ((versions[index] & VERSION_HIDDEN) == 0 || symbols[index].st_shndx == SHN_UNDEF)
            continue;
        if (symbol_in(glibc, strings + symbols[index].st_name) != NULL)
            versions[index] &= VERSION_HIDDEN - 1;
        else
            symbols[index].st_value = 0; // the loader passes over such a symbol
    }
    protect(tables, protection);
}

static const ElfW(Sxword) relocation_tables[][2] = {{DT_JMPREL, DT_PLTRELSZ}, {DT_RELA, DT_RELASZ}};

void symbols_each_import(const struct link_map *module,
                         void (*visit)(const char *name, uintptr_t target, void *context),
                         void *context) {
    const ElfW(Sym) *symbols = dynamic_table(module, DT_SYMTAB);
    const char *strings = dynamic_table(module, DT_STRTAB);
    for (size_t table = 0; table < COUNT_OF(relocation_tables); table++) {
        const ElfW(Rela) *relocations = dynamic_table(module, relocation_tables[table][0]);
        size_t count = dynamic_value(module, relocation_tables[table][1]) / sizeof *relocations;
        for (size_t index = 0; index < count; index++) {
            const ElfW(Sym) *symbol = &symbols[ELF64_R_SYM(relocations[index].r_info)];
            if (ELF64_ST_TYPE(symbol->st_info) == STT_FUNC)
                visit(strings + symbol->st_name,
                      *(const any_word *)(module->l_addr + relocations[index].r_offset), context);
        }
    }
}

void symbols_each_indirect_call(const struct link_map *module,
                                void (*visit)(uintptr_t *slot, void *context), void *context) {
    for (size_t table = 0; table < COUNT_OF(relocation_tables); table++) {
        const ElfW(Rela) *relocations = dynamic_table(module, relocation_tables[table][0]);
        size_t count = dynamic_value(module, relocation_tables[table][1]) / sizeof *relocations;
        for (size_t index = 0; index < count; index++) {
            if (ELF64_R_TYPE(relocations[index].r_info) == R_X86_64_IRELATIVE)
                visit((uintptr_t *)(module->l_addr + relocations[index].r_offset), context);
        }
    }
}
