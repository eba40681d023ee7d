// Handlers and destructors run before the leak scan.
// expect: clean
#include "harness.h"

// Inverted, so that the scan would call these blocks lost.
static uintptr_t for_handler, for_destructor;

static void handler(void) {
    free((void *)~for_handler);
}

__attribute__((destructor)) static void destructor(void) {
    free((void *)~for_destructor);
}

void run(void) {
    for_handler = ~(uintptr_t)malloc(10);
    for_destructor = ~(uintptr_t)malloc(11);
    REQUIRE(atexit(handler) == 0);
}
