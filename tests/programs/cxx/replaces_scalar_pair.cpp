// The array, sized and nothrow forms fall back on a program's own pair, as the standard says.
// expect: clean
// memcheck: skip, as it replaces the program's operators
#include "harness.h"

#include <new>

static int news, deletes;

void *operator new(size_t size) {
    news++;
    return static_cast<char *>(malloc(size + 16)) + 16;
}

void operator delete(void *block) noexcept {
    deletes++;
    free(static_cast<char *>(block) - 16);
}

void run() {
    delete new int;
    delete[] new int[3];
    delete new (std::nothrow) int;
    REQUIRE(news == 3 && deletes == 3);
}
