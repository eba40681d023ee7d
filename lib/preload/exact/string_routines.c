#include "preload/exact/string_routines.h"

#include "os/glibc.h"
#include "os/memory.h"
#include "os/next.h"
#include "os/shadow.h"
#include "os/symbols.h"

// Where two share their code, the one that checks less comes first: memmove allows an overlap.
static const char *const names[] = {
    // clang-format off
    "memmove", "__memmove_chk", "memcpy", "__memcpy_chk", "mempcpy", "__mempcpy_chk", "memset",
    "__memset_chk", "memcmp", "__memcmpeq", "memchr", "memrchr", "rawmemchr", "memmem",
    "strlen", "strnlen", "strcpy", "stpcpy", "strncpy", "stpncpy", "strcat", "strncat",
    "strcmp", "strncmp", "strcasecmp", "strncasecmp", "strcasecmp_l", "strncasecmp_l",
    "strchr", "strchrnul", "strrchr", "strspn", "strcspn", "strpbrk", "strstr",
    "wmemset", "__wmemset_chk", "wmemchr", "wmemcmp", "wcslen", "wcsnlen", "wcscpy", "wcpcpy",
    "wcsncpy", "wcpncpy", "wcscat", "wcsncat", "wcscmp", "wcsncmp", "wcschr", "wcsrchr",
    // clang-format on
};

enum { NAME_COUNT = COUNT_OF(names), VARIANT_LIMIT = 24 };

static uintptr_t chosen[NAME_COUNT]; // the variant for this processor
static uintptr_t starts[NAME_COUNT * (VARIANT_LIMIT + 1)];
static size_t start_count;

bool is_string_routine(uintptr_t start) {
    for (size_t index = 0; index < start_count; index++) {
        if (starts[index] == start)
            return true;
    }
    return false;
}

static uintptr_t address_in(const struct link_map *module, const char *name) {
    const ElfW(Sym) *symbol = symbol_in(module, name);
    if (symbol == NULL)
        return 0;
    uintptr_t address = module->l_addr + symbol->st_value;
    typedef uintptr_t resolver(void);
    return ELF64_ST_TYPE(symbol->st_info) == STT_GNU_IFUNC ? ((resolver *)address)() : address;
}

static void check_calls_through(uintptr_t *slot, void *context) {
    (void)context;
    for (size_t index = 0; index < NAME_COUNT; index++) {
        uintptr_t ours = *slot == chosen[index] ? address_in(own_link_map(), names[index]) : 0;
        if (ours != 0) {
            memory_overwrite_word(slot, ours);
            return;
        }
    }
}

// What a routine writes counts as written only through its wrapper, which RTLD_DEEPBIND and dlsym
// would pass by. Another library's wrapper is left its way to glibc's, or it would call ours again.
static void redirect_writers(void) {
    static const char *const writers[] = {
        "memmove", "__memmove_chk", "memcpy",  "__memcpy_chk", "mempcpy", "__mempcpy_chk",
        "memset",  "__memset_chk",  "bzero",   "strcpy",       "stpcpy",  "strncpy",
        "stpncpy", "strcat",        "strncat", "wmemset",      "wcscpy",  "wcsncpy"};
    const char *redirected[COUNT_OF(writers)];
    size_t count = 0;
    for (size_t index = 0; index < COUNT_OF(writers); index++) {
        if ((uintptr_t)next_find(writers[index]) == address_in(glibc_module(), writers[index]))
            redirected[count++] = writers[index];
    }
    symbols_redirect(glibc_module(), redirected, count);
}

// One variant may jump into another, so all of them count.
void string_routines_start(void) {
    for (size_t index = 0; index < NAME_COUNT; index++) {
        starts[start_count++] = chosen[index] = address_in(glibc_module(), names[index]);
        start_count += glibc_list_variants(names[index], starts + start_count, VARIANT_LIMIT);
    }
    symbols_each_indirect_call(glibc_module(), check_calls_through, NULL);
    if (shadow_has_unwritten())
        redirect_writers();
}
