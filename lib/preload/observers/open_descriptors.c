#include "preload/observers/open_descriptors.h"

#include "os/files.h"
#include "os/memory.h"
#include "preload/life/observer.h"
#include "preload/report/entries.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <limits.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>

enum { DESCRIPTOR_LIMIT = 1 << 20 };

// Closing is not watched. The inode tells if the number has gone to another file unseen.
struct origin {
    uint64_t inode;
    uint32_t stack;
    uint32_t order; // 0 if nothing is known
    bool is_inherited;
};

static struct origin *origins; // by descriptor
static _Atomic uint32_t openings;

static uint64_t inode_of(long descriptor) {
    struct stat status = {0};
    SYSTEM_CALL(fstat, descriptor, &status);
    return status.st_ino;
}

static void note(long descriptor, struct origin origin) {
    origin.order = ++openings;
    if (origins != NULL && descriptor >= 0 && descriptor < DESCRIPTOR_LIMIT)
        origins[descriptor] = origin;
}

void descriptor_note_opening(long descriptor, const struct site *stack) {
    note(descriptor, (struct origin){.inode = inode_of(descriptor), .stack = stack->id});
}

static struct origin origin_of(int descriptor) {
    if (origins == NULL || descriptor >= DESCRIPTOR_LIMIT)
        return (struct origin){0};
    struct origin origin = origins[descriptor];
    return origin.inode == inode_of(descriptor) ? origin : (struct origin){0};
}

// Negative for "." and "..", and for the descriptor of the listing itself.
static int descriptor_named(int folder, const char *name) {
    uint64_t number = 0;
    return text_read_number(&name, 10, &number) && (int)number != folder ? (int)number : -1;
}

static void note_inherited(int folder, const char *name, void *unused) {
    (void)unused;
    int descriptor = descriptor_named(folder, name);
    if (descriptor >= 0)
        note(descriptor, (struct origin){.inode = inode_of(descriptor), .is_inherited = true});
}

static void record_descriptor(int folder, const char *name, void *unused) {
    (void)unused;
    static char path[PATH_MAX];
    int descriptor = descriptor_named(folder, name);
    long length = SYSTEM_CALL(readlinkat, folder, name, path, sizeof path);
    if (descriptor < 0 || length < 0)
        return;
    struct origin origin = origin_of(descriptor);
    record_stack(origin.stack);
    struct descriptor_entry *entry = record_begin(sizeof *entry + (size_t)length + 1);
    if (entry == NULL)
        return;
    entry->number = (uint32_t)descriptor;
    entry->is_inherited = origin.is_inherited;
    entry->stack = origin.stack;
    entry->order = origin.order;
    SYSTEM_CALL(getsockname, descriptor, entry->address, &(unsigned){sizeof entry->address});
    SYSTEM_CALL(getpeername, descriptor, entry->peer, &(unsigned){sizeof entry->peer});
    memcpy(entry->path, path, (size_t)length);
    record_finish(&entry->entry, ENTRY_DESCRIPTOR);
}

static bool start(void) {
    if (!process.options.list_descriptors)
        return false;
    origins = memory_map_internal(DESCRIPTOR_LIMIT * sizeof *origins);
    folder_each_name("/proc/self/fd", note_inherited, NULL);
    return true;
}

static void record_all(struct pause *pause, enum ending ending) {
    (void)pause;
    if (ending == ENDING_EXEC)
        return;
    system_lift_limit(RLIMIT_NOFILE); // one that leaks them may have none left for the listing
    if (!folder_each_name("/proc/thread-self/fd", record_descriptor, NULL))
        record_notice(NOTICE_WARNING, "its descriptors could not be listed: /proc is missing, or "
                                      "it has used up all that it may open");
}

OBSERVER(open_descriptors) = {.start = start, .ending = record_all};
