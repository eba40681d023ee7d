// Blocks end with the module that they are in.
// expect: clean
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#include <dlfcn.h>

void run(void) {
    for (int i = 0; i < 3; i++) {
        void *plugin = load_plugin(PLUGIN("pooling"), 0);
        ((void (*)(void))find_symbol(plugin, "use_arena"))();
        dlclose(plugin);
    }
}
