// Buffered output appears once, whatever is found and whoever forks.
// expect: double-free
// prints: buffered
// prints: end
#include "harness.h"

#include <unistd.h>

void run(void) {
    puts("buffered");
    char *block = malloc(5); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block); // <- at
    if (fork() == 0)
        _exit(0);
    await_child(0);
}
