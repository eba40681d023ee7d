// Data that the program wrote is never taken for fill, whatever its value.
// expect: clean
#include "harness.h"

#include <fcntl.h>
#include <unistd.h>

void run(void) {
    int output = open("/dev/null", O_WRONLY);
    for (int value = 0; value < 256; value++) {
        char *block = malloc(64);
        memset(block, value, 64);
        REQUIRE(write(output, block, 64) == 64);
        free(block);
    }
}
