#include "case.h"

size_t __fread_chk(void *, size_t, size_t, size_t, FILE *);
char *__fgets_chk(char *, size_t, int, FILE *);
wchar_t *__fgetws_chk(wchar_t *, size_t, int, FILE *);
size_t __fread_unlocked_chk(void *, size_t, size_t, size_t, FILE *);
char *__fgets_unlocked_chk(char *, size_t, int, FILE *);
wchar_t *__fgetws_unlocked_chk(wchar_t *, size_t, int, FILE *);

READS(char, SIGN, puts, block)
READS(char, SIGN, fputs, block, output())
READS(wchar_t, SIGN, fputws, block, output())
READS(char, NUMBER, fwrite, block, 2, 4, output())
WRITES(char, NUMBER, fread, block, 2, 4, input("123456789"))
WRITES(char, NUMBER, fread, block, 1, GENEROUS, input("12345678"))
WRITES(char, NUMBER, __fread_chk, block, capacity, 2, 4, input("123456789"))
WRITES(char, PLACE, fgets, block, COUNT, input("123456789"))
WRITES(char, PLACE, fgets, block, GENEROUS, input("123456\n89"))
WRITES(char, PLACE, __fgets_chk, block, capacity, GENEROUS, input("1234567"))
WRITES(wchar_t, PLACE, fgetws, block, COUNT, input("123456789"))
WRITES(wchar_t, PLACE, fgetws, block, GENEROUS, input("123456\n89"))
WRITES(wchar_t, PLACE, __fgetws_chk, block, capacity, GENEROUS, input("1234567"))
READS(char, SIGN, fputs_unlocked, block, output())
READS(wchar_t, SIGN, fputws_unlocked, block, output())
READS(char, NUMBER, fwrite_unlocked, block, 2, 4, output())
WRITES(char, NUMBER, fread_unlocked, block, 2, 4, input("123456789"))
WRITES(char, NUMBER, fread_unlocked, block, 1, GENEROUS, input("12345678"))
WRITES(char, NUMBER, __fread_unlocked_chk, block, capacity, 2, 4, input("123456789"))
WRITES(char, PLACE, fgets_unlocked, block, COUNT, input("123456789"))
WRITES(char, PLACE, fgets_unlocked, block, GENEROUS, input("123456\n89"))
WRITES(char, PLACE, __fgets_unlocked_chk, block, capacity, GENEROUS, input("1234567"))
WRITES(wchar_t, PLACE, fgetws_unlocked, block, COUNT, input("123456789"))
WRITES(wchar_t, PLACE, fgetws_unlocked, block, GENEROUS, input("123456\n89"))
WRITES(wchar_t, PLACE, __fgetws_unlocked_chk, block, capacity, GENEROUS, input("1234567"))

FINE(char, PLACE(fgets(block, GENEROUS, input(""))))
FINE(char, PLACE(fgets(block, GENEROUS, input("1\n3"))))
FINE(char, PLACE(fgets(block + 7, 1, input("123"))))
FINE(char, PLACE(fgets(block + COUNT, 0, input("123"))))
FINE(char, fread(block, 3, GENEROUS, input("1234567")))
FINE(char, fread(block + COUNT, 0, GENEROUS, input("123")))
FINE(char, fwrite(block + COUNT, 1, 0, output()))

SENDS_UNSET(fwrite, block, sizeof *block, COUNT, output())
SENDS_UNSET(fwrite_unlocked, block, sizeof *block, COUNT, output())

// Unset bytes may be copied to a stream in memory.
static long copy_unset_bytes(void) {
    char copy[GENEROUS];
    FILE *stream = fmemopen(copy, sizeof copy, "w");
    char *unset = malloc(GENEROUS / 2);
    unset[GENEROUS / 2 - 1] = 0; // glibc looks for a terminator there
    size_t count = fwrite(unset, 1, GENEROUS / 2, stream);
    fclose(stream);
    free(unset);
    return (long)count;
}

FINE(char, copy_unset_bytes())

WRITES(char, NUMBER, setvbuf, output(), block, _IOFBF, COUNT)
WRITES(char, NOTHING, setbuffer, output(), block, COUNT)
SIZED_CASE("write", char, BUFSIZ, "setbuf", NOTHING(setbuf(output(), block)))
FINE(char, setvbuf(output(), block, _IONBF, GENEROUS))
