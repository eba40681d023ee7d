#include "features/dumps/file/wrappers.h"

#include "support/wrapper_names.h"

#include <fnmatch.h>
#include <glib.h>

static bool is_named(const char *function, const struct option_list *named) {
    g_autofree char *name = named->count != 0 ? function_own_name(function) : NULL;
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
            (may_guess && is_named_like_wrapper(frame->function, WRAPS_ALLOCATION | WRAPS_COPY))) {
            count = index + 1;
            may_guess = true;
        } else if (!frame_is_in_system_library(frame) &&
                   (frame->file == NULL || frame_is_users(frame))) {
            may_guess = false;
        }
    }
    return count;
}
