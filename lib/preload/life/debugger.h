// Stops at a finding in gdb, and shares memory with Heapward's gdb commands.
#pragma once

#include "format/record.h"
#include "os/cpu.h"
#include "os/lock.h"

#include <limits.h>

enum { DEBUGGER_REGISTERS = 32, DEBUGGER_VECTOR_WORDS = 64 };

enum stop_reason { STOP_NONE, STOP_AT_FINDING, STOP_AT_CRASH, STOP_AT_ENDING };

// The gdb commands need no debug information, as tools/gdb/heapward_gdb/library.py has this layout.
struct debugger_port {
    uint64_t reason;
    uint64_t finding_address;
    uint64_t stop_was_seen; // gdb sets it if it needs no signal to stop

    // The program's innermost frame, from gdb. See struct registers.
    uint64_t pc;
    uint64_t exact;
    uint64_t known;
    uint64_t registers[DEBUGGER_REGISTERS];
    uint64_t vectors[DEBUGGER_VECTOR_WORDS];

    char dump[PATH_MAX];    // from gdb: where to write it
    char command[PATH_MAX]; // for gdb: the path of `heapward`, or empty
};

_Static_assert((int)REGISTER_COUNT <= DEBUGGER_REGISTERS, "the port has room for all");

extern struct debugger_port heapward_debugger_port;

// Prints the report on the finding entry of that number, and stops in gdb, which is started if need
// be. Does nothing once the user has left gdb. False if gdb cannot be attached.
bool debugger_stop_at(const struct finding_entry *finding, size_t number);

// The gdb that was started for a finding passes SIGSEGV on, as most are Heapward's to handle. This
// stops it at one that is fatal.
void debugger_stop_at_crash(void);

// At the end of the process, has that gdb quit and waits for it. Otherwise it would still be using
// the terminal when the shell takes that back.
void debugger_dismiss(void);

// Whether the calling thread is stopped by one of the above, and at which finding, if any.
bool debugger_has_stopped_thread(void);
const struct finding_entry *debugger_finding(void);

void debugger_each_lock(lock_action *action);
