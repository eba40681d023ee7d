#include "features/dumps/file/wrappers.h"

#include <fnmatch.h>
#include <glib.h>

// The part that tells what a function does: `ns::pool<T>::xmalloc(size_t)` gives `xmalloc`.
static char *own_name(const char *function) {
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

static bool looks_like_wrapper(const char *function) {
    static GRegex *pattern;
    if (pattern == NULL)
        pattern = g_regex_new("([mcz]|re)alloc(?!at)|memalign|(strn?|mem)dup|^_*[a-z]?_?alloc$|"
                              "mem(ory)?_?alloc$|^operator new",
                              G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autofree char *name = own_name(function);
    return g_regex_match(pattern, name, 0, NULL);
}

static bool is_named(const char *function, const struct option_list *named) {
    g_autofree char *name = named->count != 0 ? own_name(function) : NULL;
    g_autofree char *qualified = g_strndup(function, strcspn(function, "("));
    for (size_t index = 0; index < named->count; index++) {
        const char *pattern = named->items[index];
        if (fnmatch(pattern, function, 0) == 0 || fnmatch(pattern, qualified, 0) == 0 ||
            fnmatch(pattern, name, 0) == 0)
            return true;
    }
    return false;
}

// A wrapper that the user has named counts anywhere. One that only looks like it counts until the
// first of the program's other functions.
size_t count_wrapper_frames(const struct stack *stack, const struct option_list *named) {
    size_t count = 0;
    bool may_guess = true;
    for (size_t index = stack->has_call; index + 1 < stack->shown; index++) {
        const struct frame *frame = stack->frames[index];
        if (frame->function == NULL)
            continue;
        if (is_named(frame->function, named) ||
            (may_guess && looks_like_wrapper(frame->function))) {
            count = index + 1;
            may_guess = true;
        } else if (!frame_is_in_system_library(frame) &&
                   (frame->file == NULL || frame_is_users(frame))) {
            may_guess = false;
        }
    }
    return count;
}
