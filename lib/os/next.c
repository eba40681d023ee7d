#include "os/next.h"

#include "os/symbols.h"

#include <dlfcn.h>
#include <errno.h>

extern struct next_function first_next[] __asm__("__start_next_functions") INTERNAL;
extern struct next_function after_last_next[] __asm__("__stop_next_functions") INTERNAL;

COLD void *next_resolve(struct next_function *next) {
    // A failing dlsym would allocate, and leave a message for the program's next dlerror().
    if (symbol_from(own_link_map()->l_next, next->name).start != 0) {
        int saved_errno = errno;
        next->address = dlsym(RTLD_NEXT, next->name);
        errno = saved_errno;
    }
    return next->address;
}

void next_resolve_all(void) {
    for (struct next_function *next = first_next; next != after_last_next; next++) {
        if (next->address == NULL)
            next_resolve(next);
    }
}
