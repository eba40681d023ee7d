// CWE-415: deletes an array twice.
// expect: double-free
#include "harness.h"

void run() {
    auto *data = new element[100]; // <- allocated
    delete[] data;                 // <- freed
    if (!fixed)
        delete[] data; // <- at
}
