// Without a quarantine, freed memory is soon used again.
// expect: clean
// options: --quarantine=0 --pages=off
// memcheck: skip, as it has a quarantine
#include "harness.h"

void run(void) {
    long before = process_figure("VmRSS");
    churn(300000);
    REQUIRE(process_figure("VmRSS") - before < 8 << 20);
}
