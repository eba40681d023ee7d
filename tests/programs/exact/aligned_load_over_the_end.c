// Such a load cannot fault, and hand-written string loops rely on that. Prefetches touch nothing.
// options: --exact
// expect: clean
#include "harness.h"

#include <immintrin.h>

void run(void) {
    for (size_t size = 1; size < 16; size++) {
        char *block = calloc(1, size);
        sink = *(volatile uint32_t *)(block + (size - 1) / 4 * 4) & 1;
        sink = (long)(*(volatile uint64_t *)(block + (size - 1) / 8 * 8) & 1);
        sink = _mm_movemask_epi8(_mm_load_si128((__m128i *)block)) & 1;
        __builtin_prefetch(block + size);
        __asm__ volatile("nopw (%0)" : : "r"(block + size));
        free(block);
        __builtin_prefetch(hide(block), 1);
    }
}
