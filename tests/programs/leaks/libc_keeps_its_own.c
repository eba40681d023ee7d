// What libc caches for itself is not lost.
// expect: clean
#include "harness.h"

#include <dlfcn.h>
#include <locale.h>

void run(void) {
    setlocale(LC_ALL, "C.UTF-8");
    REQUIRE(strerror(12345) != NULL && setenv("NAME", "value", 1) == 0);
    REQUIRE(dlopen("no such library", RTLD_NOW) == NULL && dlerror() != NULL);
    REQUIRE(fopen("/dev/null", "r") != NULL);
}
