#include "case.h"

#include <errno.h>
#include <limits.h>
#include <printf.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

int __printf_chk(int, const char *, ...);
int __vprintf_chk(int, const char *, va_list);
int __wprintf_chk(int, const wchar_t *, ...);
int __vwprintf_chk(int, const wchar_t *, va_list);
int __fprintf_chk(FILE *, int, const char *, ...);
int __vfprintf_chk(FILE *, int, const char *, va_list);
int __fwprintf_chk(FILE *, int, const wchar_t *, ...);
int __vfwprintf_chk(FILE *, int, const wchar_t *, va_list);
int __dprintf_chk(int, int, const char *, ...);
int __vdprintf_chk(int, int, const char *, va_list);
int __asprintf_chk(char **, int, const char *, ...);
int __vasprintf_chk(char **, int, const char *, va_list);
int __sprintf_chk(char *, int, size_t, const char *, ...);
int __vsprintf_chk(char *, int, size_t, const char *, va_list);
int __snprintf_chk(char *, size_t, int, size_t, const char *, ...);
int __vsnprintf_chk(char *, size_t, int, size_t, const char *, va_list);
int __swprintf_chk(wchar_t *, size_t, int, size_t, const wchar_t *, ...);
int __vswprintf_chk(wchar_t *, size_t, int, size_t, const wchar_t *, va_list);

// A case whose call takes a va_list that holds `argument`.
#define LIST_CASE(role, element, as, argument, function, ...)                                      \
    static long NAMED(forward_, __LINE__)(__attribute__((unused)) element * block, ...) {          \
        va_list list;                                                                              \
        va_start(list, block);                                                                     \
        long result = as(function(__VA_ARGS__, list));                                             \
        va_end(list);                                                                              \
        return result;                                                                             \
    }                                                                                              \
    CASE(role, element, function, NAMED(forward_, __LINE__)(block, argument))
#define READS_LIST(element, as, ...) LIST_CASE("read", element, as, block, __VA_ARGS__)
#define WRITES_LIST(element, ...) LIST_CASE("write", element, NUMBER, text, __VA_ARGS__)

static char *made;
#define MADE(call) ((call), consume(made))

static int custom_calls;

static int print_mark(FILE *stream, const struct printf_info *info, const void *const *arguments) {
    (void)info, (void)arguments;
    custom_calls++;
    return fputc('!', stream) != EOF;
}

static int takes_pointer(const struct printf_info *info, size_t count, int *types, int *sizes) {
    (void)info, (void)sizes;
    if (count > 0)
        types[0] = PA_POINTER;
    return 1;
}

// In a child, as a conversion cannot be unregistered. Its status is how often it was formatted.
static long print_custom(const char *unterminated) {
    int status = 0;
    if (fork() == 0) {
        char *line = malloc(2);
        register_printf_specifier('S', print_mark, takes_pointer);
        snprintf(line, GENEROUS, "%S", (const wchar_t *)unterminated);
        sprintf(line, "%S", (const wchar_t *)unterminated);
        free(line);
        _exit(custom_calls);
    }
    wait(&status);
    return status;
}

static void *print_positions(void *text) {
    return (void *)(long)fprintf(output(), "%2$s %1$f", 1.5, (const char *)text);
}

static long print_on_small_stack(char *text) {
    pthread_attr_t attributes;
    pthread_t thread;
    void *result = NULL;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, PTHREAD_STACK_MIN);
    if (pthread_create(&thread, &attributes, print_positions, text) == 0)
        pthread_join(thread, &result);
    return (long)result;
}

READS(char, NUMBER, printf, "%s", block)
READS(char, NUMBER, __printf_chk, 1, "%s", block)
READS_LIST(char, NUMBER, vprintf, "%s")
READS_LIST(char, NUMBER, __vprintf_chk, 1, "%s")
READS(wchar_t, NUMBER, wprintf, L"%ls", block)
READS(wchar_t, NUMBER, __wprintf_chk, 1, L"%ls", block)
READS_LIST(wchar_t, NUMBER, vwprintf, L"%ls")
READS_LIST(wchar_t, NUMBER, __vwprintf_chk, 1, L"%ls")
READS(char, NUMBER, fprintf, output(), "%s", block)
READS(char, NUMBER, __fprintf_chk, output(), 1, "%s", block)
READS_LIST(char, NUMBER, vfprintf, output(), "%s")
READS_LIST(char, NUMBER, __vfprintf_chk, output(), 1, "%s")
READS(wchar_t, NUMBER, fwprintf, output(), L"%ls", block)
READS(wchar_t, NUMBER, __fwprintf_chk, output(), 1, L"%ls", block)
READS_LIST(wchar_t, NUMBER, vfwprintf, output(), L"%ls")
READS_LIST(wchar_t, NUMBER, __vfwprintf_chk, output(), 1, L"%ls")
READS(char, NUMBER, dprintf, sink(), "%s", block)
READS(char, NUMBER, __dprintf_chk, sink(), 1, "%s", block)
READS_LIST(char, NUMBER, vdprintf, sink(), "%s")
READS_LIST(char, NUMBER, __vdprintf_chk, sink(), 1, "%s")
READS(char, MADE, asprintf, &made, "%s", block)
READS(char, MADE, __asprintf_chk, &made, 1, "%s", block)
READS_LIST(char, MADE, vasprintf, &made, "%s")
READS_LIST(char, MADE, __vasprintf_chk, &made, 1, "%s")

READS(char, NUMBER, sprintf, outside, "%s", block)
WRITES(char, NUMBER, sprintf, block, "%s", text)
WRITES(char, NUMBER, __sprintf_chk, block, 1, capacity, "%s", text)
WRITES_LIST(char, vsprintf, block, "%s")
WRITES_LIST(char, __vsprintf_chk, block, 1, capacity, "%s")
READS(char, NUMBER, snprintf, outside, GENEROUS, "%s", block)
WRITES(char, NUMBER, snprintf, block, GENEROUS, "%s", text)
WRITES(char, NUMBER, __snprintf_chk, block, GENEROUS, 1, capacity, "%s", text)
WRITES_LIST(char, vsnprintf, block, GENEROUS, "%s")
WRITES_LIST(char, __vsnprintf_chk, block, GENEROUS, 1, capacity, "%s")
READS(wchar_t, NUMBER, swprintf, outside, GENEROUS, L"%ls", block)
WRITES(wchar_t, NUMBER, swprintf, block, GENEROUS, L"%ls", text)
WRITES(wchar_t, NUMBER, __swprintf_chk, block, GENEROUS, 1, capacity, L"%ls", text)
WRITES_LIST(wchar_t, vswprintf, block, GENEROUS, L"%ls")
WRITES_LIST(wchar_t, __vswprintf_chk, block, GENEROUS, 1, capacity, L"%ls")
WRITES(char, NUMBER, snprintf, block, COUNT, "%20d", 1)
WRITES(char, NUMBER, sprintf, block, "%7d", 1)

READS(char, NUMBER, fprintf, output(), block, 0)
READS(char, NUMBER, fprintf, output(), "%.8s", block)
READS(char, NUMBER, fprintf, output(), "%.*s", -1, block)
READS(char, NUMBER, fprintf, output(), "%*.*s", 3, COUNT, block)
READS(char, NUMBER, fprintf, output(), "%d %Lf %g %lld %s", 1, 2.0L, 3.0, 4LL, block)
READS(char, NUMBER, fprintf, output(), "%3$.*2$s %1$Lf", 1.0L, COUNT, block)
READS(char, NUMBER, fprintf, output(), "%% %m %s %s", (char *)NULL, block)
READS(wchar_t, NUMBER, fprintf, output(), "%S", block)
READS(wchar_t, NUMBER, fprintf, output(), "%.8ls", block)
READS(char, NUMBER, fwprintf, output(), L"%s", block)
WRITES(char, NUMBER, fprintf, output(), "ab%ln", (long *)block)

FINE(char, sprintf(outside, "%.8s %.*s %.0s", UNTERMINATED(block), 2, block, block + COUNT))
FINE(char, sprintf(outside, "%2$.*1$s", COUNT, UNTERMINATED(block)))
FINE(char, sprintf(outside, "%hhn%hn%n", block + 7, (short *)(block + 6), (int *)(block + 4)))
FINE(char, (block[3] = 0, sprintf(block, "%s%d", block, 1234)))
FINE(char, (errno = EDOM, snprintf(block, GENEROUS, "%.7m"), errno))
FINE(char, snprintf(block, GENEROUS, "a%lsb", L"\xd800"))
FINE(char, snprintf(block + COUNT, 0, "%s", text))
FINE(char, snprintf(NULL, 0, "%s", block))
FINE(char, print_custom(UNTERMINATED(block)))
FINE(char, print_on_small_stack(block))
FINE(wchar_t, sprintf((char *)outside, "%.8ls", UNTERMINATED(block)))
FINE(wchar_t, swprintf(block, GENEROUS, L"%s", "\xff"))
FINE(wchar_t, swprintf(block, COUNT, L"%20d", 1))
