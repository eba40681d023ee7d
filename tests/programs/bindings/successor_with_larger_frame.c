// The rules that a thread has kept of a plugin's frames are not used for the one that replaces it.
// The depth is such that a wrong caller of that frame would complete a known stack.
// expect: definite blocks=256 entries=1 through=call_lower
// options: --depth=5
#include "harness.h"

#include <alloca.h>
#include <dlfcn.h>

typedef void *allocator(void);

static NOINLINE void call_lower(allocator *allocate, size_t distance, bool loses) {
    hide(alloca(distance));
    root = allocate(); // <- allocated
    if (!loses)
        free(root);
    root = NULL;
}

static void use(const char *path, bool loses) {
    void *plugin = load_plugin(path, 0);
    allocator *allocate = find_symbol(plugin, "framed_allocate");
    free(allocate());
    for (size_t distance = 16; distance <= 4096; distance += 16)
        call_lower(allocate, distance, loses);
    dlclose(plugin);
}

void run(void) {
    use(PLUGIN("small_frame"), false);
    use(PLUGIN("large_frame"), !fixed);
}
