// A child knows the history of the blocks that it inherits.
// expect: double-free size=8
#include "harness.h"

#include <unistd.h>

void run(void) {
    char *block = malloc(8); // <- allocated
    free(block);             // <- freed
    if (fork() == 0) {
        if (!fixed)
            free(block); // <- at
        _exit(0);
    }
    await_child(0);
}
