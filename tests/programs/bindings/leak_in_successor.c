// A plugin does not inherit the names or frame rules of the one that had its address.
// expect: definite blocks=1 bytes=24 through=successor_lose
// options: --unwinder=verify
#include "harness.h"

#include <dlfcn.h>

void run(void) {
    void *plugin = load_plugin(PLUGIN("basic"), 0);
    char *(*trade)(char *) = find_symbol(plugin, "plugin_trade");
    free(trade(NULL));
    dlclose(plugin);
    void (*lose)(void) = find_symbol(load_plugin(PLUGIN("successor"), 0), "successor_lose");
    if (!fixed)
        lose(); // <- allocated
}
