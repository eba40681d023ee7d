// dlopen searches on behalf of its real caller.
// expect: clean
// memcheck: skip, as it reports the loader's wide reads
#include "harness.h"

#include <dlfcn.h>

void run(void) {
    void *(*open_neighbour)(const char *, int) =
        find_symbol(load_plugin(PLUGIN("opener"), 0), "plugin_open");
    const char *names[] = {"basic.so", "$ORIGIN/basic.so"};
    for (int i = 0; i < 4; i++) {
        void *plugin = open_neighbour(names[i % 2], RTLD_NOW | (i < 2 ? 0 : RTLD_DEEPBIND));
        REQUIRE(plugin != NULL);
        char *(*trade)(char *) = find_symbol(plugin, "plugin_trade");
        free(trade(malloc(10)));
        dlclose(plugin);
    }
    REQUIRE(dlopen("basic.so", RTLD_NOW) == NULL);
}
