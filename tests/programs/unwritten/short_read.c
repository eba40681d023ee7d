// Branches on the byte after those that read() has delivered.
// options: --exact
// expect: uninitialized offset=3 count=1
#include "values.h"

#include <unistd.h>

void run(void) {
    int ends[2];
    REQUIRE(pipe(ends) == 0);
    REQUIRE(write(ends[1], "abcd", 3 + fixed) > 0);
    char *block = malloc(16); // <- allocated
    REQUIRE(read(ends[0], block, 16) > 0);
    branch_on_each(block, 3);
    BRANCH_ON(block[3] == 'd'); // <- at
    free(block);
}
