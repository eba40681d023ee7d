#include "os/files.h"

#include "os/system.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>

enum { SPARE_DESCRIPTORS = 3, HIGH_DESCRIPTOR = 1000 };

struct child_job {
    long (*work)(void *);
    void *argument;
    long result;
};

static int run_job(void *argument) {
    struct child_job *job = argument;
    // The parent may be working on the signal stack, which we have inherited.
    SYSTEM_CALL(sigaltstack, &(stack_t){.ss_flags = SS_DISABLE}, NULL);
    signals_change_mask(SIG_UNBLOCK, signal_bit(SIGSEGV) | signal_bit(SIGBUS)); // for careful loads
    system_lift_limit(RLIMIT_NOFILE);
    for (int descriptor = 0; descriptor < SPARE_DESCRIPTORS; descriptor++)
        file_close(descriptor);
    job->result = job->work(job->argument);
    return 0;
}

long with_spare_descriptors(long (*work)(void *), void *argument) {
    struct child_job job = {work, argument, work(argument)};
    if (job.result == -EMFILE)
        system_wait_for(system_start_child(run_job, &job));
    return job.result;
}

int file_open(const char *path, int flags) {
    return (int)SYSTEM_CALL(openat, AT_FDCWD, path, flags | O_CLOEXEC | O_NOCTTY, 0600);
}

void file_close(int descriptor) {
    if (descriptor >= 0)
        SYSTEM_CALL(close, descriptor);
}

bool file_write_all(int descriptor, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        long written = SYSTEM_CALL(write, descriptor, (const char *)bytes + done, length - done);
        if (written <= 0 && written != -EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

int file_duplicate_high(int descriptor) {
    long copy = -EINVAL;
    for (int lowest = HIGH_DESCRIPTOR; copy < 0 && lowest > 10; lowest /= 2)
        copy = SYSTEM_CALL(fcntl, descriptor, F_DUPFD_CLOEXEC, lowest);
    return (int)copy;
}

struct reading {
    const char *path;
    char *buffer;
    size_t capacity;
    line_visitor *visit;
    void *context;
};

static long read_start(void *argument) {
    const struct reading *reading = argument;
    int descriptor = file_open(reading->path, O_RDONLY);
    if (descriptor < 0)
        return descriptor;
    long length = SYSTEM_CALL(read, descriptor, reading->buffer, reading->capacity - 1);
    reading->buffer[length > 0 ? length : 0] = '\0';
    file_close(descriptor);
    return length < 0 ? length : 0;
}

bool file_read(const char *path, char *buffer, size_t capacity) {
    buffer[0] = '\0';
    return with_spare_descriptors(read_start, &(struct reading){path, buffer, capacity, 0, 0}) == 0;
}

bool file_read_link(const char *path, char *buffer, size_t capacity) {
    long length = SYSTEM_CALL(readlinkat, AT_FDCWD, path, buffer, capacity - 1);
    buffer[length > 0 ? length : 0] = '\0';
    return length > 0;
}

static long visit_lines(int descriptor, const struct reading *reading) {
    char *buffer = reading->buffer;
    size_t held = 0;
    bool in_cut_line = false;
    for (;;) {
        long length = SYSTEM_CALL(read, descriptor, buffer + held, reading->capacity - 1 - held);
        if (length <= 0)
            return length;
        held += (size_t)length;
        char *line = buffer;
        for (char *end; (end = memchr(line, '\n', (size_t)(buffer + held - line))) != NULL;) {
            *end = '\0';
            if (!in_cut_line && !reading->visit(line, reading->context))
                return 0;
            in_cut_line = false;
            line = end + 1;
        }
        held -= (size_t)(line - buffer);
        memmove(buffer, line, held);
        if (held == reading->capacity - 1) {
            buffer[held] = '\0';
            if (!in_cut_line && !reading->visit(buffer, reading->context))
                return 0;
            in_cut_line = true;
            held = 0;
        }
    }
}

static long read_lines(void *argument) {
    const struct reading *reading = argument;
    int descriptor = file_open(reading->path, O_RDONLY);
    long result = descriptor < 0 ? descriptor : visit_lines(descriptor, reading);
    file_close(descriptor);
    return result;
}

bool file_each_line(const char *path, char *buffer, size_t capacity, line_visitor *visit,
                    void *context) {
    struct reading reading = {path, NULL, capacity, visit, context};
    reading.buffer = buffer;
    return with_spare_descriptors(read_lines, &reading) == 0;
}

struct listing {
    const char *path;
    name_visitor *visit;
    void *context;
};

static long list_names(void *argument) {
    const struct listing *listing = argument;
    _Alignas(struct dirent64) char buffer[512] = "";
    int folder = file_open(listing->path, O_RDONLY | O_DIRECTORY);
    if (folder < 0)
        return folder;
    long length = 0;
    while ((length = SYSTEM_CALL(getdents64, folder, buffer, sizeof buffer)) > 0) {
        for (long offset = 0; offset < length;) {
            const struct dirent64 *entry = (const void *)(buffer + offset);
            listing->visit(folder, entry->d_name, listing->context);
            offset += entry->d_reclen;
        }
    }
    file_close(folder);
    return length;
}

bool folder_each_name(const char *path, name_visitor *visit, void *context) {
    return with_spare_descriptors(list_names, &(struct listing){path, visit, context}) == 0;
}

bool own_executable(char *path, size_t capacity) {
    return file_read_link("/proc/self/exe", path, capacity) ||
           file_read_link("/proc/thread-self/exe", path, capacity);
}

bool process_is_emulated(void) {
    static _Atomic enum { UNKNOWN, REAL, EMULATED } answer;
    char shown[128] = "";
    char real[128] = "";
    if (answer == UNKNOWN &&
        SYSTEM_CALL(readlinkat, AT_FDCWD, "/proc/self/exe", shown, sizeof shown) > 0 &&
        SYSTEM_CALL(readlinkat, AT_FDCWD, "/proc/thread-self/exe", real, sizeof real) > 0)
        answer = memcmp(shown, real, sizeof shown) != 0 ? EMULATED : REAL;
    return answer == EMULATED;
}

bool process_is_traced(void) {
    static const char field[] = "\nTracerPid:\t";
    char status[512];
    file_read("/proc/thread-self/status", status, sizeof status);
    const char *found = strstr(status, field);
    return found != NULL && found[sizeof field - 1] != '0';
}

static bool note_if_unfiltered(char *line, void *context) {
    bool *is_unfiltered = context;
    *is_unfiltered = strcmp(line, "Seccomp:\t0") == 0;
    return !*is_unfiltered;
}

bool process_may_be_filtered(void) {
    char buffer[KIB];
    bool is_unfiltered = false;
    file_each_line("/proc/thread-self/status", buffer, sizeof buffer, note_if_unfiltered,
                   &is_unfiltered);
    return !is_unfiltered;
}
