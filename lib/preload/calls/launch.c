#include "preload/calls/launch.h"

#include "preload/calls/kernel.h"
#include "preload/calls/measure.h"

// The kernel is asked, as a child of vfork may have no handler for faults. Most strings share a
// page with the one before.
static bool probe(const void *pointer, uintptr_t *readable_page) {
    uintptr_t page = align_down((uintptr_t)pointer, page_size);
    if (page == 0 || (page != *readable_page && !memory_is_readable(page)))
        return false;
    *readable_page = page;
    return true;
}

bool check_strings(struct check *call, char *const *list) {
    uintptr_t list_page = 0;
    uintptr_t text_page = 0;
    size_t room = room_at(list) / sizeof *list;
    for (size_t index = 0; list != NULL; index++) {
        if (index == room)
            run_off(call, list, room, sizeof *list, ACCESS_READ);
        if (!probe(&list[index], &list_page))
            return false;
        if (list[index] == NULL)
            break;
        check_string(call, list[index], NO_LIMIT, 1);
        if (probe(list[index], &text_page))
            continue;
        check_data(call, &list[index], sizeof *list, ACCESS_READ);
        return false;
    }
    return true;
}

bool check_launch(const char *function, const char *path, char *const *arguments,
                  char *const *environment) {
    struct check call = {.name = function};
    check_string(&call, path, NO_LIMIT, 1);
    return memory_is_readable((uintptr_t)path) && check_strings(&call, arguments) &&
           check_strings(&call, environment);
}
