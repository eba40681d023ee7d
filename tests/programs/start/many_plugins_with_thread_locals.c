// The loader grows its table of thread-locals, by realloc, while threads use it.
// expect: clean
// memcheck: skip, as it takes too long
#include "harness.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

enum { COPIES = 100 };
static void (*hold[COPIES])(void);

// The loader shares a file that it has seen, so each plugin is a copy.
static void *load_copy(void) {
    static char bytes[1 << 17];
    char path[32];
    int original = open(PLUGIN("basic"), O_RDONLY);
    int copy = memfd_create("plugin", 0);
    ssize_t size = read(original, bytes, sizeof bytes);
    REQUIRE(size > 0 && write(copy, bytes, size) == size && close(original) == 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", copy);
    return load_plugin(path, 0);
}

static void *use_all(void *unused) {
    for (int i = 0; i < COPIES; i++)
        hold[i]();
    announce();
    sleep_forever();
}

void run(void) {
    for (int i = 0; i < COPIES; i++) {
        hold[i] = find_symbol(load_copy(), "plugin_hold");
        hold[i]();
    }
    start_thread(use_all);
}
