#include "preload/report/record_file.h"

#include "os/files.h"
#include "os/lock.h"
#include "os/memory.h"
#include "os/system.h"
#include "preload/report/mapped_file.h"
#include "preload/state/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>

// The file is made this long at once, as a hole: later the process may not be allowed to.
#define LONGEST_FILE GIB
#define FIRST_VIEW MIB
#define MEMORY_ONLY_SIZE (8 * MIB)
#define DRAFT_SUFFIX ".new"

enum { ARGUMENT_BYTES = 16384 };

// A larger view of the file leaves the earlier ones mapped.
struct view {
    struct record_header *header;
    size_t size;
};

enum home { HOME_RUN, HOME_USERS, HOME_TEMPORARY, HOME_MEMORY };

static struct lock opening;
static const struct view *_Atomic view;
static size_t file_size;
static char path[PATH_MAX];
static enum home home;
static uint32_t generation = 1;
static uint64_t started;

static void use_view(void *memory, size_t size) {
    struct view *fresh = memory_permanent(sizeof *fresh);
    if (fresh != NULL) {
        *fresh = (struct view){memory, size};
        view = fresh;
    }
}

static const struct record_header empty_header = {RECORD_MAGIC, RECORD_VERSION, 0,
                                                  sizeof empty_header};

static long map_file(int descriptor) {
    size_t size = mapped_file_allowed_size(LONGEST_FILE);
    if (size < page_size || !file_write_all(descriptor, &empty_header, sizeof empty_header) ||
        SYSTEM_CALL(ftruncate, descriptor, size) != 0)
        return -ENOSPC;
    void *memory = memory_map_internal(FIRST_VIEW);
    if (memory == NULL || mapped_file_attach(memory, FIRST_VIEW, descriptor) != 0)
        return -ENOMEM;
    file_size = size;
    use_view(memory, FIRST_VIEW);
    return 0;
}

static char *add_string(char *cursor, const char *string, struct process_entry *entry) {
    entry->string_count++;
    return mempcpy(cursor, string, strlen(string) + 1);
}

void record_selection(void) {
    struct selection_entry *entry =
        process.selection != SELECTION_NONE && view != NULL ? record_begin(sizeof *entry) : NULL;
    if (entry != NULL) {
        entry->selection = process.selection;
        record_finish(&entry->entry, ENTRY_SELECTION);
    }
}

static void describe_process(void) {
    static char executable[PATH_MAX];
    own_executable(executable, sizeof executable);
    size_t size = strlen(executable) + strlen(process.first_directory) + 2;
    size_t count = 0;
    for (; process.arguments[count] != NULL && size < ARGUMENT_BYTES; count++)
        size += strlen(process.arguments[count]) + 1;
    struct process_entry *entry = record_begin(sizeof *entry + size);
    if (entry == NULL)
        return;
    entry->started = started;
    entry->parent = (uint32_t)SYSTEM_CALL(getppid, 0);
    entry->forked = process.is_forked;
    entry->listed_leaks = process.options.leaks;
    char *cursor = add_string(entry->strings, executable, entry);
    cursor = add_string(cursor, process.first_directory, entry);
    for (size_t index = 0; index < count; index++)
        cursor = add_string(cursor, process.arguments[index], entry);
    record_finish(&entry->entry, ENTRY_PROCESS);
    record_selection();
}

static long create_file(void *name) {
    int descriptor = file_open(name, O_RDWR | O_CREAT | O_EXCL);
    long result = descriptor < 0 ? descriptor : map_file(descriptor);
    file_close(descriptor);
    return result;
}

// A child that is killed as it starts must leave no half-made record, which is never clean. Any
// other failure is to leave one.
static bool create_whole(const char *name) {
    static char buffer[PATH_MAX + sizeof DRAFT_SUFFIX];
    struct text draft = TEXT_IN(buffer);
    text_format(&draft, "%s" DRAFT_SUFFIX, name);
    long result = with_spare_descriptors(create_file, buffer);
    if (result == 0 && view != NULL)
        describe_process();
    if (SYSTEM_CALL(renameat, AT_FDCWD, buffer, AT_FDCWD, name) != 0 && result == 0)
        file_close(file_open(name, O_WRONLY | O_CREAT | O_EXCL));
    return result == 0;
}

static bool create_in(enum home kind, const char *folder) {
    static char buffer[PATH_MAX];
    struct text name = TEXT_IN(buffer);
    if (folder[0] != '/')
        text_format(&name, "%s/", process.first_directory);
    text_add(&name, folder);
    if (kind == HOME_TEMPORARY)
        text_format(&name, "/heapward-%d-%lx", process.id, scramble(started ^ (uintptr_t)&name));
    long made = kind != HOME_RUN ? SYSTEM_CALL(mkdirat, AT_FDCWD, buffer, 0700) : 0;
    if (kind == HOME_TEMPORARY && made != 0)
        return false;
    text_format(&name, "/%d-%lu" RECORD_SUFFIX, process.id, started);
    if (name.truncated || !create_whole(buffer))
        return false;
    memcpy(path, buffer, name.length + 1);
    home = kind;
    return true;
}

static void create_in_memory(void) {
    struct record_header *header = memory_map_internal(MEMORY_ONLY_SIZE);
    home = HOME_MEMORY;
    file_size = MEMORY_ONLY_SIZE;
    if (header != NULL) {
        *header = empty_header;
        use_view(header, MEMORY_ONLY_SIZE);
    }
    if (view != NULL)
        describe_process();
}

static bool create_where_wanted(void) {
    if (process.run_folder != NULL)
        return create_in(HOME_RUN, process.run_folder);
    return process.options.record != NULL && !process_runs_natively() &&
           create_in(HOME_USERS, process.options.record);
}

static bool create_temporary(void) {
    if (process_runs_natively()) // it has no final checks that would remove the file
        return false;
    return !process.is_secure && ((process.temporary_folder != NULL &&
                                   create_in(HOME_TEMPORARY, process.temporary_folder)) ||
                                  create_in(HOME_TEMPORARY, "/tmp"));
}

void record_open(void) {
    if (view != NULL)
        return;
    lock_acquire(&opening);
    if (view == NULL) {
        started = system_nanoseconds();
        if (!create_where_wanted() && !create_temporary())
            create_in_memory();
    }
    lock_release(&opening);
}

void record_open_for_child(void) {
    generation++;
    opening = (struct lock){LOCK_OPEN};
    started = system_nanoseconds();
    if (create_where_wanted())
        return;
    if (record_is_collected())
        describe_process();
    else
        view = NULL;
}

uint32_t record_generation(void) {
    return generation;
}

static bool widen_view(size_t needed) {
    size_t size = (size_t)4 << floor_log2(needed);
    void *memory = needed <= file_size ? memory_map_internal(size) : NULL;
    if (memory == NULL)
        return false;
    if (SYSTEM_CALL(mremap, view->header, 0, size, MREMAP_MAYMOVE | MREMAP_FIXED, memory) < 0) {
        memory_unmap_internal(memory, size);
        return false;
    }
    use_view(memory, size);
    return view->size >= needed;
}

void *record_begin(size_t size) {
    record_open();
    if (view == NULL)
        return NULL;
    struct record_header *header = view->header;
    if ((header->flags & RECORD_LOST_ENTRIES) != 0)
        return NULL;
    size = align_up(size, RECORD_ALIGNMENT);
    size_t end = __atomic_add_fetch(&header->length, size, __ATOMIC_RELAXED);
    const struct view *current = view;
    if (end > current->size && widen_view(end))
        current = view;
    struct entry *entry = (struct entry *)((char *)current->header + end - size);
    if (end > smaller(current->size, file_size) || !mapped_file_reserve((uintptr_t)entry, size)) {
        __atomic_fetch_or(&header->flags, RECORD_LOST_ENTRIES, __ATOMIC_RELAXED);
        __atomic_compare_exchange_n(&header->length, &end, end - size, false, __ATOMIC_RELAXED,
                                    __ATOMIC_RELAXED);
        return NULL;
    }
    *entry = (struct entry){.size = (uint32_t)size, .process = (uint32_t)process.id};
    return entry;
}

void record_finish(struct entry *entry, enum entry_type type) {
    __atomic_store_n(&entry->type, type, __ATOMIC_RELEASE);
}

const struct record_header *record_contents(void) {
    return view != NULL ? view->header : NULL;
}

const char *record_path(void) {
    return view != NULL && home != HOME_MEMORY ? path : NULL;
}

bool record_is_collected(void) {
    return view != NULL && home == HOME_RUN;
}

void record_remove_if_temporary(void) {
    if (view == NULL || home != HOME_TEMPORARY)
        return;
    SYSTEM_CALL(unlinkat, AT_FDCWD, path, 0);
    *strrchr(path, '/') = '\0';
    SYSTEM_CALL(unlinkat, AT_FDCWD, path, AT_REMOVEDIR);
    view = NULL;
    generation++;
}
