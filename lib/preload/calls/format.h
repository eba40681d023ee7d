// Finds the memory that a printf format makes glibc touch. It calls nothing, and prints nothing.
#pragma once

#include "base/basics.h"

#include <stdarg.h>

// The argument of a %s, %ls or %n. It may be NULL.
struct format_pointer {
    const void *address;
    bool is_count;    // %n
    size_t width;     // of an element of the string, or of the count
    size_t precision; // SIZE_MAX if there is none
};

typedef void format_visitor(const struct format_pointer *pointer, void *context);

// Visits them in the format's order, and leaves `arguments` as it is. `width` is the size of the
// format's elements. Rather than guess an argument's type it stops, and returns false.
bool format_each_pointer(const void *format, size_t width, va_list arguments, format_visitor *visit,
                         void *context);
