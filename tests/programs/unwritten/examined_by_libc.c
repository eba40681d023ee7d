// String and memory functions reach a byte without a value, in the heap or in a copy on the stack.
// options: --exact
// expect: uninitialized count=8
#include "values.h"

enum { SIZE = 4000 };

static char letters[SIZE];

// All but one of its bytes are set.
static char *with_gap_at(size_t offset) {
    free(root);
    char *text = root = malloc(SIZE);
    memcpy(text, letters, offset);
    set_if_fixed(text + offset, 1);
    memset(text + offset + 1, 0, SIZE - offset - 1);
    return text;
}

void run(void) {
    char copy[8];
    memset(letters, 'a', SIZE - 1);
    sink = (long)strlen(with_gap_at(2));                     // <- at
    sink = strcmp(with_gap_at(2), letters);                  // <- at
    sink = (long)strstr(with_gap_at(2), "z");                // <- at
    sink = memcmp(with_gap_at(3000), letters, SIZE);         // <- at
    sink = (long)memchr(with_gap_at(3000), 'z', SIZE);       // <- at
    sink = (long)memrchr(with_gap_at(2), 'z', SIZE);         // <- at
    sink = (long)strlen(memcpy(copy, with_gap_at(2), 8));    // <- at
    sink = (long)strchr(memcpy(copy, with_gap_at(2), 8), 1); // <- at

    // These end before the gap.
    sink = strcmp(with_gap_at(2), "b");
    sink = (long)memchr(with_gap_at(2), 'a', SIZE);
    sink = (long)strchr(memcpy(copy, with_gap_at(2), 8), 'a');
}
