// Prints a field as a number.
// options: --exact
// expect: uninitialized offset=4
#include "values.h"

void run(void) {
    char text[32];
    struct pair *pair = new_pair();
    snprintf(text, sizeof text, "%d %d", pair->set, pair->unset); // <- at
    free(pair);
}
