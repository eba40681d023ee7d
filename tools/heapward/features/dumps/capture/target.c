#include "features/dumps/capture/target.h"

#include "format/dump_request.h"
#include "support/complain.h"
#include "support/proc.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { START_INTERVAL = 20000 }; // microseconds between looks for the program of a run

static GArray *threads_of(pid_t process) {
    g_autofree char *path = g_strdup_printf("/proc/%d/task", process);
    return proc_ids_in(path);
}

enum beacon { BEACON_FOUND, BEACON_MISSING, BEACON_HIDDEN, NO_MAPPINGS };

static enum beacon look_through_thread(pid_t process, pid_t thread) {
    g_autofree char *path = g_strdup_printf("/proc/%d/task/%d/maps", process, thread);
    FILE *maps = fopen(path, "re");
    if (maps == NULL)
        return errno == EACCES || errno == EPERM ? BEACON_HIDDEN : NO_MAPPINGS;
    enum beacon beacon = NO_MAPPINGS;
    char *line = NULL;
    for (size_t room = 0; beacon != BEACON_FOUND && getline(&line, &room, maps) > 0;)
        beacon = strstr(line, " /memfd:" DUMP_BEACON " ") != NULL ? BEACON_FOUND : BEACON_MISSING;
    free(line);
    fclose(maps);
    return beacon;
}

// Tries each thread, as the main thread's maps file is empty once that thread has exited.
static enum beacon look_for_beacon(pid_t process) {
    g_autoptr(GArray) threads = threads_of(process);
    enum beacon beacon = NO_MAPPINGS;
    for (unsigned index = 0; index < threads->len && beacon == NO_MAPPINGS; index++)
        beacon = look_through_thread(process, g_array_index(threads, pid_t, index));
    return beacon;
}

static char *link_of(const char *name, pid_t process) {
    g_autofree char *path = g_strdup_printf("/proc/%d/%s", process, name);
    return g_file_read_link(path, NULL);
}

static bool has_our_link(pid_t process, const char *name) {
    g_autofree char *theirs = link_of(name, process);
    g_autofree char *ours = link_of(name, getpid());
    return g_strcmp0(theirs, ours) == 0;
}

static bool is_command(pid_t process) {
    return has_our_link(process, "exe");
}

// Counts the checked children of a process, and stores one of them in `found`.
static unsigned find_checked_children(pid_t process, pid_t *found) {
    g_autoptr(GArray) all = proc_ids_in("/proc");
    unsigned count = 0;
    for (unsigned index = 0; index < all->len; index++) {
        pid_t child = g_array_index(all, pid_t, index);
        if (proc_parent(child) == process && look_for_beacon(child) == BEACON_FOUND) {
            *found = child;
            count++;
        }
    }
    return count;
}

// The only checked child of a `heapward run`, which may not have started it yet; or else the
// process itself.
static pid_t behind_command(pid_t process, uint64_t seconds) {
    int64_t deadline = g_get_monotonic_time() + (int64_t)seconds * G_USEC_PER_SEC;
    while (is_command(process) && g_get_monotonic_time() < deadline) {
        pid_t child = 0;
        unsigned count = find_checked_children(process, &child);
        if (count > 0)
            return count == 1 ? child : process;
        g_usleep(START_INTERVAL);
    }
    return process;
}

bool target_find(const char *id, uint64_t seconds, struct target *target) {
    uint64_t number = 0;
    if (!g_ascii_string_to_unsigned(id, 10, 1, INT32_MAX, &number, NULL))
        return complain("'%s' is no process id", id);
    g_autofree char *named = proc_read_status((pid_t)number);
    if (*named == '\0')
        return complain("there is no process %s", id);
    pid_t process = behind_command((pid_t)status_number(named, "Tgid", 10), seconds);
    g_autofree char *status = proc_read_status(process);
    g_autofree char *name = g_strchomp(proc_read(process, process, "comm"));
    const char *effective = strchr(status_field(status, "Uid"), '\t');
    *target = (struct target){
        process, (uid_t)g_ascii_strtoull(effective != NULL ? effective : "", NULL, 10)};
    if (geteuid() != 0 && geteuid() != target->user)
        return complain("process %d (%s) belongs to another user; only that user or root can ask",
                        process, name);
    switch (look_for_beacon(process)) {
    case BEACON_FOUND:
        return true;
    case BEACON_HIDDEN:
        return complain("process %d (%s) does not let this user see its memory", process, name);
    default:
        if (is_command(process))
            return complain(
                "process %d is heapward itself, and runs no checked program or several; "
                "give the id of the program",
                process);
        return complain("process %d (%s) is not running under Heapward, and was left alone; start "
                        "it with `heapward run` or LD_PRELOAD=libheapward.so, and with "
                        "--check-unjudged if it lies outside --project",
                        process, name);
    }
}

static bool has_signal(const char *status, const char *set) {
    return (status_number(status, set, 16) >> (DUMP_SIGNAL - 1) & 1) != 0;
}

static enum readiness readiness_of(pid_t process, pid_t thread) {
    g_autofree char *status = proc_read(process, thread, "status");
    char state = *status_field(status, "State");
    if (state == '\0' || state == 'Z' || state == 'X')
        return TARGET_GONE;
    if (state == 'T' || state == 't')
        return TARGET_STOPPED;
    return has_signal(status, "SigCgt") && !has_signal(status, "SigBlk") &&
                   !has_signal(status, "SigPnd")
               ? TARGET_READY
               : TARGET_UNREACHABLE;
}

enum readiness target_pick_thread(const struct target *target, unsigned turn, pid_t *thread) {
    // It may have executed another program since.
    if (look_for_beacon(target->id) == BEACON_MISSING)
        return TARGET_UNREACHABLE;
    g_autoptr(GArray) threads = threads_of(target->id);
    enum readiness best = TARGET_GONE;
    for (unsigned index = 0; index < threads->len && best != TARGET_READY; index++) {
        *thread = g_array_index(threads, pid_t, (index + turn) % threads->len);
        enum readiness readiness = readiness_of(target->id, *thread);
        best = MIN(best, readiness);
    }
    return best;
}

bool target_shares_network(const struct target *target) {
    g_autofree char *theirs = link_of("ns/net", target->id);
    return theirs == NULL || has_our_link(target->id, "ns/net");
}
