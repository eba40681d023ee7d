#include "support/wrapper_names.h"

#include "base/basics.h"

#include <glib.h>

char *function_own_name(const char *function) {
    GString *name = g_string_new(NULL);
    int depth = 0;
    for (const char *next = function; *next != '\0'; next++) {
        depth += *next == '<' || *next == '(';
        if (depth == 0 && *next == ':')
            g_string_truncate(name, 0);
        else if (depth == 0)
            g_string_append_c(name, *next);
        depth -= depth > 0 && (*next == '>' || *next == ')');
    }
    return g_string_free(name, false);
}

bool is_named_like_wrapper(const char *function, unsigned kinds) {
    static struct {
        enum wrapper_kind kind;
        const char *pattern;
        GRegex *compiled;
    } names[] = {
        {WRAPS_ALLOCATION,
         "([mcz]|re)alloc(?!at)|memalign|^_*[a-z]?_?alloc$|mem(ory)?_?alloc$|^operator new", NULL},
        {WRAPS_COPY, "(strn?|mem)dup", NULL},
        {WRAPS_FREE, "free$|^operator delete", NULL},
    };
    g_autofree char *name = function_own_name(function != NULL ? function : "");
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if ((names[index].kind & kinds) == 0)
            continue;
        if (names[index].compiled == NULL)
            names[index].compiled =
                g_regex_new(names[index].pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
        if (g_regex_match(names[index].compiled, name, 0, NULL))
            return true;
    }
    return false;
}
