// Builds a heap of a given shape and number of blocks, and waits for the end of its input. Then it
// prints the longest time for which it did not get to run, and the processor time of its waiting.
#include <poll.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct entry {
    struct entry *next;
    struct entry *related;
    char *key;
};

struct entry *list;
struct entry **table;

static size_t random_below(size_t limit) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 24) % limit;
}

static void *allocate(size_t size) {
    void *block = calloc(1, size);
    if (block == NULL)
        abort();
    return block;
}

static void build_list(size_t blocks) {
    for (size_t index = 0; index < blocks; index++) {
        struct entry *entry = allocate(sizeof *entry);
        entry->next = list;
        list = entry;
    }
}

// A chained hash table of entries with keys of many sizes. In a web, each entry also points to
// another at random, which is the worst for every cache and for the size of the dump.
static void build_table(size_t blocks, int is_web) {
    size_t entries = blocks / 2;
    struct entry **all = allocate(entries * sizeof *all);
    table = allocate(entries * sizeof *table);
    for (size_t index = 0; index < entries; index++) {
        struct entry **bucket = &table[random_below(entries)];
        all[index] = allocate(sizeof **all);
        *all[index] = (struct entry){.next = *bucket, .key = allocate(1 + random_below(64))};
        *bucket = all[index];
    }
    for (size_t index = 0; is_web && index < entries; index++)
        all[index]->related = all[random_below(entries)];
    free(all);
}

static double now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
    if (count != 3)
        return 2;
    size_t blocks = strtoul(arguments[2], NULL, 10);
    if (strcmp(arguments[1], "list") == 0)
        build_list(blocks);
    else
        build_table(blocks, strcmp(arguments[1], "web") == 0);
    puts("ready");
    fflush(stdout);
    double longest = 0;
    double worked = now(CLOCK_PROCESS_CPUTIME_ID);
    for (int ended = 0; ended == 0;) {
        double before = now(CLOCK_MONOTONIC);
        ended = poll(&(struct pollfd){.events = POLLIN}, 1, 5);
        double passed = now(CLOCK_MONOTONIC) - before;
        longest = passed > longest ? passed : longest;
    }
    printf("%f %f\n", longest, now(CLOCK_PROCESS_CPUTIME_ID) - worked);
    return 0;
}
