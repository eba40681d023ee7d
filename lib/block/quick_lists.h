// A thread's chunks that are ready for reuse, by size. The heap counts them as used, so they are
// merged only when a list overflows. The lists are arrays: a stray write cannot mislead them.
#pragma once

#include "block/arena.h"

enum { LONG_LIST = 248, SHORT_LIST = 64 };

struct quick_list {
    uintptr_t *chunks;
    uint16_t count;
    uint16_t capacity; // 0 until the first use
    uint32_t chunk_size;
};

struct quick_lists {
    struct arena *arena;
    size_t room_used;
    struct quick_list by_class[CLASS_COUNT];
    uintptr_t room[EXACT_CLASSES * LONG_LIST + (CLASS_COUNT - EXACT_CLASSES) * SHORT_LIST];
};

bool quick_list_refill(struct quick_lists *lists, size_t chunk_size);
void quick_list_make_room(struct quick_lists *lists, size_t chunk_size);
void quick_lists_drain(struct quick_lists *lists);

// 0 if the system has no more memory.
static inline uintptr_t quick_lists_take(struct quick_lists *lists, size_t chunk_size) {
    struct quick_list *list = &lists->by_class[class_of(chunk_size)];
    if (UNLIKELY(list->count == 0) && !quick_list_refill(lists, chunk_size))
        return 0;
    return list->chunks[--list->count];
}

static inline void quick_lists_put(struct quick_lists *lists, struct range chunk) {
    struct quick_list *list = &lists->by_class[class_of(chunk.end - chunk.start)];
    if (UNLIKELY(list->count == list->capacity))
        quick_list_make_room(lists, chunk.end - chunk.start);
    list->chunks[list->count++] = chunk.start;
}
