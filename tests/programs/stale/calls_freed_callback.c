// Jumps through a function pointer in a freed block.
// expect: use-after-free
// options: --pages=off
// dies: yes
#include "harness.h"

struct task {
    void (*callback)(void);
};

void run(void) {
    struct task *task = malloc(sizeof *task); // <- allocated
    task->callback = scrub;
    if (!fixed)
        free(task);   // <- freed
    task->callback(); // <- at
    if (fixed)
        free(task);
}
