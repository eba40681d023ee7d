// fork() locks the list of streams, which may wait for a thread that is in realloc.
// expect: clean
// memcheck: skip, as it takes too long
#include "harness.h"

#include <pthread.h>
#include <unistd.h>

static void *read_lines(void *unused) {
    static char text[200000];
    memset(text, 'x', sizeof text);
    while (busy) {
        FILE *stream = fmemopen(text, sizeof text, "r");
        char *line = NULL;
        size_t size = 0;
        sink = getline(&line, &size, stream);
        free(line);
        fclose(stream);
    }
    return unused;
}

static void *flush_all(void *unused) {
    while (busy)
        fflush(NULL);
    return unused;
}

void run(void) {
    pthread_t threads[2];
    pthread_create(&threads[0], NULL, read_lines, NULL);
    pthread_create(&threads[1], NULL, flush_all, NULL);
    for (int i = 0; i < 10; i++) {
        if (fork() == 0)
            _exit(0);
        await_child(0);
    }
    busy = false;
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
}
