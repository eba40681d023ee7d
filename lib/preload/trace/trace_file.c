#include "preload/trace/trace_file.h"

#include "base/text.h"
#include "os/files.h"
#include "os/memory.h"
#include "os/system.h"
#include "preload/report/entries.h"
#include "preload/report/mapped_file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#define WINDOW GRANULE
// The file is kept this far ahead, as a hole: later the process may not be allowed to lengthen it.
#define HEADROOM (256 * MIB)

// The header's view, then two places that the window takes in turn.
static uint8_t *views;

struct creation {
    struct trace_file *file;
    const struct trace_header *header;
};

static long map_file(struct trace_file *file, const struct trace_header *header, int descriptor) {
    struct stat status = {0};
    SYSTEM_CALL(fstat, descriptor, &status);
    file->device = status.st_dev;
    file->inode = status.st_ino;
    file->size = mapped_file_allowed_size(HEADROOM);
    if (file->size < sizeof *header)
        return -EFBIG;
    if (!file_write_all(descriptor, header, sizeof *header))
        return -ENOSPC;
    long result = SYSTEM_CALL(ftruncate, descriptor, file->size);
    for (size_t view = 0; view < 2 && result == 0; view++)
        result = mapped_file_attach(views + view * WINDOW, WINDOW, descriptor);
    return result;
}

static long create(void *argument) {
    const struct creation *creation = argument;
    const char *path = creation->file->path;
    long result = SYSTEM_CALL(unlinkat, AT_FDCWD, path, 0);
    if (result != 0 && result != -ENOENT)
        return result;
    int descriptor =
        (int)SYSTEM_CALL(openat, AT_FDCWD, path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    result = descriptor < 0 ? descriptor : map_file(creation->file, creation->header, descriptor);
    file_close(descriptor);
    return result;
}

long trace_file_create(struct trace_file *file, const struct trace_header *header) {
    if (views == NULL && (views = memory_map_internal(3 * WINDOW)) == NULL)
        return -ENOMEM;
    long result = with_spare_descriptors(create, &(struct creation){file, header});
    if (result != 0)
        return result;
    file->header = (struct trace_header *)views;
    file->window = views + WINDOW;
    file->origin = (uintptr_t)file->window;
    file->claimed = file->cursor = file->window + sizeof *header;
    return 0;
}

static uint64_t position_of(const struct trace_file *file, const uint8_t *place) {
    return (uintptr_t)place - file->origin;
}

// By its name, so only if that still leads to it.
static void resize(struct trace_file *file, uint64_t size) {
    struct stat status = {0};
    SYSTEM_CALL(newfstatat, AT_FDCWD, file->path, &status, 0);
    if (status.st_dev == file->device && status.st_ino == file->inode &&
        SYSTEM_CALL(truncate, file->path, size) == 0)
        file->size = size;
}

static bool slide(struct trace_file *file) {
    uint8_t *next = file->window == views + WINDOW ? views + 2 * WINDOW : views + WINDOW;
    uintptr_t page = align_down((uintptr_t)file->cursor, page_size);
    if (SYSTEM_CALL(mremap, page, 0, WINDOW, MREMAP_MAYMOVE | MREMAP_FIXED, next) < 0)
        return false;
    uintptr_t shift = (uintptr_t)next - page;
    file->window = next;
    file->origin += shift;
    file->cursor = (uint8_t *)((uintptr_t)file->cursor + shift);
    file->claimed = (uint8_t *)((uintptr_t)file->claimed + shift);
    // Where this works it claims the whole window, and saves a fault for each page.
    if (position_of(file, next + WINDOW) <= file->size &&
        SYSTEM_CALL(madvise, next, WINDOW, MADV_POPULATE_WRITE) == 0)
        file->claimed = next + WINDOW - page_size;
    return true;
}

// Returns NULL, or why it cannot.
static const char *claim(struct trace_file *file, size_t size) {
    if (file->cursor + size >= file->window + WINDOW - page_size && !slide(file))
        return "no more of it can be mapped";
    uint8_t *end = (uint8_t *)align_up((uintptr_t)file->cursor + size, page_size);
    uint64_t length = position_of(file, end);
    if (length + HEADROOM / 2 > file->size)
        resize(file, larger(mapped_file_allowed_size(length + HEADROOM), file->header->length));
    if (length > file->size)
        return "the file cannot be made longer";
    if (end <= file->claimed)
        return NULL;
    if (!mapped_file_claim((uintptr_t)file->claimed, (size_t)(end - file->claimed)))
        return "the disk is full";
    file->claimed = end;
    return NULL;
}

bool trace_file_make_room(struct trace_file *file, size_t size) {
    if (file->cursor == NULL)
        return false;
    file->header->ending = TRACE_UNFINISHED;
    const char *failure = claim(file, size);
    if (failure == NULL)
        return true;
    trace_file_finish(file, TRACE_NO_ROOM);
    file->claimed = file->cursor = NULL;
    static char buffer[PATH_MAX + 100];
    struct text notice = TEXT_IN(buffer);
    text_format(&notice, "the trace %s stops early: %s", file->path, failure);
    record_notice(NOTICE_WARNING, buffer);
    return false;
}

void trace_file_finish(struct trace_file *file, enum trace_ending ending) {
    if (file->cursor == NULL)
        return;
    file->header->checksum = file->checksum;
    __atomic_store_n(&file->header->ending, ending, __ATOMIC_RELEASE);
    file->claimed = file->cursor;
    resize(file, file->header->length);
}
