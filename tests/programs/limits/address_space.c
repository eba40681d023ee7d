// Under a limit set during the run, what fits is granted and the rest refused.
// expect: clean
// memcheck: skip, as it needs the space itself
#include "harness.h"

#include <sys/resource.h>

void run(void) {
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){1 << 30, 1 << 30}) == 0);
    for (int i = 0; i < 10; i++) {
        char *block = malloc(200 << 20);
        REQUIRE(block != NULL && malloc(2UL << 30) == NULL);
        free(block);
    }
    churn(100000);
}
