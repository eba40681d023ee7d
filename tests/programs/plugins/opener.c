// Opens its neighbours by a name that only its own RUNPATH or $ORIGIN resolves.
// flags: -Wl,--enable-new-dtags,-rpath,PLUGIN_FOLDER
#include <dlfcn.h>
#include <stdlib.h>

void *plugin_open(const char *name, int flags) {
    void *volatile plugin = dlopen(name, flags); // no tail call, so that this is the caller
    return plugin;
}
