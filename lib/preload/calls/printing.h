// What all of the printf family checks: the format, and the memory that its arguments name.
#pragma once

#include "preload/calls/checked.h"

#include <stdarg.h>

struct printing {
    struct check call;
    size_t width;             // of the format's elements
    struct range destination; // its room, if it is in the heap
    bool reads_destination;
    bool is_understood; // false if some conversion is unknown, and may have effects of its own
};

void check_printing(struct printing *printing, const void *format, va_list arguments);

// Defines a function with `...` and its twin with a va_list. `print` does the work of both,
// and is given the name that the program called.
#define BOTH_FORMS(name, list_name, print, parameters, arguments)                                  \
    EXPORT int list_name(LIST parameters, va_list list) {                                          \
        return print(#list_name, LIST arguments, list);                                            \
    }                                                                                              \
    EXPORT int name(LIST parameters, ...) {                                                        \
        va_list list;                                                                              \
        va_start(list, format);                                                                    \
        int result = print(#name, LIST arguments, list);                                           \
        va_end(list);                                                                              \
        return result;                                                                             \
    }
