// A program's own new, over malloc, meets the library's delete.
// expect: clean
// memcheck: skip, as it replaces the program's operators
#include "harness.h"

#include <new>

void *operator new(size_t size) {
    return malloc(size);
}

void run() {
    delete new int;
    delete[] new int[3];
    delete new (std::nothrow) int;
}
