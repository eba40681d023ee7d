// Fails unless plugins/early.c is preloaded and sees its calls.
#include "harness.h"

#include <dlfcn.h>
#include <fcntl.h>

void run(void) {
    int (*calls)(void) = find_symbol(RTLD_DEFAULT, "early_calls");
    int before = calls();
    REQUIRE(open("/dev/null", O_RDONLY) >= 0 && calls() > before);
    churn(100000);
    hide(malloc(55));
}
