// Frees a declared block after it has left the translator, so that request is not seen.
// options: --exact
// expect: clean
// twin: none
// warns: it uses the gs register
// memcheck: skip, as it is about the translator
#include "annotated.h"

#include <asm/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

void run(void) {
    char *block = map_pages(PAGE) + 64;
    VALGRIND_MALLOCLIKE_BLOCK(block, 20, 0, true);
    REQUIRE(syscall(SYS_arch_prctl, ARCH_SET_GS, 0) == 0);
    VALGRIND_FREELIKE_BLOCK(block, 0);
}
