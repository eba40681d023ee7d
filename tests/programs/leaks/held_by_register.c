// A spinning thread has the only pointer in a register.
// expect: clean
#include "harness.h"

static void *spin(void *unused) {
    void *held = malloc(10);
    scrub();
    announce();
    for (;;)
        __asm__ volatile("" : "+r"(held));
}

void run(void) {
    start_thread(spin);
}
