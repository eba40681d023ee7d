// The lines of a text file that a person may have typed. A byte-order mark, UTF-16, UTF-32, and
// lines that end in CRLF, CR or nothing all read the same.
#pragma once

#include "base/basics.h"

#include <glib.h>

#define TEXT_FILE_LIMIT (64 * MIB)
#define LINE_LIMIT (64 * KIB)

struct lines {
    const char *name;
    unsigned number; // of the line that was returned last
    char *text;
    char *rest;
};

// Both complain and return false if the input is no text or is over a limit. Either way, `lines`
// must be cleared. The file may be a pipe.
bool lines_read(struct lines *lines, const char *path);
bool lines_from_bytes(struct lines *lines, const char *name, const void *bytes, size_t length);

void lines_clear(struct lines *lines);

// The next line that is not blank, trimmed, or NULL at the end. The caller may cut it up.
char *lines_next(struct lines *lines);

// Likewise, but skips comments, which start with #.
char *lines_next_content(struct lines *lines);

// As complain(), after the file's name and the line's number.
bool lines_complain(const struct lines *lines, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
