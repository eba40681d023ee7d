// Each form of new pairs with each of its forms of delete.
// expect: clean
#include "harness.h"

#include <new>

void run() {
    const auto wide = std::align_val_t(256);
    operator delete(operator new(0));
    operator delete(operator new(5), 5);
    operator delete(operator new(5, std::nothrow), std::nothrow);
    operator delete(operator new(5, wide), wide);
    operator delete(operator new(5, wide), 5, wide);
    operator delete(operator new(5, wide, std::nothrow), wide, std::nothrow);
    operator delete[](operator new[](0));
    operator delete[](operator new[](5), 5);
    operator delete[](operator new[](5, std::nothrow), std::nothrow);
    operator delete[](operator new[](5, wide), wide);
    operator delete[](operator new[](5, wide), 5, wide);
    operator delete[](operator new[](5, wide, std::nothrow), wide, std::nothrow);
    operator delete(nullptr, 5);
    operator delete[](nullptr, wide);
}
