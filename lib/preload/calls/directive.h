// One directive of a printf format: %[position$][flags][width][.precision][length]conversion.
#pragma once

#include "base/basics.h"

// How an argument is passed.
enum argument_type {
    ARGUMENT_NONE,
    ARGUMENT_INT,
    ARGUMENT_LONG,
    ARGUMENT_POINTER,
    ARGUMENT_DOUBLE,
    ARGUMENT_LONG_DOUBLE,
};

struct argument_use {
    enum argument_type type;
    unsigned position; // from 1, or 0 for the next in turn
};

// In the order in which a directive takes them.
enum { USE_WIDTH, USE_PRECISION, USE_VALUE, USE_COUNT };

struct directive {
    struct argument_use uses[USE_COUNT];
    size_t precision;    // given in digits, or SIZE_MAX
    size_t target_width; // of what the value points to, or 0 if nothing is touched through it
    bool is_count;       // %n
};

struct format_cursor {
    const char *place;
    size_t width; // of the format's elements
};

enum directive_status { DIRECTIVE_READ, DIRECTIVE_NO_MORE, DIRECTIVE_UNKNOWN };

// Reads the next directive and moves past it.
enum directive_status directive_next(struct format_cursor *cursor, struct directive *directive);

// The program has given this letter a meaning of its own, so directives with it are unknown.
void directive_note_custom(uint32_t letter);
