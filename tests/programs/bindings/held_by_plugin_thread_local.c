// A plugin's thread-locals, which are on the heap, are roots.
// expect: clean
#include "harness.h"

void run(void) {
    void (*hold)(void) = find_symbol(load_plugin(PLUGIN("basic"), 0), "plugin_hold");
    hold();
}
