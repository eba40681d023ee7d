// The format parser against glibc, on random formats.
#include "preload/calls/format.h"
#include "preload/calls/directive.h"

#include <printf.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include <cmocka.h>

enum { ROUNDS = 20000, MOST_DIRECTIVES = 5, MOST_ARGUMENTS = 3 * MOST_DIRECTIVES, TEXT = 200 };

static unsigned short seed[3] = {1, 2, 3};

static size_t below(size_t limit) {
    return (size_t)nrand48(seed) % limit;
}

#define ANY(...) (((const char *[]){__VA_ARGS__})[below(COUNT_OF(((const char *[]){__VA_ARGS__})))])

static const char *any_conversion(void) {
    return ANY("d", "hhi", "hu", "lx", "llo", "zu", "jd", "tX", "c", "lc", "C", "p", "f", "le",
               "Lg", "LA", "s", "s", "hs", "ls", "S", "n", "hhn", "hn", "ln", "lln");
}

// `position` counts the arguments that are named, or is NULL.
static char *add_position(char *end, unsigned *position) {
    return position != NULL ? end + sprintf(end, "%u$", ++*position) : end;
}

static char *add_amount(char *end, unsigned *position) {
    return below(3) == 0 ? add_position(stpcpy(end, "*"), position)
                         : stpcpy(end, ANY("", "3", "12"));
}

static void invent_format(char *end, unsigned *position) {
    for (size_t count = 1 + below(MOST_DIRECTIVES); count > 0; count--) {
        end = stpcpy(end, ANY("%", "text %", "%%%", "%m%", "1$s%"));
        end = stpcpy(add_position(end, position), ANY("", "-", "0", "+ ", "#'", "I"));
        end = add_amount(end, position);
        if (below(2) == 0)
            end = add_amount(stpcpy(end, "."), position);
        end = stpcpy(end, any_conversion());
    }
}

// `type` is in the terms of parse_printf_format().
static bool is_followed(int type) {
    return (type & PA_FLAG_PTR) != 0 || type == PA_STRING || type == PA_WSTRING;
}

static enum argument_type passed_as(int type) {
    if (is_followed(type) || type == PA_POINTER)
        return ARGUMENT_POINTER;
    if ((type & ~PA_FLAG_MASK) == PA_DOUBLE)
        return (type & PA_FLAG_LONG_DOUBLE) != 0 ? ARGUMENT_LONG_DOUBLE : ARGUMENT_DOUBLE;
    return (type & (PA_FLAG_LONG | PA_FLAG_LONG_LONG)) != 0 ? ARGUMENT_LONG : ARGUMENT_INT;
}

static void assert_types(struct format_cursor cursor, const int *types, size_t count) {
    size_t taken = 0;
    struct directive directive;
    while (directive_next(&cursor, &directive) == DIRECTIVE_READ) {
        for (size_t index = 0; index < USE_COUNT; index++) {
            struct argument_use use = directive.uses[index];
            if (use.type == ARGUMENT_NONE)
                continue;
            int type = types[use.position != 0 ? use.position - 1 : taken];
            assert_int_equal(use.type, passed_as(type));
            assert_int_equal(index == USE_VALUE && directive.target_width != 0, is_followed(type));
            taken++;
        }
    }
    assert_int_equal(taken, count);
}

static void takes_the_arguments_that_glibc_takes(void **state) {
    (void)state;
    for (size_t round = 0; round < ROUNDS; round++) {
        char format[TEXT];
        wchar_t wide[TEXT];
        int types[MOST_ARGUMENTS];
        invent_format(format, round % 2 == 0 ? &(unsigned){0} : NULL);
        mbstowcs(wide, format, TEXT);
        size_t count = parse_printf_format(format, MOST_ARGUMENTS, types);
        assert_types((struct format_cursor){format, 1}, types, count);
        assert_types((struct format_cursor){(const char *)wide, sizeof *wide}, types, count);
    }
}

struct visits {
    size_t count;
    struct format_pointer last;
};

static void note(const struct format_pointer *pointer, void *context) {
    struct visits *visits = context;
    visits->count++;
    visits->last = *pointer;
}

static bool walk(struct visits *visits, const char *format, ...) {
    va_list list;
    va_start(list, format);
    *visits = (struct visits){0};
    bool is_understood = format_each_pointer(format, 1, list, note, visits);
    va_end(list);
    return is_understood;
}

// Enough arguments of each class that the string comes from the stack.
#define MIXED 1, 2.0, 3.0L, 4L, 5, 6, 7, 8.0L

static void finds_as_much_of_a_string_as_glibc_prints(void **state) {
    static const char text[] = "0123456789";
    (void)state;
    for (size_t round = 0; round < ROUNDS; round++) {
        char format[TEXT];
        char printed[TEXT];
        struct visits visits;
        int star = (int)below(16) - 3;
        if (round % 2 == 0)
            sprintf(format, "%%d%%f%%Lf%%ld%%*.*d%%Lg|%%%ss", ANY(".*", "-.*", "*.4", "*.", "*"));
        else
            sprintf(format, "%%8$Lg%%7$*5$.*6$d%%4$ld%%3$Lf%%2$f%%1$d%%9$d|%%10$%ss",
                    ANY(".*9$", ".*5$", ".3", ".", ""));
        assert_true(walk(&visits, format, MIXED, star, text));
        snprintf(printed, sizeof printed, format, MIXED, star, text);
        const char *field = strchr(printed, '|') + 1;
        assert_int_equal(visits.count, 1);
        assert_ptr_equal(visits.last.address, text);
        assert_int_equal(smaller(visits.last.precision, strlen(text)),
                         strspn(field + strspn(field, " "), text));
    }
}

static void stops_rather_than_guess(void **state) {
    static const char *const formats[] = {"%y%s",           "%",      "%Qf%s",    "%2$s",
                                          "%1$s%s",         "%d%1$s", "%1$s%1$d", "%65$s",
                                          "%.99999999999s", "%zs",    "%0$s",     "%1$s%2$y"};
    struct visits visits;
    (void)state;
    for (size_t index = 0; index < COUNT_OF(formats); index++) {
        assert_false(walk(&visits, formats[index], "first", "second"));
        assert_int_equal(visits.count, 0);
    }
    assert_false(walk(&visits, "%s%y%s", "first", "second"));
    assert_int_equal(visits.count, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(takes_the_arguments_that_glibc_takes),
        cmocka_unit_test(finds_as_much_of_a_string_as_glibc_prints),
        cmocka_unit_test(stops_rather_than_guess),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
