// A field goes to the kernel as data, as an argument, in a structure and as an exit status.
// options: --exact
// expect: uninitialized count=6
#include "values.h"

#include <fcntl.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static struct pair *fresh(void) {
    free(root);
    return root = new_pair();
}

void run(void) {
    int nothing = open("/dev/null", O_WRONLY);
    sink = write(nothing, fresh(), sizeof(struct pair)); // <- at
    int local = fresh()->unset + 1;
    sink = write(nothing, &local, sizeof local); // <- at
    local = fresh()->unset + 1;
    sink = writev(nothing, &(struct iovec){&local, sizeof local}, 1); // <- at
    sink = lseek(nothing, fresh()->unset, SEEK_SET);                  // <- at

    struct timespec *pause = malloc(sizeof *pause);
    pause->tv_sec = 0;
    set_if_fixed(&pause->tv_nsec, sizeof pause->tv_nsec);
    nanosleep(pause, NULL); // <- at
    free(pause);

    if (fork() == 0)
        exit(fresh()->unset); // <- at
    wait(NULL);
}
