#include "case.h"

char *__strcpy_chk(char *, const char *, size_t);
char *__stpcpy_chk(char *, const char *, size_t);
char *__strncpy_chk(char *, const char *, size_t, size_t);
char *__stpncpy_chk(char *, const char *, size_t, size_t);
char *__strcat_chk(char *, const char *, size_t);
char *__strncat_chk(char *, const char *, size_t, size_t);
wchar_t *__wcscpy_chk(wchar_t *, const wchar_t *, size_t);
wchar_t *__wcpcpy_chk(wchar_t *, const wchar_t *, size_t);
wchar_t *__wcsncpy_chk(wchar_t *, const wchar_t *, size_t, size_t);
wchar_t *__wcpncpy_chk(wchar_t *, const wchar_t *, size_t, size_t);
wchar_t *__wcscat_chk(wchar_t *, const wchar_t *, size_t);
wchar_t *__wcsncat_chk(wchar_t *, const wchar_t *, size_t, size_t);
char *__stpcpy(char *, const char *);

// It empties the block first, which it cannot do to a freed one.
#define APPENDS(element, function, ...)                                                            \
    CASE("append", element, function, (block[0] = 0, PLACE(function(block, __VA_ARGS__))))

READS(char, PLACE, strcpy, outside, block)
WRITES(char, PLACE, strcpy, block, text)
READS(char, PLACE, __strcpy_chk, outside, block, capacity)
WRITES(char, PLACE, __strcpy_chk, block, text, capacity)
OVERLAPS(char, strcpy, outside, outside + 1)
READS(char, PLACE, stpcpy, outside, block)
WRITES(char, PLACE, stpcpy, block, text)
READS(char, PLACE, __stpcpy_chk, outside, block, capacity)
WRITES(char, PLACE, __stpcpy_chk, block, text, capacity)
OVERLAPS(char, stpcpy, outside, outside + 1)
READS(char, PLACE, strncpy, outside, block, COUNT)
WRITES(char, PLACE, strncpy, block, text + 5, COUNT)
READS(char, PLACE, __strncpy_chk, outside, block, COUNT, capacity)
WRITES(char, PLACE, __strncpy_chk, block, text + 5, COUNT, capacity)
OVERLAPS(char, strncpy, outside, outside + 1, COUNT)
READS(char, PLACE, stpncpy, outside, block, COUNT)
WRITES(char, PLACE, stpncpy, block, text + 5, COUNT)
READS(char, PLACE, __stpncpy_chk, outside, block, COUNT, capacity)
WRITES(char, PLACE, __stpncpy_chk, block, text + 5, COUNT, capacity)
OVERLAPS(char, stpncpy, outside, outside + 1, COUNT)
READS(char, PLACE, strcat, outside, block)
APPENDS(char, strcat, text)
READS(char, PLACE, __strcat_chk, outside, block, capacity)
APPENDS(char, __strcat_chk, text, capacity)
READS(char, PLACE, strcat, block, text + 7)
OVERLAPS(char, strcat, outside, outside + 6)
READS(char, PLACE, strncat, outside, block, GENEROUS)
APPENDS(char, strncat, text, GENEROUS)
READS(char, PLACE, __strncat_chk, outside, block, GENEROUS, capacity)
APPENDS(char, __strncat_chk, text, GENEROUS, capacity)
READS(char, PLACE, strncat, block, text + 7, GENEROUS)
OVERLAPS(char, strncat, outside, outside + 5, 3)

READS(wchar_t, PLACE, wcscpy, outside, block)
WRITES(wchar_t, PLACE, wcscpy, block, text)
READS(wchar_t, PLACE, __wcscpy_chk, outside, block, capacity)
WRITES(wchar_t, PLACE, __wcscpy_chk, block, text, capacity)
OVERLAPS(wchar_t, wcscpy, outside, outside + 1)
READS(wchar_t, PLACE, wcpcpy, outside, block)
WRITES(wchar_t, PLACE, wcpcpy, block, text)
READS(wchar_t, PLACE, __wcpcpy_chk, outside, block, capacity)
WRITES(wchar_t, PLACE, __wcpcpy_chk, block, text, capacity)
OVERLAPS(wchar_t, wcpcpy, outside, outside + 1)
READS(wchar_t, PLACE, wcsncpy, outside, block, COUNT)
WRITES(wchar_t, PLACE, wcsncpy, block, text + 5, COUNT)
READS(wchar_t, PLACE, __wcsncpy_chk, outside, block, COUNT, capacity)
WRITES(wchar_t, PLACE, __wcsncpy_chk, block, text + 5, COUNT, capacity)
OVERLAPS(wchar_t, wcsncpy, outside, outside + 1, COUNT)
READS(wchar_t, PLACE, wcpncpy, outside, block, COUNT)
WRITES(wchar_t, PLACE, wcpncpy, block, text + 5, COUNT)
READS(wchar_t, PLACE, __wcpncpy_chk, outside, block, COUNT, capacity)
WRITES(wchar_t, PLACE, __wcpncpy_chk, block, text + 5, COUNT, capacity)
OVERLAPS(wchar_t, wcpncpy, outside, outside + 1, COUNT)
READS(wchar_t, PLACE, wcscat, outside, block)
APPENDS(wchar_t, wcscat, text)
READS(wchar_t, PLACE, __wcscat_chk, outside, block, capacity)
APPENDS(wchar_t, __wcscat_chk, text, capacity)
READS(wchar_t, PLACE, wcscat, block, text + 7)
OVERLAPS(wchar_t, wcscat, outside, outside + 6)
READS(wchar_t, PLACE, wcsncat, outside, block, GENEROUS)
APPENDS(wchar_t, wcsncat, text, GENEROUS)
READS(wchar_t, PLACE, __wcsncat_chk, outside, block, GENEROUS, capacity)
APPENDS(wchar_t, __wcsncat_chk, text, GENEROUS, capacity)
READS(wchar_t, PLACE, wcsncat, block, text + 7, GENEROUS)
OVERLAPS(wchar_t, wcsncat, outside, outside + 5, 3)

READS(char, PLACE, __stpcpy, outside, block)

FINE(char, PLACE(strcpy(block, block)))
FINE(char, PLACE(strcpy(block, block + 4)))
FINE(char, PLACE(strncpy(outside, UNTERMINATED(block), COUNT)))
FINE(char, PLACE(strncpy(block + COUNT, text, 0)))
FINE(char, PLACE(strncat(outside, UNTERMINATED(block), COUNT)))
FINE(char, PLACE(strncat(outside, outside, 2)))
FINE(wchar_t, PLACE(wcsncpy(outside, UNTERMINATED(block), COUNT)))
