// Pieces of text for people.
#pragma once

#include <glib.h>
#include <stdint.h>

// Adds bytes from outside, such as a name or a path, so that they cannot steer a terminal: control
// characters, invisible ones and bytes that are not UTF-8 become \xNN.
void add_escaped(GString *out, const char *bytes);

// A copy of `bytes` that is valid UTF-8: only the bytes that are not become \xNN.
char *valid_utf8(const char *bytes);

// Two digits a byte, to be freed.
char *hexadecimal(const uint8_t *bytes, size_t length);

struct phrase {
    char text[96];
};

// "1,024", "1 byte", "2 processes", "SIGKILL". They last until the end of the calling statement.
#define GROUPED(number) (grouped_phrase(number).text)
#define COUNTED(number, noun) (counted_phrase(number, noun).text)
#define SIGNAL_NAME(number) (signal_phrase(number).text)

struct phrase grouped_phrase(uint64_t number);
struct phrase counted_phrase(uint64_t number, const char *noun);
struct phrase signal_phrase(unsigned number);
