// Faults reach the program's handler, and can be mended, while a value is followed.
// options: --exact
// expect: clean
// twin: none
// memcheck: skip, it reports the protected page
#include "values.h"

#include <setjmp.h>
#include <signal.h>
#include <sys/mman.h>

static sigjmp_buf escape;
static struct padded *page;
static volatile int zero;

static void jump(int number) {
    siglongjmp(escape, number);
}

static void unprotect(int number) {
    (void)number;
    mprotect(page, sizeof *page, PROT_READ | PROT_WRITE);
}

static void divide(void) {
    sink = sink / zero;
}

static void store(void) {
    page->letter = 1;
}

static void trap(void) {
    __builtin_trap();
}

static void expect_signal(int number, void (*cause)(void)) {
    struct padded local;
    signal(number, jump);
    if (sigsetjmp(escape, 1) != 0)
        return;
    start_following(&local);
    cause();
    REQUIRE(false);
}

void run(void) {
    page = mmap(NULL, sizeof *page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    expect_signal(SIGFPE, divide);
    expect_signal(SIGILL, trap);
    expect_signal(SIGSEGV, store);

    struct padded local;
    signal(SIGSEGV, unprotect);
    start_following(&local);
    assign(page, &local);
    REQUIRE(page->letter == 'a' && page->number == 4);
}
