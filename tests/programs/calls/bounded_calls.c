// Calls that stop early, or touch nothing, may be given generous bounds.
// expect: clean
#include "harness.h"

void run(void) {
    char line[16];
    char *text = malloc(4);
    memcpy(text, "ab\0d", 4);
    REQUIRE(strnlen(text, 100) == 2 && strncmp(text, "abc", 100) < 0);
    REQUIRE(memchr(text, 'b', 100) == text + 1);
    memcpy(text, "abcd", 4);
    REQUIRE(snprintf(line, sizeof line, "%.4s %.*s", text, 2, text) == 7);
    memcpy(text + 4, line, 0);
    memcpy(text, text, 4);
    free(text);
}
