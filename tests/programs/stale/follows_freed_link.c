// Crashes on a pointer that it read from a freed block.
// expect: use-after-free
// options: --pages=off
// dies: yes
#include "harness.h"

struct node {
    struct node *next;
    long value;
};

void run(void) {
    struct node *node = malloc(sizeof *node); // <- allocated
    *node = (struct node){node, 1};
    if (!fixed)
        free(node);           // <- freed
    sink = node->next->value; // <- at
    if (fixed)
        free(node);
}
