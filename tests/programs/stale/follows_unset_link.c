// Crashes on a pointer that it never set.
// expect: uninitialized
// dies: yes
#include "harness.h"

struct node {
    struct node *next;
    long value;
};

void run(void) {
    struct node *node = malloc(sizeof *node); // <- allocated
    if (fixed)
        *node = (struct node){node, 1};
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference)
    sink = node->next->value; // <- at
    free(node);
}
