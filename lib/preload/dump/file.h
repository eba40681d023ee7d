// Dumps that go to a file, which appears whole or not at all. Only one pause at a time is here.
#pragma once

#include "preload/dump/snapshot.h"

// Returns 0 or an errno. %p in `pattern` is the process id.
int dump_to_file(const struct pause *pause, const char *pattern, enum dump_occasion occasion);

// Writes the file that --dump names, or tells the record why not.
void dump_as_configured(const struct pause *pause, enum dump_occasion occasion);

// At the start of a process that has --dump, and in each child of a fork.
void dump_file_start(bool forked);
