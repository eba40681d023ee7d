// The first printf, which is bound lazily and allocates its buffer, prints a field last.
// options: --exact
// expect: uninitialized offset=4
// flags: -Wl,-z,lazy
#include "values.h"

void run(void) {
    FILE *stream = fopen("/dev/null", "w");
    struct pair *pair = new_pair();
    fprintf(stream, "%s %f %d\n", "text", 1.5, pair->unset); // <- at
    fclose(stream);
    free(pair);
}
