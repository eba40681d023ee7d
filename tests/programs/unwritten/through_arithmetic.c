// Branches on what is computed from a field, in many ways.
// options: --exact
// expect: uninitialized offset=4 count=11
#include "values.h"

static volatile int seven = 7;

#define DECIDE(condition)                                                                          \
    do {                                                                                           \
        struct pair *pair = new_pair();                                                            \
        int value = pair->unset;                                                                   \
        BRANCH_ON(condition);                                                                      \
        free(pair);                                                                                \
    } while (0)

void run(void) {
    DECIDE(value == 12345);
    DECIDE(value >= 10 && value <= 20);
    DECIDE((unsigned)value * 2654435761U + (unsigned)seven == 100);
    DECIDE((int)(value * 0.25) == 5);
    DECIDE((unsigned)value * 3 + 7 > 1U << 30);
    DECIDE((value & 0x10) != 0);
    DECIDE(value % 7 == 3);
    DECIDE(value / seven == 3);
    DECIDE(100 / (value | 1) == 3);
    DECIDE(value * 0.5 > 2);
    DECIDE(value * 0.5L > 2);
}
