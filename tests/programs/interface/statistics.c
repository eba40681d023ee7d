// glibc's tuning and statistics calls work, and describe the heap in use.
// expect: clean
// memcheck: skip, as it lacks mallinfo2
#include "harness.h"

#include <malloc.h>

static size_t in_use(void) {
    struct mallinfo2 figures = mallinfo2();
    return figures.uordblks + figures.hblkhd;
}

void run(void) {
    static void *blocks[1000];
    size_t before = in_use();
    for (int i = 0; i < 1000; i++)
        blocks[i] = malloc(1000);
    REQUIRE(in_use() - before >= 1000 * 1000);
    REQUIRE(mallinfo().uordblks + mallinfo().hblkhd >= 1000 * 1000);
    for (int i = 0; i < 1000; i++)
        free(blocks[i]);
    REQUIRE(mallopt(M_TRIM_THRESHOLD, 1 << 20) == 1);
    malloc_stats();

    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    REQUIRE(malloc_info(0, stream) == 0 && malloc_info(1, stream) != 0);
    fclose(stream);
    REQUIRE(strstr(text, "<malloc version=") == text && strstr(text, "</malloc>") != NULL);
    free(text);
}
