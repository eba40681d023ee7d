// exec gets the damage check, but what is lost by then is no leak.
// expect: overrun size=5
// ends: 0
#include "harness.h"

#include <unistd.h>

void run(void) {
    char *block = malloc(5); // <- allocated
    block[fixed ? 4 : 5] = 'x';
    root = block;
    hide(malloc(7));
    execl("/bin/true", "true", NULL);
}
