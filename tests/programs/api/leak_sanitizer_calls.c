// Programs look for LeakSanitizer's functions by weak symbols. Its leak check is the last one.
// expect: definite blocks=1 bytes=3
// memcheck: skip, as it does not know Heapward's requests
#include "harness.h"

#define WEAK(name) __asm__("__lsan_" name) __attribute__((weak))
void disable(void) WEAK("disable");
void enable(void) WEAK("enable");
void ignore_object(const void *pointer) WEAK("ignore_object");
int check_and_go_on(void) WEAK("do_recoverable_leak_check");
void check_for_good(void) WEAK("do_leak_check");

void run(void) {
    ignore_object(malloc(1));
    disable();
    hide(malloc(2));
    enable();
    root = malloc(3); // <- allocated
    REQUIRE(check_and_go_on() == 0);
    root = fixed ? root : NULL;
    REQUIRE(check_and_go_on() == !fixed);
    check_for_good();
    hide(malloc(4));
}
