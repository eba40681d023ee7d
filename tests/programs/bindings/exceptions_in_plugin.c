// A C program's C++ plugin throws, and runs out of memory.
// expect: clean
// memcheck: skip, as it cannot throw
#include "harness.h"

void run(void) {
    void *plugin = load_plugin(PLUGIN("throwing"), 0);
    int (*throw_and_catch)(void) = find_symbol(plugin, "plugin_throw");
    int (*run_out)(void) = find_symbol(plugin, "plugin_run_out");
    REQUIRE(throw_and_catch() && run_out());
}
