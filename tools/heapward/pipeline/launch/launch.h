// Starts a program under the library, waits for it, and reads what its processes recorded.
//
// The first launch_start() holds all signals (signals.h) and makes the command the parent of every
// orphan. Call signals_release() when no more is launched.
#pragma once

#include "pipeline/launch/run_folder.h"
#include "pipeline/records/process.h"

#include <sys/types.h>

struct launch_plan {
    char *const *arguments;           // the program first, and NULL last
    const GPtrArray *library_options; // the user's
    char *const *more_options;        // they follow the user's; NULL last; may be NULL
    // Descriptors for the program's standard input, output and error; NULL for the command's own.
    const int *streams;
    // In a process group of its own, out of the terminal's reach, and killed by launch_free().
    bool isolated;
    int64_t time_limit; // microseconds, or 0 for none; launch_wait() enforces it
    // Unless NULL, called with the folder of the records just before the program starts.
    void (*before_start)(const char *folder, void *context);
    void *context;
};

struct launch {
    pid_t id;
    char *path;      // of the program, as far as it was found
    int start_error; // the errno of exec if that failed, and the launch has then ended
    bool isolated;
    bool ended;
    bool timed_out;
    bool left_descendants;  // after launch_linger()
    bool shell_interrupted; // in the foreground: a SIGINT came that concerns the caller's shell too
    int wait_status;        // once it has ended
    int64_t started;        // in the microseconds of g_get_monotonic_time()
    int64_t deadline;
    struct run_folder folder;
};

// Complains and returns NULL if the fault is Heapward's. The program dies with the command.
struct launch *launch_start(const struct launch_plan *plan);

// Kills the program, with its process group if it is isolated, and waits for it.
void launch_stop(struct launch *launch);

// Stops it, and removes the records.
void launch_free(struct launch *launch);

// Reaps every child that has ended, and marks the launches among them.
void launch_reap(struct launch *const *launches, size_t count);

// Waits until it has ended, and kills it at its time limit. False if the user interrupts.
bool launch_wait(struct launch *launch);

// After the only launch has ended: waits up to `seconds` for what it left running. False if the
// user interrupts.
bool launch_linger(struct launch *launch, uint64_t seconds);

// The settled processes of a launch that has ended. There is at least one.
GPtrArray *launch_read(const struct launch *launch);

// As a shell would give it: the program's own, 128 + a signal, 126 or 127.
int launch_status(const struct launch *launch);
