// Rounding and the exception flags are the program's own while a value is followed.
// options: --exact
// expect: clean
// twin: none
// flags: -Wl,--no-as-needed -lm
// memcheck: skip, it does not keep exception flags
#include "values.h"

#include <fenv.h>

static int rounded(double number) {
    int result = 0;
    __asm__ volatile("cvtsd2si %1, %0" : "=r"(result) : "m"(number));
    return result;
}

void run(void) {
    struct padded local;
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    start_following(&local);
    REQUIRE(rounded(2.5) == 3);
    REQUIRE(fetestexcept(FE_ALL_EXCEPT) == FE_INEXACT);
    rounded(1e300);
    REQUIRE(fetestexcept(FE_ALL_EXCEPT) == (FE_INEXACT | FE_INVALID));

    // Other values of these bytes would be no numbers.
    feclearexcept(FE_ALL_EXCEPT);
    double *unset = hide(malloc(sizeof *unset));
    volatile bool is_less = *unset < 1;
    (void)is_less;
    REQUIRE(fetestexcept(FE_ALL_EXCEPT) == 0);
    free(unset);
}
