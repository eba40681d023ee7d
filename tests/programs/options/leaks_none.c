// No class of leak is a finding.
// expect: clean
// options: --leaks=none
// memcheck: skip, as it has no such option
#include "harness.h"

void run(void) {
    hide(malloc(10));
}
