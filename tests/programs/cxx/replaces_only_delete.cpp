// A program's own delete, over free, meets the library's new.
// expect: clean
// memcheck: skip, as it replaces the program's operators
#include "harness.h"

void operator delete(
    void *block) noexcept { // NOLINT(cert-dcl54-cpp): the missing half is the point
    free(block);
}

void run() {
    operator delete(operator new(4));
    delete new int;
    delete[] new int[3];
}
