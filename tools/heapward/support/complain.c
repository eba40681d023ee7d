#include "support/complain.h"

#include "support/files.h"
#include "support/words.h"

#include <unistd.h>

bool complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_autoptr(GString) line = g_string_new("heapward: ");
    add_escaped(line, message);
    g_string_append_c(line, '\n');
    write_all(STDERR_FILENO, line->str, line->len);
    return false;
}
