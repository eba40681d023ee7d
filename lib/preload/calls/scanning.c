// The scanf family: the format, and the string or stream that it reads. Each function has a form
// for each C standard that changed it.
#include "preload/calls/checked.h"
#include "preload/calls/measure.h"
#include "preload/calls/stream_buffers.h"

#include <stdarg.h>

// glibc measures the whole string first, however little of it the format needs.
static NOINLINE void check_scan(const char *name, const void *text, const FILE *stream,
                                const void *format, size_t width) {
    struct check call = {.name = name};
    check_string(&call, text, NO_LIMIT, width);
    check_string(&call, format, NO_LIMIT, width);
    check_stream(&call, stream);
}

#define SCAN(export, name, list_name, text, stream, parameters, arguments)                         \
    static int scan_by_##list_name(const char *called, LIST parameters, va_list list) {            \
        typedef int scanner(LIST parameters, va_list);                                             \
        check_scan(called, text, stream, format, sizeof *format);                                  \
        return NEXT_ON_FIRST_USE(scanner, #list_name)(LIST arguments, list);                       \
    }                                                                                              \
    export(int, list_name, (LIST parameters, va_list list)) {                                      \
        return scan_by_##list_name(#list_name, LIST arguments, list);                              \
    }                                                                                              \
    export(int, name, (LIST parameters, ...)) {                                                    \
        va_list list;                                                                              \
        va_start(list, format);                                                                    \
        int result = scan_by_##list_name(#name, LIST arguments, list);                             \
        va_end(list);                                                                              \
        return result;                                                                             \
    }

#define IN_EACH_STANDARD(name, ...)                                                                \
    SCAN(DEFINE_EXPORT, name, v##name, __VA_ARGS__)                                                \
    SCAN(DEFINE_EXPORT, __isoc99_##name, __isoc99_v##name, __VA_ARGS__)                            \
    SCAN(SINCE_2_38, __isoc23_##name, __isoc23_v##name, __VA_ARGS__)

#define FAMILY(element, of_input, of_stream, of_string)                                            \
    IN_EACH_STANDARD(of_input, NULL, stdin, (const element *format), (format))                     \
    IN_EACH_STANDARD(of_stream, NULL, from, (FILE * from, const element *format), (from, format))  \
    IN_EACH_STANDARD(of_string, from, NULL, (const element *from, const element *format),          \
                     (from, format))

FAMILY(char, scanf, fscanf, sscanf)
FAMILY(wchar_t, wscanf, fwscanf, swscanf)
