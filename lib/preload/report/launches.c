#include "preload/report/launches.h"

#include "format/environment.h"
#include "os/executables.h"
#include "os/files.h"
#include "os/system.h"
#include "preload/report/entries.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>

// A `heapward run` among our descendants answers for its own programs.
static bool is_for_our_run(char *const *environment) {
    const char *folder = environment_value(environment, RUN_FOLDER_VARIABLE);
    return record_is_collected() && (folder == NULL || strcmp(folder, process.run_folder) == 0);
}

static bool escapes_bare_preload(const char *path, char *const *environment) {
    return process.run_folder == NULL && !process_runs_natively() &&
           environment_value(environment, RUN_FOLDER_VARIABLE) == NULL &&
           executable_escapes_preload(path);
}

struct launch_entry *launch_note(const char *path, uint64_t time, int process_id,
                                 char *const *environment) {
    if (!is_for_our_run(environment) && !escapes_bare_preload(path, environment))
        return NULL;
    size_t size = strlen(path) + 1;
    struct launch_entry *entry = record_begin(sizeof *entry + size);
    if (entry == NULL)
        return NULL;
    // Only what comes after the record's start counts, and a bare preload has only just opened it.
    entry->time = record_is_collected() ? time : system_nanoseconds();
    entry->process = (uint32_t)process_id;
    memcpy(entry->path, path, size);
    record_finish(&entry->entry, ENTRY_LAUNCH);
    return entry;
}

// A file without a name leaves nothing behind. A file system that has none says so only after the
// permissions have been checked.
static bool can_create_files_in(const char *folder) {
    int descriptor = file_open(folder, O_TMPFILE | O_RDWR);
    file_close(descriptor);
    return descriptor != -ENOENT && descriptor != -ENOTDIR && descriptor != -EACCES &&
           descriptor != -EPERM && descriptor != -EROFS;
}

struct entry *launch_note_if_cut_off(const char *name, char *const *environment) {
    if (!is_for_our_run(environment) || can_create_files_in(process.run_folder))
        return NULL;
    char buffer[256];
    struct text text = TEXT_IN(buffer);
    text_format(&text,
                "it started %.*s, which cannot reach the run's folder (see TMPDIR), and so "
                "reports on its own standard error",
                120, name);
    return record_notice(NOTICE_INCOMPLETE, buffer);
}
