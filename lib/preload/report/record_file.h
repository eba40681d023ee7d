// The process's record: a file that stays mapped, so that it needs no descriptor and keeps what was
// written however the process ends. Appending takes no lock.
#pragma once

#include "format/record.h"

// Opens a record unless there is one: in the run's or the user's folder, else in a private
// temporary one, else in memory only.
void record_open(void);

// In the child of a fork. It goes on in its parent's file if it cannot create one.
void record_open_for_child(void);

// Changes with each new record, and is never 0.
uint32_t record_generation(void);

// A zeroed entry, which stays where it is. NULL if the disk is full, which the record then says.
void *record_begin(size_t size);

// Makes the entry count, or with ENTRY_UNFINISHED takes it back.
void record_finish(struct entry *entry, enum entry_type type);

// NULL before the record is opened.
const struct record_header *record_contents(void);

// NULL if it is in memory only.
const char *record_path(void);

// Whether `heapward run` will read it.
bool record_is_collected(void);

void record_remove_if_temporary(void);

// After process.selection has changed. A new record says it by itself.
void record_selection(void);
