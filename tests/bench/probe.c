// probe HABIT COUNT: does one thing COUNT times, so that its cost can be followed as COUNT grows.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NOINLINE __attribute__((noinline))

static void *volatile root;
static volatile long sink;

static void keep(size_t size) {
    void **block = malloc(size);
    *block = root;
    root = block;
}

static void live_blocks(long count) {
    for (long i = 0; i < count; i++)
        keep(24);
}

// Leaves holes between live blocks, and then asks for blocks that fit none of them.
static void free_holes(long count) {
    void **holes = malloc(count * sizeof *holes);
    for (long i = 0; i < count; i++) {
        holes[i] = malloc(16 + i % 8 * 16);
        keep(16);
    }
    for (long i = 0; i < count; i++)
        free(holes[i]);
    free(holes);
    for (long i = 0; i < count; i++)
        keep(200);
}

// Calls `leaf` under a stack that spells `path` in base 4.
static NOINLINE void descend(long path, int levels, void (*leaf)(void)) {
    if (levels == 0) {
        leaf();
        sink = 0;
    } else if (path % 4 == 0) {
        descend(path / 4, levels - 1, leaf);
        sink += 1;
    } else if (path % 4 == 1) {
        descend(path / 4, levels - 1, leaf);
        sink -= 2;
    } else if (path % 4 == 2) {
        descend(path / 4, levels - 1, leaf);
        sink *= 3;
    } else {
        descend(path / 4, levels - 1, leaf);
        sink ^= 4;
    }
}

static void keep_one(void) {
    keep(24);
}

static void free_twice(void) {
    root = malloc(24);
    free(root);
    free(root); // NOLINT(clang-analyzer-unix.Malloc): the finding
}

static void distinct_stacks(long count) {
    for (long i = 0; i < count; i++)
        descend(i, 11, keep_one);
}

static void findings(long count) {
    for (long i = 0; i < count; i++)
        descend(i, 11, free_twice);
}

static void reallocs(long count) {
    for (long size = 1; size <= count; size++) {
        char *grown = realloc(root, size);
        grown[size - 1] = 'x';
        root = grown;
    }
}

static void *allocate_alone(void *unused) {
    void *slots[256] = {0};
    for (unsigned i = 0; i < 10000000; i++) {
        free(slots[i % 256]);
        slots[i % 256] = malloc(8 + i * 7919 % 248);
    }
    for (int i = 0; i < 256; i++)
        free(slots[i]);
    return unused;
}

// Each thread does the same work, whatever their number.
static void threads(long count) {
    pthread_t *started = calloc(count, sizeof *started);
    for (long i = 0; i < count; i++)
        pthread_create(&started[i], NULL, allocate_alone, NULL);
    for (long i = 0; i < count; i++)
        pthread_join(started[i], NULL);
    free(started);
}

static const struct {
    const char *name;
    void (*run)(long count);
} habits[] = {
    {"live-blocks", live_blocks}, {"free-holes", free_holes}, {"distinct-stacks", distinct_stacks},
    {"findings", findings},       {"reallocs", reallocs},     {"threads", threads},
};

int main(int count, char **arguments) {
    for (size_t i = 0; count == 3 && i < sizeof habits / sizeof *habits; i++) {
        if (strcmp(arguments[1], habits[i].name) == 0) {
            habits[i].run(strtol(arguments[2], NULL, 10));
            puts("done");
            return 0;
        }
    }
    fputs("usage: probe HABIT COUNT\n", stderr);
    return 2;
}
