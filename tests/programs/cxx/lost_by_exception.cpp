// An exception skips the delete.
// expect: definite blocks=1 bytes=24
#include "harness.h"

static NOINLINE void work() {
    auto *scratch = new char[24]; // <- allocated
    hide(scratch);
    if (!fixed)
        throw 1;
    delete[] scratch;
}

void run() {
    try {
        work();
    } catch (int code) {
        sink = code;
    }
}
