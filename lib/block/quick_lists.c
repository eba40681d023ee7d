#include "block/quick_lists.h"

#define BYTES_PER_LIST (128 * KIB)
#define BYTES_PER_REFILL (2 * KIB)

static struct quick_list *list_for(struct quick_lists *lists, size_t chunk_size) {
    struct quick_list *list = &lists->by_class[class_of(chunk_size)];
    if (list->capacity == 0) {
        size_t longest = chunk_size <= LARGEST_EXACT_CHUNK ? LONG_LIST : SHORT_LIST;
        size_t capacity = larger(1, smaller(BYTES_PER_LIST / chunk_size, longest));
        *list = (struct quick_list){.chunks = lists->room + lists->room_used,
                                    .capacity = (uint16_t)capacity,
                                    .chunk_size = (uint32_t)chunk_size};
        lists->room_used += capacity;
    }
    return list;
}

bool quick_list_refill(struct quick_lists *lists, size_t chunk_size) {
    struct quick_list *list = list_for(lists, chunk_size);
    size_t wanted = larger(1, BYTES_PER_REFILL / chunk_size);
    struct range run = arena_allocate(lists->arena, chunk_size, wanted);
    // Last first, so that they are handed out in address order.
    for (uintptr_t end = run.end; end != run.start; end -= chunk_size)
        list->chunks[list->count++] = end - chunk_size;
    return list->count != 0;
}

// Keeps the newer half, which is more likely to be in the processor's cache.
void quick_list_make_room(struct quick_lists *lists, size_t chunk_size) {
    struct quick_list *list = list_for(lists, chunk_size);
    size_t released = (list->count + 1U) / 2;
    arenas_release(list->chunks, released, chunk_size);
    list->count = (uint16_t)(list->count - released);
    for (size_t index = 0; index < list->count; index++)
        list->chunks[index] = list->chunks[index + released];
}

void quick_lists_drain(struct quick_lists *lists) {
    for (struct quick_list *list = lists->by_class; list < lists->by_class + CLASS_COUNT; list++) {
        arenas_release(list->chunks, list->count, list->chunk_size);
        list->count = 0;
    }
}
