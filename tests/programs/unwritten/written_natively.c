// A thread that has left the translator writes unseen, and even the very bytes of the fill.
// options: --exact
// expect: clean
// twin: none
// warns: it uses the gs register
// memcheck: skip, as it is about the translator
#include "values.h"

#include <asm/prctl.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { SIZE = 64, FILL = 0xd3 };

static void *write_natively(void *block) {
    REQUIRE(syscall(SYS_arch_prctl, ARCH_SET_GS, 0) == 0);
    for (size_t index = 0; index < SIZE; index++)
        ((volatile unsigned char *)block)[index] = FILL;
    return NULL;
}

static char *written_block(void) {
    pthread_t thread;
    free(root);
    root = malloc(SIZE);
    REQUIRE(pthread_create(&thread, NULL, write_natively, root) == 0);
    pthread_join(thread, NULL);
    return root;
}

void run(void) {
    int null = open("/dev/null", O_WRONLY);
    REQUIRE(write(null, written_block(), SIZE) == SIZE);
    REQUIRE(memchr(written_block(), 0, SIZE) == NULL);
    REQUIRE(*(volatile char *)written_block() == (char)FILL);
    close(null);
}
