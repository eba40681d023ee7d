#include "pipeline/suppressions/names.h"

#include "base/text.h"
#include "pipeline/symbols/demangle.h"

#include <glib.h>

static const char *interned_part(const char *text, size_t length) {
    g_autofree char *part = g_strndup(text, length);
    return g_intern_string(g_strchomp(part));
}

// What follows the word, if `name` is an operator's.
static const char *after_operator(const char *name) {
    const char *rest = text_after(name, "operator");
    return rest != NULL && !g_ascii_isalnum(*rest) && *rest != '_' ? rest : NULL;
}

static const char *without_scope(const char *name) {
    int depth = 0;
    for (const char *next = name; *next != '\0' && after_operator(name) == NULL; next++) {
        depth += (strchr("<({", *next) != NULL) - (strchr(">)}", *next) != NULL);
        if (depth == 0 && next[0] == ':' && next[1] == ':')
            name = ++next + 1;
    }
    return name;
}

const char *brief_name(const char *symbol, bool *is_template) {
    const char *name = without_scope(demangled_without_parameters(symbol));
    const char *sign = after_operator(name);
    const char *end = sign != NULL ? sign + strspn(sign, "<") : name;
    end += strcspn(end, sign != NULL ? "<" : "<[");
    if (is_template != NULL)
        *is_template = strchr(end, '<') != NULL;
    return interned_part(name, (size_t)(end - name));
}

static const char *without_prefixes(const char *name) {
    static const char *const prefixes[] = {"GI_", "libc_", "IO_", "new_"};
    for (size_t index = 0; index < COUNT_OF(prefixes); index++) {
        name += strspn(name, "_");
        const char *rest = text_after(name, prefixes[index]);
        name = rest != NULL ? rest : name;
    }
    return name;
}

const char *libc_name(const char *symbol) {
    static const char *const suffixes[] = {
        "@",     ".",    "_chk",  "_internal", "_nocancel", "_unlocked", "_sse",
        "_ssse", "_avx", "_evex", "_erms",     "_generic",  "64"};
    static const char *const aliases[][2] = {{"memmove", "memcpy"},
                                             {"bcopy", "memcpy"},
                                             {"bcmp", "memcmp"},
                                             {"index", "strchr"},
                                             {"rindex", "strrchr"},
                                             {"reallocarray", "realloc"},
                                             {"aligned_alloc", "memalign"},
                                             {"valloc", "memalign"},
                                             {"pvalloc", "memalign"},
                                             {"posix_memalign", "memalign"},
                                             {"cfree", "free"},
                                             {"lstat", "stat"},
                                             {"fstat", "stat"},
                                             {"fstatat", "stat"},
                                             {"waitpid", "wait"},
                                             {"wait4", "wait"}};
    if (text_after(symbol, "_Z") != NULL)
        return demangled(symbol);
    const char *name = without_prefixes(symbol);
    name += name[0] == 'v' && strstr(name, "printf") != NULL;
    size_t length = strlen(name);
    for (size_t index = 0; index < COUNT_OF(suffixes); index++) {
        const char *suffix = strstr(name, suffixes[index]);
        length = suffix != NULL ? smaller(length, (size_t)(suffix - name)) : length;
    }
    name = interned_part(name, length);
    for (size_t index = 0; index < COUNT_OF(aliases); index++) {
        if (g_str_equal(name, aliases[index][0]))
            return g_intern_static_string(aliases[index][1]);
    }
    return name;
}

bool is_start_up_name(const char *function) {
    static const char *const names[] = {"(below main)", "_start",   "start_thread",
                                        "thread_start", "clone",    "clone3",
                                        "__clone",      "__clone3", NULL};
    return g_strv_contains(names, function) || text_after(function, "__libc_start_") != NULL;
}

bool names_libc(const char *path_pattern) {
    static const char *const marks[] = {"libc.so", "libc-2", "libc-*", "libpthread"};
    for (size_t index = 0; index < COUNT_OF(marks); index++) {
        if (strstr(path_pattern, marks[index]) != NULL)
            return true;
    }
    return false;
}
