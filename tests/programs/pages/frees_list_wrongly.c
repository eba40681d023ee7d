// Reads a node's link after freeing the node, and then follows it.
// expect: use-after-free
// needs: pages
// dies: yes
#include "harness.h"

struct node {
    struct node *next;
};

void run(void) {
    struct node *head = calloc(1, sizeof *head); // <- allocated
    while (head != NULL) {
        struct node *next = head->next;   // <- at
        free(head);                       // <- freed
        head = fixed ? next : head->next; // <- at
    }
}
