// Deletes an object through a base that has no virtual destructor.
// expect: mismatched-free size=40
// memcheck: clean, as 3.19 does not check sizes
#include "harness.h"

struct Base {
    long id;
};
struct Derived : Base {
    long extra[4];
};

void run() {
    auto *object = new Derived; // <- allocated
    if (fixed)
        delete object;
    else
        delete static_cast<Base *>(object); // <- at
}
