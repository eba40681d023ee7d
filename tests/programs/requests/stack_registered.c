// A registered stack is accessible and cannot be forbidden, until it is deregistered.
// options: --exact
// expect: overrun place=mapping count=1
// memcheck: skip, as it leaves a registered stack's memory as it is
#include "annotated.h"

void run(void) {
    char *memory = closed_page();
    char *other = closed_page();
    unsigned first = VALGRIND_STACK_REGISTER(memory + PAGE, memory);
    unsigned second = VALGRIND_STACK_REGISTER(other, other + 100);
    REQUIRE(first != second);
    VALGRIND_STACK_CHANGE(second, other, other + PAGE);
    VALGRIND_MAKE_MEM_NOACCESS(other + 200, 1);
    touch_all(memory, PAGE);
    touch_all(other, PAGE);
    if (!fixed)
        VALGRIND_STACK_DEREGISTER(first);
    VALGRIND_MAKE_MEM_NOACCESS(memory, PAGE);
    sink = (uint8_t)memory[0]; // <- at
}
