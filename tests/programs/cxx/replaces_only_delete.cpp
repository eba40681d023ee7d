// A program's own delete, over free, meets the library's new.
// expect: clean
// memcheck: skip, as it replaces the program's operators
#include "harness.h"

void operator delete(void *block) noexcept {
    free(block);
}

void run() {
    operator delete(operator new(4));
    delete new int;
    delete[] new int[3];
}
