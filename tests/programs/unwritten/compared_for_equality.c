// Compares floats, vectors and short arrays with values that no variant hits by chance.
// options: --exact
// expect: uninitialized count=4
#include "values.h"

#include <emmintrin.h>

static void *fresh(void) {
    free(root);
    return root = set_if_fixed(malloc(16), 16);
}

void run(void) {
    BRANCH_ON(*(long double *)fresh() > 1); // <- at
    BRANCH_ON(*(float *)fresh() == 1.5F);   // <- at
    __m128i matches = _mm_cmpeq_epi8(*(__m128i *)fresh(), _mm_set1_epi8('!'));
    BRANCH_ON(_mm_movemask_epi8(matches) != 0); // <- at
    const unsigned *words = fresh();
    BRANCH_ON(((words[0] ^ 1234) | (words[1] ^ 5678)) == 0); // <- at
}
