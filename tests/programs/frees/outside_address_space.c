// Frees addresses that no process can have.
// expect: invalid-free count=3
#include "harness.h"

void run(void) {
    const uintptr_t addresses[] = {1, UINTPTR_MAX, 0x4141414141414140};
    for (int i = 0; i < 3; i++)
        free(fixed ? NULL : (void *)addresses[i]); // <- at
}
