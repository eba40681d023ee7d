// Memory that is forbidden and then goes away can be used by its next owner.
// options: --exact
// expect: clean
// twin: none
#include "annotated.h"

#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

static void in_mappings(void) {
    char *page = closed_page();
    syscall(SYS_munmap, page, PAGE);
    touch_all(map_pages(PAGE), PAGE);

    page = closed_page();
    page = mmap(page, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    touch_all(page, PAGE);

    page = closed_page();
    mprotect(page, PAGE, PROT_READ | PROT_WRITE);
    touch_all(page, PAGE);

    page = closed_page();
    mremap(page, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_pages(PAGE));
    touch_all(map_pages(PAGE), PAGE);

    page = sbrk(PAGE);
    VALGRIND_MAKE_MEM_NOACCESS(page, PAGE);
    sbrk(-PAGE);
    touch_all(sbrk(PAGE), PAGE);
}

static void in_blocks(void) {
    for (size_t size = 100; size <= 1000000; size *= 100) {
        for (size_t total = 0; total < 3000000 && total < 300 * size; total += size) {
            char *block = memset(malloc(size), 1, size);
            VALGRIND_MAKE_MEM_NOACCESS(block + 1, size - 2);
            free(block);
        }
    }
}

static NOINLINE void use_frame(void) {
    char frame[500];
    touch_all(frame, sizeof frame);
    memset(frame, 0, sizeof frame);
    VALGRIND_MAKE_MEM_NOACCESS(frame, sizeof frame);
}

static void *in_frames(void *unused) {
    for (int round = 0; round < 2; round++)
        use_frame();
    return unused;
}

static void in_coroutine(bool is_registered) {
    enum { SIZE = 64 * 1024 };
    ucontext_t caller;
    ucontext_t coroutine;
    char *stack = malloc(SIZE);
    unsigned id = is_registered ? VALGRIND_STACK_REGISTER(stack, stack + SIZE) : 0;
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){.ss_sp = stack, .ss_size = SIZE};
    coroutine.uc_link = &caller;
    makecontext(&coroutine, (void (*)(void))in_frames, 0);
    swapcontext(&caller, &coroutine);
    if (is_registered)
        VALGRIND_STACK_DEREGISTER(id);
    free(stack);
}

void run(void) {
    in_mappings();
    in_blocks();
    in_frames(NULL);
    run_in_thread(in_frames, NULL);
    run_in_thread(in_frames, NULL);
    in_coroutine(true);
    in_coroutine(false);
}
