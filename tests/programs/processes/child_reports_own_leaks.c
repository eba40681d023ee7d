// What the parent lost before the fork counts once.
// expect: definite blocks=2 bytes=30
// memcheck: skip, as it counts the parent's leak in both
#include "harness.h"

#include <unistd.h>

void run(void) {
    root = malloc(10); // <- allocated
    if (fixed)
        free(root);
    root = NULL;
    if (fork() == 0) {
        root = malloc(20); // <- allocated
        if (!fixed)
            root = NULL;
        scrub();
        exit(0);
    }
    await_child(0);
}
