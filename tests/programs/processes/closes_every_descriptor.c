// The report arrives, and none of it in the files that reuse the descriptors.
// expect: definite blocks=1 bytes=55
// expect: double-free
// memcheck: skip, as its log is closed too
#include "harness.h"

#include <sys/mman.h>
#include <unistd.h>

void run(void) {
    closefrom(2);
    int files[8];
    for (int i = 0; i < 8; i++)
        files[i] = memfd_create("data", 0);
    REQUIRE(files[0] == 2 && files[7] == 9);
    char *block = malloc(8); // <- allocated
    free(block);             // <- freed
    if (!fixed)
        free(block); // <- at
    churn(1000);
    for (int i = 0; i < 8; i++)
        REQUIRE(lseek(files[i], 0, SEEK_END) == 0);
    REQUIRE(chdir("/") == 0 && clearenv() == 0);
    root = malloc(55); // <- allocated
    if (!fixed)
        root = NULL;
}
