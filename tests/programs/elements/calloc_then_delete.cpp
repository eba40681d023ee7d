// CWE-762: pairs calloc with delete.
// expect: mismatched-free
#include "harness.h"

void run() {
    auto *data = static_cast<element *>(calloc(100, sizeof(element))); // <- allocated
    if (fixed)
        free(data);
    else
        delete data; // <- at
}
