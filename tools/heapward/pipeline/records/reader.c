#include "pipeline/records/reader.h"

#include "base/text.h"
#include "format/dump.h"
#include "support/complain.h"
#include "support/files.h"

#include <errno.h>
#include <fcntl.h>

static const char cut_short[] = "is truncated";
static const char damaged[] = "is damaged";

struct reading {
    FILE *stream;
    uint64_t left; // bytes, by the header
    GPtrArray *processes;
    GHashTable *by_id;
    struct process *first;
    const char *flaw;
};

static bool take(struct reading *reading, void *bytes, size_t length) {
    if (length > reading->left || fread(bytes, 1, length, reading->stream) != length) {
        reading->flaw = length > reading->left ? damaged : cut_short;
        return false;
    }
    reading->left -= length;
    return true;
}

static bool deliver(struct reading *reading, const struct entry *entry) {
    if (entry->type == ENTRY_PROCESS) {
        struct process *process = process_from_entry(reading->processes, entry);
        if (process != NULL)
            g_hash_table_insert(reading->by_id, &process->id, process);
        reading->first = reading->first != NULL ? reading->first : process;
        return process != NULL;
    }
    struct process *process = g_hash_table_lookup(reading->by_id, &entry->process);
    // The child of a vfork has no entries but its launch.
    if (process == NULL && entry->type == ENTRY_LAUNCH)
        process = reading->first;
    return process != NULL && process_add(process, entry);
}

// A writer that was killed leaves zeros at the end. Entries after such a gap cannot be found, so
// any other byte there makes the record damaged.
static void expect_only_zeros(struct reading *reading) {
    static const char zeros[4096];
    char bytes[sizeof zeros];
    while (reading->left > 0 && reading->flaw == NULL) {
        size_t length = smaller(reading->left, sizeof bytes);
        if (take(reading, bytes, length) && memcmp(bytes, zeros, length) != 0)
            reading->flaw = damaged;
    }
}

static bool read_entry(struct reading *reading) {
    struct entry header;
    if (!take(reading, &header, sizeof header))
        return false;
    if (header.size == 0 && header.type == ENTRY_UNFINISHED) {
        expect_only_zeros(reading);
        return false;
    }
    if (header.size < sizeof header || header.size > ENTRY_LIMIT ||
        header.size % RECORD_ALIGNMENT != 0) {
        reading->flaw = damaged;
        return false;
    }
    struct entry *entry = g_malloc(header.size);
    *entry = header;
    bool is_whole = take(reading, entry + 1, header.size - sizeof header);
    if (is_whole && header.type != ENTRY_UNFINISHED && !deliver(reading, entry))
        reading->flaw = damaged;
    g_free(entry);
    return is_whole;
}

// Returns what is wrong with the record, or NULL.
static const char *read_entries(FILE *stream, const struct record_header *header,
                                GPtrArray *processes) {
    if (header->length < sizeof *header)
        return damaged;
    g_autoptr(GHashTable) by_id = g_hash_table_new(g_int_hash, g_int_equal);
    struct reading reading = {.stream = stream,
                              .left = header->length - sizeof *header,
                              .processes = processes,
                              .by_id = by_id};
    for (bool more = true; more && reading.left > 0;)
        more = read_entry(&reading);
    if (header->flags & RECORD_LOST_ENTRIES)
        return "lost entries, as the disk was full or a file size limit was reached";
    return reading.flaw == NULL && reading.first == NULL ? "names no process" : reading.flaw;
}

// Marks the processes from index `first` on as incomplete. If there are none, adds a placeholder
// for the record's process.
static void mark_incomplete(GPtrArray *processes, unsigned first, const char *path,
                            const char *text) {
    const char *name = text_file_name(path);
    uint64_t id = 0;
    if (processes->len == first)
        process_invent(processes, text_read_number(&name, 10, &id) ? (uint32_t)id : 0, 0,
                       (uint64_t)g_get_monotonic_time() * 1000, "");
    for (unsigned index = first; index < processes->len; index++)
        process_add_notice(processes->pdata[index], NOTICE_INCOMPLETE, text);
}

char *record_read(FILE *stream, const char *name, GPtrArray *processes) {
    static const struct record_header blank;
    struct record_header header = blank;
    size_t length = fread(&header, 1, sizeof header, stream);
    unsigned first = processes->len;
    const char *flaw = NULL;
    if (ferror(stream))
        return g_strdup_printf("cannot read %s: %s", name, strerror(errno));
    if (memcmp(&header, &blank, sizeof header) == 0 && g_str_has_suffix(name, RECORD_SUFFIX))
        flaw = "is empty; the disk may have been full";
    else if (memcmp(header.magic, DUMP_MAGIC, sizeof header.magic) == 0)
        return g_strdup_printf("%s is a heap dump, not a record; `heapward inspect` reads it",
                               name);
    else if (length == 0 ||
             memcmp(header.magic, RECORD_MAGIC, smaller(length, sizeof header.magic)) != 0)
        return g_strdup_printf("%s is not a Heapward record", name);
    else if (length < sizeof header)
        flaw = cut_short;
    else if (header.version < OLDEST_RECORD_VERSION || header.version > RECORD_VERSION)
        return g_strdup_printf("%s is a record of version %u, and this heapward reads %d to %d",
                               name, header.version, OLDEST_RECORD_VERSION, RECORD_VERSION);
    else if (header.length > RECORD_LIMIT)
        return g_strdup_printf("%s is over the limit of %zu MiB for a record", name,
                               RECORD_LIMIT / MIB);
    else
        flaw = read_entries(stream, &header, processes);
    if (flaw != NULL) {
        g_autofree char *text = g_strdup_printf("its record %s %s", text_file_name(name), flaw);
        mark_incomplete(processes, first, name, text);
    }
    return NULL;
}

// `seen` holds the files that have been read.
static char *read_file(const char *path, int flags, GHashTable *seen, GPtrArray *processes) {
    struct stat status;
    int descriptor = open_regular(path, flags, &status);
    FILE *stream = descriptor >= 0 ? fdopen(descriptor, "r") : NULL;
    if (stream == NULL)
        return g_strdup_printf("cannot read %s: %s", path,
                               errno == EINVAL ? "it is not a regular file" : strerror(errno));
    bool is_new = g_hash_table_add(seen, g_strdup_printf("%lx:%lx", status.st_dev, status.st_ino));
    char *refusal = is_new ? record_read(stream, path, processes) : NULL;
    (void)fclose(stream);
    return refusal;
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

// NULL if the folder cannot be read.
static GPtrArray *list_records(const char *folder) {
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    if (listing == NULL)
        return NULL;
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const char *name = NULL; (name = g_dir_read_name(listing)) != NULL;) {
        if (g_str_has_suffix(name, RECORD_SUFFIX))
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
    }
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

static char *read_folder(const char *folder, GHashTable *seen, GPtrArray *processes) {
    g_autoptr(GPtrArray) paths = list_records(folder);
    if (paths == NULL)
        return g_strdup_printf("cannot read %s: %s", folder, strerror(errno));
    if (paths->len == 0)
        return g_strdup_printf("%s holds no records (*" RECORD_SUFFIX ")", folder);
    char *refusal = NULL;
    for (unsigned index = 0; refusal == NULL && index < paths->len; index++)
        refusal = read_file(paths->pdata[index], O_NOFOLLOW, seen, processes);
    return refusal;
}

bool records_read_paths(const GPtrArray *paths, GPtrArray *processes) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (unsigned index = 0; index < paths->len; index++) {
        const char *path = paths->pdata[index];
        g_autofree char *refusal = g_file_test(path, G_FILE_TEST_IS_DIR)
                                       ? read_folder(path, seen, processes)
                                       : read_file(path, 0, seen, processes);
        if (refusal != NULL)
            return complain("%s", refusal);
    }
    return true;
}

void records_read_run(const char *folder, GPtrArray *processes) {
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) paths = list_records(folder);
    if (paths == NULL)
        mark_incomplete(processes, processes->len, "", "the folder of the run's records is gone");
    for (unsigned index = 0; paths != NULL && index < paths->len; index++) {
        g_autofree char *refusal = read_file(paths->pdata[index], O_NOFOLLOW, seen, processes);
        if (refusal != NULL)
            mark_incomplete(processes, processes->len, paths->pdata[index], refusal);
    }
}

struct growing_record {
    char *path;
    uint64_t offset; // of the next entry
    struct reading reading;
};

struct growing_record *growing_record_new(const char *path) {
    struct growing_record record = {
        g_strdup(path),
        sizeof(struct record_header),
        {.processes = processes_new(), .by_id = g_hash_table_new(g_int_hash, g_int_equal)}};
    return g_memdup2(&record, sizeof record);
}

void growing_record_free(struct growing_record *record) {
    g_hash_table_unref(record->reading.by_id);
    g_ptr_array_unref(record->reading.processes);
    g_free(record->path);
    g_free(record);
}

const GPtrArray *growing_record_read(struct growing_record *record) {
    struct reading *reading = &record->reading;
    int descriptor = open_regular(record->path, O_NOFOLLOW, &(struct stat){0});
    reading->stream = descriptor >= 0 ? fdopen(descriptor, "r") : NULL;
    if (reading->stream == NULL)
        return reading->processes;
    struct record_header header;
    if (fread(&header, sizeof header, 1, reading->stream) == 1 && header.length <= RECORD_LIMIT &&
        header.length > record->offset &&
        fseeko(reading->stream, (off_t)record->offset, SEEK_SET) == 0) {
        reading->left = header.length - record->offset;
        while (reading->left > 0 && read_entry(reading))
            record->offset = header.length - reading->left;
    }
    (void)fclose(reading->stream);
    return reading->processes;
}
