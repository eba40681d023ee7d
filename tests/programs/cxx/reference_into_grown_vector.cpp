// Keeps a reference to an element while the vector grows.
// expect: use-after-free access=write
#include "harness.h"

#include <vector>

void run() {
    std::vector<int> numbers(1); // <- allocated
    int *first = numbers.data();
    numbers.push_back(2);                  // <- freed
    *(fixed ? numbers.data() : first) = 1; // <- faults
}
