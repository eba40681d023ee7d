// libc grows a block that the program allocated.
// expect: clean
#include "harness.h"

void run(void) {
    char source[] = "a line that is longer than its buffer\n";
    FILE *stream = fmemopen(source, sizeof source - 1, "r");
    size_t capacity = 4;
    char *line = malloc(capacity);
    REQUIRE(getline(&line, &capacity, stream) > 4 && strcmp(line, source) == 0);
    free(line);
    fclose(stream);
}
