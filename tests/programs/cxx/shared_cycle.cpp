// Two shared pointers keep each other alive.
// expect: definite blocks=1
// expect: indirect blocks=1
#include "harness.h"

#include <memory>

struct Peer {
    std::shared_ptr<Peer> other;
};

void run() {
    auto first = std::make_shared<Peer>();  // <- allocated
    auto second = std::make_shared<Peer>(); // <- allocated
    first->other = second;
    if (!fixed)
        second->other = first;
}
