// A thread that has left the translator opens memory and declares blocks, which another then uses.
// options: --exact
// expect: clean
// twin: none
// warns: it uses the gs register
// memcheck: skip, as it is about the translator
#include "annotated.h"

#include <asm/prctl.h>
#include <pthread.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SIZE = 64, STORED = 0, FILLED = 128, CHECKED = 256, POINTER = 384, POOLED = 512 };

static char *memory;

static void *declare_natively(void *unused) {
    REQUIRE(syscall(SYS_arch_prctl, ARCH_SET_GS, 0) == 0);
    VALGRIND_MAKE_MEM_DEFINED(memory, PAGE);
    VALGRIND_MALLOCLIKE_BLOCK(memory + STORED, SIZE, 0, true);
    VALGRIND_CREATE_MEMPOOL(memory, 0, true);
    VALGRIND_MEMPOOL_ALLOC(memory, memory + POOLED, SIZE);
    *(void **)(memory + POINTER) = malloc(SIZE);
    return unused;
}

void run(void) {
    pthread_t thread;
    memory = closed_page();
    REQUIRE(pthread_create(&thread, NULL, declare_natively, NULL) == 0);
    pthread_join(thread, NULL);
    touch_all(memory + STORED, SIZE);
    memset(hide(memory + FILLED), 1, SIZE);
    REQUIRE(strlen(hide(memory + FILLED)) == SIZE);
    REQUIRE(VALGRIND_CHECK_MEM_IS_ADDRESSABLE(memory + CHECKED, SIZE) == 0);
    VALGRIND_FREELIKE_BLOCK(memory + STORED, 0);
    VALGRIND_MEMPOOL_FREE(memory, memory + POOLED);
}
