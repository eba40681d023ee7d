// An unloaded plugin's frames keep their names when another takes its address.
// expect: definite blocks=1 bytes=21 through=plugin_lose
#include "harness.h"

#include <dlfcn.h>

void run(void) {
    void *plugin = load_plugin(PLUGIN("basic"), 0);
    void (*lose)(void) = find_symbol(plugin, "plugin_lose");
    if (!fixed)
        lose(); // <- allocated
    dlclose(plugin);
    void (*hold)(void) = find_symbol(load_plugin(PLUGIN("successor"), 0), "successor_hold");
    hold();
}
