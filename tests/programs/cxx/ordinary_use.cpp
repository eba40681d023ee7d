// Over-aligned types, array cookies, threads and exceptions raise no alarm.
// expect: clean
#include "harness.h"

#include <stdexcept>
#include <string>
#include <thread>

struct alignas(256) Wide {
    char bytes[256];
};

void run() {
    auto *wide = new Wide[3];
    REQUIRE(reinterpret_cast<uintptr_t>(hide(wide)) % 256 == 0);
    delete[] wide;
    delete[] new std::string[3];
    root = new std::string[3]; // points past the array's cookie
    std::thread([] {
        try {
            throw std::runtime_error(std::string(100, 'x'));
        } catch (const std::exception &error) {
            sink = static_cast<long>(strlen(error.what()));
        }
    }).join();
    REQUIRE(sink == 100);
}
