#include "preload/report/error_stream.h"

#include "base/text.h"
#include "os/files.h"
#include "os/system.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int error_stream_copy = -1;

static struct stat identity;
static char first_holder[40]; // a pipe has no name, but a forked child can ask its ancestor
static char path[PATH_MAX];

static bool is_same(int descriptor, const char *name) {
    struct stat status = {0};
    return identity.st_mode != 0 &&
           SYSTEM_CALL(newfstatat, descriptor, name, &status, AT_EMPTY_PATH) == 0 &&
           status.st_dev == identity.st_dev && status.st_ino == identity.st_ino;
}

void error_stream_remember(bool keep_copy) {
    if (SYSTEM_CALL(fstat, STDERR_FILENO, &identity) != 0 || !keep_copy)
        return;
    error_stream_copy = file_duplicate_high(STDERR_FILENO);
    struct text holder = TEXT_IN(first_holder);
    text_format(&holder, "/proc/%d/fd/%d", system_process_id(), error_stream_copy);
    file_read_link("/proc/self/fd/2", path, sizeof path);
}

bool error_stream_copy_is_intact(void) {
    return is_same(error_stream_copy, "");
}

void error_stream_drop_copy(void) {
    if (error_stream_copy_is_intact())
        file_close(error_stream_copy);
    error_stream_copy = -1;
}

static int open_if_same(const char *name) {
    if (!is_same(AT_FDCWD, name))
        return -ENOENT;
    // A pipe that has lost its reader must not make the process hang.
    int descriptor = file_open(name, O_WRONLY | O_APPEND | O_NONBLOCK);
    SYSTEM_CALL(fcntl, descriptor, F_SETFL, O_APPEND);
    return descriptor;
}

int error_stream_open(void) {
    const int held[] = {error_stream_copy, STDERR_FILENO};
    for (size_t index = 0; index < COUNT_OF(held); index++) {
        if (is_same(held[index], ""))
            return (int)SYSTEM_CALL(fcntl, held[index], F_DUPFD_CLOEXEC, 0);
    }
    int descriptor = open_if_same(path);
    return descriptor != -ENOENT ? descriptor : open_if_same(first_holder);
}

static long write_text(void *text) {
    int descriptor = error_stream_open();
    if (descriptor >= 0)
        file_write_all(descriptor, text, strlen(text));
    file_close(descriptor);
    return descriptor < 0 ? descriptor : 0;
}

void error_stream_write(const char *text) {
    // A closed pipe or a full file must not kill the program on our account.
    uint64_t signals = signal_bit(SIGPIPE) | signal_bit(SIGXFSZ);
    uint64_t mask = signals_change_mask(SIG_BLOCK, signals);
    uint64_t pending = 0;
    SYSTEM_CALL(rt_sigpending, &pending, sizeof pending);
    with_spare_descriptors(write_text, (void *)text);
    signals &= ~pending;
    SYSTEM_CALL(rt_sigtimedwait, &signals, NULL, &(struct timespec){0}, sizeof signals);
    signals_change_mask(SIG_SETMASK, mask);
}
