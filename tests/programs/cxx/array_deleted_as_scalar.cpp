// Pairs new[] with delete.
// expect: mismatched-free size=40
#include "harness.h"

void run() {
    auto *numbers = new int[10]; // <- allocated
    if (fixed)
        delete[] numbers;
    else
        delete numbers; // <- at
}
