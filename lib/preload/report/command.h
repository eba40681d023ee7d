// Starts other programs from inside the process: the heapward command, and the debugger.
#pragma once

#include "base/basics.h"

#include <limits.h>

// Finds the path of `heapward`, or leaves it empty.
bool command_locate(char path[PATH_MAX]);

// Under a bare preload, prints the report on the record so far. Returns the status that the process
// should exit with, or 0 for its own.
int command_report(void);

// Asks about this process's finding entry of that number, from 1, or with 0 about its leaks.
// Returns how many times, this one included, it may occur and stay out of the report.
uint64_t command_ask_how_often_hidden(size_t number);

// Prints the report on that finding entry alone. False if the command could not.
bool command_show_finding(size_t number);

// Starts gdb on this process, with Heapward's commands. Returns its id once it has attached, or -1.
// One caller at a time.
int command_attach_debugger(void);
