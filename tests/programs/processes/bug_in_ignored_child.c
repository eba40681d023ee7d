// A child's finding fails the run, though its parent ignores it.
// expect: double-free
#include "harness.h"

#include <sys/wait.h>
#include <unistd.h>

void run(void) {
    if (fork() == 0) {
        char *block = malloc(8); // <- allocated
        free(block);             // <- freed
        if (!fixed)
            free(block); // <- at
        _exit(0);
    }
    wait(NULL);
}
