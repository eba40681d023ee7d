// Starts other programs from inside the process: the heapward command, and the debugger.
#pragma once

#include "base/basics.h"

// Under a bare preload, prints the report on the record so far. Returns the status that the process
// should exit with, or 0 for its own.
int command_report(void);

// Starts gdb on this process unless it is being debugged, and waits for it to attach.
bool command_attach_debugger(void);
