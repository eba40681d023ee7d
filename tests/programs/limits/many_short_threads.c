// Twenty thousand threads leave nothing behind.
// expect: clean
// options: --quarantine=256K --pages=off
// memcheck: skip, as it measures the process
#include "harness.h"

static void *work(void *unused) {
    churn(3);
    return unused;
}

static long size_after(int threads) {
    for (int i = 0; i < threads; i++)
        run_in_thread(work, NULL);
    return process_figure("VmRSS");
}

void run(void) {
    long warm = size_after(4000);
    REQUIRE(size_after(16000) - warm < 2 << 20);
}
