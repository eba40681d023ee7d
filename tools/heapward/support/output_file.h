// A file that the user asked for. It is written whole or not at all: a regular file is replaced by
// renaming, behind any symbolic links. Standard output (-), descriptors (/dev/stdout, /dev/fd/N),
// devices and FIFOs are written in place. In the name, %p is a process id and %% a percent sign.
#pragma once

#include <glib.h>
#include <stdbool.h>

struct output_file;

// Makes sure that the file can be written, before any work is done. Complains and returns NULL if
// not. An existing regular file is left as it is.
struct output_file *output_file_open(const char *name);

// A name for output_file_open() that stands for exactly this path: each % is doubled. To be freed.
char *output_name_for(const char *path);

// Drops what was begun and not committed.
void output_file_free(struct output_file *file);

// Whether an output of this name, which may be NULL, would go to standard output.
bool names_standard_output(const char *name);

bool output_file_is_terminal(const struct output_file *file);

// The regular file that an output of this name would replace, to be freed; NULL for a stream.
char *output_target(const char *name);

// Each of these complains and returns false on failure, after which the file can only be freed.
bool output_file_begin(struct output_file *file, unsigned process_id);
bool output_file_add(struct output_file *file, const void *bytes, size_t length);
bool output_file_commit(struct output_file *file);

// The three at once.
bool output_file_write(struct output_file *file, unsigned process_id, const GString *content);

// Instead writes in place, for a log that others may read while it grows. The first part for a
// process id replaces what the file held.
bool output_file_append(struct output_file *file, unsigned process_id, const GString *part,
                        bool is_first);
