// A daemon that has left its session and closed its descriptors is still followed.
// expect: double-free
#include "harness.h"

#include <unistd.h>

void run(void) {
    int finished[2];
    REQUIRE(pipe(finished) == 0);
    if (fork() == 0) {
        REQUIRE(daemon(0, 0) == 0);
        char *block = malloc(8); // <- allocated
        free(block);             // <- freed
        if (!fixed)
            free(block); // <- at
        exit(0);
    }
    close(finished[1]);
    char byte = 0;
    REQUIRE(read(finished[0], &byte, 1) == 0);
}
