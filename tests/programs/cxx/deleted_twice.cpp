// A shallow copy deletes its original's array.
// expect: double-free size=16
#include "harness.h"

struct Buffer {
    char *bytes;
    Buffer() {
        bytes = new char[16]; // <- allocated
    }
    ~Buffer() {
        delete[] bytes; // <- at, freed
    }
};

void run() {
    Buffer original;
    Buffer copy = fixed ? Buffer() : original;
}
