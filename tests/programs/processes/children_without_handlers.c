// Children of _Fork() and of a raw clone are checked too.
// expect: definite blocks=2 bytes=14
// memcheck: skip, as each process reports for itself
#include "harness.h"

#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

void run(void) {
    for (int is_raw = 0; is_raw <= 1; is_raw++) {
        if ((is_raw ? syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0) : _Fork()) == 0) {
            root = malloc(7); // <- allocated
            root = fixed ? root : NULL;
            _exit(0);
        }
        await_child(0);
    }
}
