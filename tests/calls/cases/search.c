#include "case.h"

#include <locale.h>

char *__strdup(const char *);
char *__strndup(const char *, size_t);

// glibc hands out its built-in object for this.
#define C_LOCALE newlocale(LC_ALL_MASK, "C", NULL)

// Puts the match on each side of the edges between the windows that a search is checked through.
static long search_long_text(void) {
    enum { LENGTH = 1100 };
    char *text = calloc(LENGTH + 1, 1);
    wchar_t *wide = calloc(LENGTH + 1, sizeof *wide);
    long sum = 0;
    for (size_t place = 0; place + 2 <= LENGTH; place++) {
        memcpy((char *)memset(text, '.', LENGTH) + place, "xy", 2);
        wmemcpy(wmemset(wide, '.', LENGTH) + place, L"xy", 2);
        sum += (strchr(text, 'y') - text) + (strstr(text, "xy") - text);
        sum += (strcasestr(text, "XY") - text) + (long)(strspn(text, ".") + strcspn(text, "y"));
        sum += (wcsstr(wide, L"xy") - wide) + (wcspbrk(wide, L"y") - wide);
    }
    free(text);
    free(wide);
    return sum;
}

READS(char, NUMBER, strlen, block)
READS(char, NUMBER, strnlen, block, GENEROUS)
READS(char, COPY, strdup, block)
READS(char, SIGN, strcmp, block, text)
READS(char, SIGN, strncmp, block, text, GENEROUS)
READS(char, SIGN, strcasecmp, block, text)
READS(char, SIGN, strncasecmp, block, text, GENEROUS)
READS(char, SIGN, strcasecmp_l, block, text, C_LOCALE)
READS(char, SIGN, strncasecmp_l, block, text, GENEROUS, C_LOCALE)
READS(char, SIGN, strcoll, block, text)
READS(char, SIGN, strcmp, text, block)
READS(char, PLACE, strchr, block, 'x')
READS(char, PLACE, strchrnul, block, 'x')
READS(char, PLACE, strrchr, block, 'x')
READS(char, NUMBER, strspn, block, text)
READS(char, NUMBER, strcspn, block, "xy")
READS(char, PLACE, strpbrk, block, "xy")
READS(char, PLACE, strstr, block, "gh")
READS(char, NUMBER, strspn, outside, block)
READS(char, PLACE, strstr, outside, block)
FINE(char, strnlen(UNTERMINATED(block), COUNT))
FINE(char, SIGN(strcmp(UNTERMINATED(block), text)))
FINE(char, SIGN(strncmp(UNTERMINATED(block), "abcdefghi", COUNT)))
FINE(char, SIGN(strcasecmp(UNTERMINATED(block), "ABCDEFGx")))
FINE(char, strncmp(block + COUNT, text, 0))
FINE(char, PLACE(strchr(UNTERMINATED(block), 'h')))
FINE(char, strspn(UNTERMINATED(block), text))
FINE(char, strcspn(UNTERMINATED(block), "xh"))

READS(wchar_t, NUMBER, wcslen, block)
READS(wchar_t, NUMBER, wcsnlen, block, GENEROUS)
READS(wchar_t, COPY, wcsdup, block)
READS(wchar_t, SIGN, wcscmp, block, text)
READS(wchar_t, SIGN, wcsncmp, block, text, GENEROUS)
READS(wchar_t, SIGN, wcscasecmp, block, text)
READS(wchar_t, SIGN, wcsncasecmp, block, text, GENEROUS)
READS(wchar_t, SIGN, wcscasecmp_l, block, text, C_LOCALE)
READS(wchar_t, SIGN, wcsncasecmp_l, block, text, GENEROUS, C_LOCALE)
READS(wchar_t, SIGN, wcscoll, block, text)
READS(wchar_t, SIGN, wcscmp, text, block)
READS(wchar_t, PLACE, wcschr, block, 'x')
READS(wchar_t, PLACE, wcschrnul, block, 'x')
READS(wchar_t, PLACE, wcsrchr, block, 'x')
READS(wchar_t, NUMBER, wcsspn, block, text)
READS(wchar_t, NUMBER, wcscspn, block, L"xy")
READS(wchar_t, PLACE, wcspbrk, block, L"xy")
READS(wchar_t, PLACE, wcsstr, block, L"gh")
READS(wchar_t, NUMBER, wcsspn, outside, block)
READS(wchar_t, PLACE, wcsstr, outside, block)
FINE(wchar_t, wcsnlen(UNTERMINATED(block), COUNT))
FINE(wchar_t, SIGN(wcscmp(UNTERMINATED(block), text)))
FINE(wchar_t, SIGN(wcsncmp(UNTERMINATED(block), L"abcdefghi", COUNT)))
FINE(wchar_t, SIGN(wcscasecmp(UNTERMINATED(block), L"ABCDEFGx")))
FINE(wchar_t, wcsncmp(block + COUNT, text, 0))
FINE(wchar_t, PLACE(wcschr(UNTERMINATED(block), 'h')))
FINE(wchar_t, wcsspn(UNTERMINATED(block), text))
FINE(wchar_t, wcscspn(UNTERMINATED(block), L"xh"))

READS(char, COPY, __strdup, block)
READS(char, COPY, strndup, block, GENEROUS)
READS(char, COPY, __strndup, block, COUNT)
READS(char, PLACE, index, block, 'x')
READS(char, PLACE, rindex, block, 'a')
READS(char, PLACE, strcasestr, block, "GH")
FINE(char, COPY(strndup(UNTERMINATED(block), COUNT)))
FINE(char, search_long_text())
