// Reads records, which are untrusted input, into processes.
//
// A record that is cut short, damaged or empty yields what it has, and its processes get a
// NOTICE_INCOMPLETE that says so. What is no record of a known version is refused.
#pragma once

#include "pipeline/records/process.h"

#include <stdio.h>

#define RECORD_LIMIT (1 * GIB)
#define ENTRY_LIMIT (16 * MIB)

// Adds the processes of one record. Returns NULL, or the reason for refusing it, to be freed.
char *record_read(FILE *stream, const char *name, GPtrArray *processes);

// Reads the files and folders that a user named, each file once. In a folder, the records are the
// files that end in RECORD_SUFFIX. Complains and returns false if one is refused or a folder has
// none.
bool records_read_paths(const GPtrArray *paths, GPtrArray *processes);

// Reads the folder of a run. A refused file does not stop that: it becomes an incomplete process.
void records_read_run(const char *folder, GPtrArray *processes);

// A record that its process is still writing. What is wrong with it is passed over.
struct growing_record;
struct growing_record *growing_record_new(const char *path);
void growing_record_free(struct growing_record *record);

// Reads the entries that have been added since the last call. Returns the record's processes.
const GPtrArray *growing_record_read(struct growing_record *record);
