// Reads each node's link after freeing the node.
// expect: use-after-free access=read
// needs: pages
// dies: yes
#include "harness.h"

struct node {
    struct node *next;
};

void run(void) {
    struct node *head = calloc(1, sizeof *head); // <- allocated
    while (head != NULL) {
        struct node *next = head->next;
        free(head);                       // <- freed
        head = fixed ? next : head->next; // <- at
    }
}
