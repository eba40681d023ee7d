// A child's blocks are reachable through inherited ones, whether it has written to those or not.
// What it loses may point to an inherited block, which is not lost with it.
// expect: definite blocks=1 bytes=8
// memcheck: skip, as it counts the inherited blocks in both
#include "harness.h"

#include <unistd.h>

enum { HOLDERS = 300, HOLDER_SIZE = 5000 };

static void **holders[HOLDERS];

static void change_some(void) {
    for (size_t index = 0; index < HOLDERS; index += 50)
        holders[index][HOLDER_SIZE / sizeof(void *) - 1] = malloc(1);
    for (size_t index = 0; index < HOLDERS; index++) {
        void *resized = realloc(holders[index][0], 2001);
        if (resized != holders[index][0])
            holders[index][0] = resized;
    }
    void **lost = malloc(8); // <- allocated
    *lost = holders[75];
    root = fixed ? lost : NULL;
}

void run(void) {
    churn(5000);
    for (size_t index = 0; index < HOLDERS; index++)
        holders[index] = calloc(1, HOLDER_SIZE);
    for (size_t index = 0; index < HOLDERS; index++)
        holders[index][0] = malloc(2000);
    if (fork() == 0) {
        change_some();
        scrub();
        exit(0);
    }
    await_child(0);
}
