// Builds and reads text without allocating, so that it is safe inside malloc and signal handlers.
#pragma once

#include "base/basics.h"

// Text in the caller's buffer. It always ends with a zero; what does not fit is dropped.
struct text {
    char *bytes;
    size_t capacity;
    size_t length;
    bool truncated;
};

struct text text_in(char *buffer, size_t capacity);
#define TEXT_IN(array) text_in(array, sizeof(array))

void text_add_bytes(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_add_number(struct text *text, uint64_t value, unsigned base);

// Understands %s, %.*s, %d, %u, %zu, %zx, %lu, %lx and %%.
void text_format(struct text *text, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Adds a file's name with %p as the process id and %% as a percent sign. Returns whether it had a
// %p.
bool text_add_pattern(struct text *text, const char *pattern, unsigned process_id);

// Reads digits at `*cursor` and moves past them. False if there are none, or on overflow.
bool text_read_number(const char **cursor, unsigned base, uint64_t *value);

// What follows `prefix` in `string`, or NULL if it does not start so.
const char *text_after(const char *string, const char *prefix);

// The last component of a path.
const char *text_file_name(const char *path);

// Site keys are made of it, and users keep those: its values must not change.
uint64_t text_hash(const char *string);
