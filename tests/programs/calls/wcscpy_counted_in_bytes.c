// Allocates a byte, not a wide character, for each letter.
// expect: overrun access=write size=6
#include "harness.h"

#include <wchar.h>

void run(void) {
    wchar_t *text = malloc(fixed ? 6 * sizeof *text : 6); // <- allocated
    wcscpy(text, L"hello");                               // <- at
    free(text);
}
