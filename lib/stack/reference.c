#include "stack/reference.h"

#include "os/modules.h"

#include <dlfcn.h>
#include <errno.h>

enum { OWN_FRAMES = 8 };

static int (*take_backtrace)(void **addresses, int count);

const char *reference_load(void) {
    void *library = dlopen("libunwind.so.8", RTLD_NOW | RTLD_LOCAL);
    if (library != NULL)
        take_backtrace = (int (*)(void **, int))dlsym(library, "unw_backtrace");
    return take_backtrace != NULL ? NULL : dlerror();
}

void reference_walk(uintptr_t first, size_t frames, struct path *path) {
    void *addresses[frames + OWN_FRAMES];
    int saved_errno = errno;
    int count = take_backtrace(addresses, (int)(frames + OWN_FRAMES));
    errno = saved_errno;
    *path = (struct path){.steps = path->steps};
    for (int index = 0; index < count && path->length < frames; index++) {
        uintptr_t address = step_address((uintptr_t)addresses[index]);
        if (path->length != 0 || address == first) {
            module_remember(address - 1);
            path->steps[path->length++] = address;
        }
    }
}
