// Files, for a guest in a process whose descriptors all belong to the program.
#pragma once

#include "base/basics.h"

// Runs `work`, which opens and closes a few descriptors and returns 0 or a negated errno. If the
// process has none left, runs it again in a child that shares our memory, where "/proc/self" still
// shows the same mappings.
long with_spare_descriptors(long (*work)(void *), void *argument);

// A descriptor or a negated errno.
int file_open(const char *path, int flags);
void file_close(int descriptor);
bool file_write_all(int descriptor, const void *bytes, size_t length);

// Moves a descriptor's copy up, out of the way of the numbers that programs expect to get.
int file_duplicate_high(int descriptor);

// Reads the start of a small file as a string.
bool file_read(const char *path, char *buffer, size_t capacity);
bool file_read_link(const char *path, char *buffer, size_t capacity);

// Calls `visit` for each line until it returns false. Lines longer than the buffer are cut.
typedef bool line_visitor(char *line, void *context);
bool file_each_line(const char *path, char *buffer, size_t capacity, line_visitor *visit,
                    void *context);

// Calls `visit` for each name in a folder, with the folder's descriptor. False if it cannot be
// read.
typedef void name_visitor(int folder, const char *name, void *context);
bool folder_each_name(const char *path, name_visitor *visit, void *context);

// /proc/self is empty once the first thread has exited, but qemu-user imitates only that name.
bool own_executable(char *path, size_t capacity);
bool process_is_emulated(void);

bool process_is_traced(void);

// False only if /proc says that no seccomp filter is in force.
bool process_may_be_filtered(void);
