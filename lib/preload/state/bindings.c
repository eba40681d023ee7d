#include "preload/state/bindings.h"

#include "base/text.h"
#include "os/modules.h"
#include "os/symbols.h"
#include "preload/state/process.h"

#include <dlfcn.h>
#include <string.h>

const char *const operator_symbols[OPERATOR_COUNT] = {
#define DEFINE_NEW(id, symbol, ...) symbol,
#define DEFINE_DELETE DEFINE_NEW
#include "preload/state/operators.def"
};

bool operators_are_replaced;

// Those of the modules that were there from the start, which are never unloaded.
static void *lasting_operators[OPERATOR_COUNT];

static const char *const allocation_functions[] = {
    "malloc",
    "calloc",
    "realloc",
    "reallocarray",
    "free",
    "memalign",
    "aligned_alloc",
    "posix_memalign",
    "valloc",
    "pvalloc",
    "free_sized",
    "free_aligned_sized",
    "malloc_usable_size",
    "__libc_malloc",
    "__libc_calloc",
    "__libc_realloc",
    "__libc_free",
    "__libc_memalign",
    "__libc_valloc",
    "__libc_pvalloc",
};

static bool is_cxx_runtime(const struct link_map *module) {
    return symbol_in(module, "_ZSt15set_new_handlerPFvvE") != NULL;
}

// Other allocators' operators are passed over, as is their malloc.
static const struct link_map *next_with_operator(const struct link_map *module,
                                                 enum operator_id id) {
    while (module != NULL &&
           (symbol_in(module, operator_symbols[id]) == NULL || symbol_in(module, "malloc") != NULL))
        module = module->l_next;
    return module;
}

static void *operator_in(const struct link_map *module, enum operator_id id) {
    return (void *)symbol_from(module, operator_symbols[id]).start;
}

static const struct link_map *find_glibc(void) {
    const struct link_map *module = first_link_map();
    while (module != NULL && symbol_in(module, "gnu_get_libc_version") == NULL)
        module = module->l_next;
    return module;
}

// A module opened with RTLD_DEEPBIND finds glibc's malloc before ours. Changing what glibc's own
// symbol table says covers it, with no need to stand between the program and dlopen().
static void redirect_glibc(void) {
    const struct link_map *glibc = find_glibc();
    if (glibc != NULL)
        symbols_redirect(glibc, allocation_functions, COUNT_OF(allocation_functions));
}

void bindings_start(void) {
    const struct link_map *glibc = find_glibc();
    if (glibc != NULL)
        symbols_match_versions(glibc);
    for (enum operator_id id = 0; id < OPERATOR_COUNT; id++) {
        const struct link_map *hidden = next_with_operator(own_link_map()->l_next, id);
        lasting_operators[id] = operator_in(hidden, id);
        operators_are_replaced |=
            (hidden != NULL && !is_cxx_runtime(hidden)) ||
            !range_holds(own_module, (uintptr_t)operator_in(first_link_map(), id));
    }
    const char *other_malloc = foreign_malloc();
    if (other_malloc != NULL && *other_malloc == '\0')
        operators_are_replaced = true;
    else if (!process_runs_natively())
        redirect_glibc();
}

struct operator_search {
    enum operator_id id;
    void *found;
};

static void search_operator(void *context) {
    struct operator_search *search = context;
    search->found = operator_in(next_with_operator(own_link_map()->l_next, search->id), search->id);
}

void *hidden_operator(enum operator_id id) {
    struct operator_search search = {id, lasting_operators[id]};
    if (search.found == NULL)
        with_modules_pinned(search_operator, &search);
    return search.found;
}

static void check_import(const char *name, uintptr_t target, void *context) {
    if (name[0] != '_' || name[1] != 'Z' || range_holds(own_module, target))
        return;
    struct dl_find_object object;
    for (enum operator_id id = 0; id < OPERATOR_COUNT; id++) {
        if (strcmp(name, operator_symbols[id]) == 0 &&
            _dl_find_object((void *)target, &object) == 0)
            *(bool *)context |= target == (uintptr_t)operator_in(object.dlfo_link_map, id);
    }
}

static void search_bypass(void *context) {
    for (const struct link_map *module = first_link_map(); module != NULL;
         module = module->l_next) {
        if (address_in_module((uintptr_t)module->l_ld)) // or else it is not relocated yet
            symbols_each_import(module, check_import, context);
    }
}

bool operators_are_bypassed(void) {
    static _Atomic bool were_ever_bypassed; // the module may have been unloaded since
    bool found = false;
    with_modules_pinned(search_bypass, &found);
    if (found)
        were_ever_bypassed = true;
    return were_ever_bypassed;
}

static void note_operator_import(const char *name, uintptr_t target, void *found) {
    (void)target;
    for (enum operator_id id = 0; id < OPERATOR_COUNT; id++)
        *(bool *)found |= strcmp(name, operator_symbols[id]) == 0;
}

// Even stripped, a module that can throw bad_alloc has its name.
static int has_bad_alloc(struct dl_phdr_info *module, size_t size, void *wanted) {
    static const char name[] = "St9bad_alloc";
    (void)size;
    for (size_t index = 0; module->dlpi_name == wanted && index < module->dlpi_phnum; index++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[index];
        if (segment->p_type == PT_LOAD && (segment->p_flags & (PF_R | PF_W)) == PF_R &&
            memmem((const void *)(module->dlpi_addr + segment->p_vaddr), segment->p_filesz, name,
                   sizeof name) != NULL)
            return 1;
    }
    return 0;
}

bool has_own_operators(const struct link_map *module) {
    bool imports_operators = false;
    symbols_each_import(module, note_operator_import, &imports_operators);
    return symbol_in(module, operator_symbols[NEW]) != NULL ||
           (!imports_operators && dl_iterate_phdr(has_bad_alloc, module->l_name) != 0);
}

const char *foreign_malloc(void) {
    const struct link_map *own = own_link_map();
    for (const struct link_map *module = first_link_map(); module != own; module = module->l_next) {
        if (symbol_in(module, "malloc") != NULL)
            return module->l_name;
    }
    return NULL;
}
