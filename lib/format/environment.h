// How the command and the library speak to each other, apart from records.
#pragma once

// A folder beside libheapward.so, which holds the build of the same name for --exact.
#define EXACT_FOLDER "heapward-exact"

// Options as a user types them; see options_next_word() for quoting.
#define OPTIONS_VARIABLE "HEAPWARD_OPTIONS"

// Set by `heapward run`: the absolute path of the folder in which every process creates its record.
// The library then prints nothing, starts no tool and leaves exit statuses alone. A process that
// cannot reach the folder reports its findings as under a bare preload.
#define RUN_FOLDER_VARIABLE "HEAPWARD_RUN_FOLDER"

// heapward-valgrind listens on a socket of this name in that folder. A process sends it the file
// name of its record, and waits until the connection is closed. By then all errors in the record
// have been printed.
#define LISTENER_NAME "listener"

// GLib before 2.76 cuts small blocks out of large ones, where their bugs cannot be seen, unless
// this variable says otherwise. A value that the user has given it stands.
#define SLICE_VARIABLE "G_SLICE"
#define SLICE_VALUE "always-malloc"

// Under a bare preload the library ends a process that has something to say by running
//     heapward report --preloaded RECORD
// in the process's first working directory, with its first standard error and with
// HEAPWARD_OPTIONS, which the command then reads as `run` would. The process exits with the
// command's status unless that is 0.
#define PRELOADED_ARGUMENT "--preloaded"

// Both end a summary with this, so that a clean run is not taken for more than it is.
#ifdef __x86_64__
#define DEFAULT_MODE_CAVEAT "only --exact checks every access"
#else
#define DEFAULT_MODE_CAVEAT "not every access is checked"
#endif

enum { EXIT_NOT_CHECKED = 125, EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };
