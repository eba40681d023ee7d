#include "leak/thread_stacks.h"

#include "block/pools/pools.h"
#include "block/pools/stacks.h"
#include "os/glibc.h"
#include "os/memory.h"
#include "os/table.h"

#include <pthread.h>

static struct lock lock;
static struct table sizes;       // by control block
static size_t first_frame_depth; // below it
static size_t own_word_offset;   // of a word that points into it

// Mapped anew by someone else, a former stack would not hold the same pointer to itself.
static size_t find_own_word(uintptr_t control_block) {
    for (size_t offset = 8; offset < glibc_control_block_size() / 2; offset += 8) {
        if (*(const any_word *)(control_block + offset) - control_block <
            glibc_control_block_size() / 2)
            return offset;
    }
    return 0;
}

static struct range stack_under(uintptr_t control_block, size_t size) {
    uintptr_t end = align_up(control_block + glibc_control_block_size() / 2, page_size);
    return (struct range){end - size, end};
}

void thread_stack_note(size_t size, uintptr_t first_frame) {
    uintptr_t control_block = (uintptr_t)pthread_self();
    lock_acquire(&lock);
    if (own_word_offset == 0) {
        own_word_offset = find_own_word(control_block);
        first_frame_depth = control_block - first_frame;
    }
    uint64_t *known_size = table_slot(&sizes, control_block);
    if (known_size != NULL)
        *known_size = size;
    lock_release(&lock);
    pools_give_up(stack_under(control_block, size)); // what an earlier thread has left there
    if (settings.has_shadow)
        stacks_add_thread(stack_under(control_block, size));
}

static void give_up_stack(uintptr_t control_block, size_t size) {
    pools_give_up(stack_under(control_block, size));
    stacks_remove_thread(stack_under(control_block, size));
}

void thread_stack_give_up_own(void) {
    uintptr_t control_block = (uintptr_t)pthread_self();
    lock_acquire(&lock);
    size_t size = table_value(&sizes, control_block);
    lock_release(&lock);
    give_up_stack(control_block, size);
}

static bool is_still_a_stack(uintptr_t control_block) {
    uintptr_t place = control_block + own_word_offset;
    return own_word_offset != 0 && memory_is_programs(place) && memory_is_readable(place) &&
           *(const any_word *)place - control_block < glibc_control_block_size() / 2;
}

void thread_stacks_keep_only_own(void) {
    for (struct table_row *row = sizes.rows; row < sizes.rows + sizes.capacity; row++) {
        if (row->value == 0 || row->key == (uintptr_t)pthread_self())
            continue;
        if (settings.has_shadow && is_still_a_stack(row->key))
            give_up_stack(row->key, row->value);
        row->value = 0;
    }
}

struct holdings {
    struct table threads; // a set of control blocks
    bool is_complete;
};

static void note_held(uintptr_t control_block, void *context) {
    struct holdings *holdings = context;
    uint64_t *is_held = table_slot(&holdings->threads, control_block);
    if (is_held != NULL)
        *is_held = true;
    holdings->is_complete &= is_held != NULL;
}

void thread_stacks_each(void (*visit)(const struct known_stack *stack, void *context),
                        void *context) {
    struct holdings holdings = {.is_complete = true};
    if (!glibc_each_held_thread(note_held, &holdings))
        holdings.is_complete = false;
    for (const struct table_row *row = sizes.rows; row < sizes.rows + sizes.capacity; row++) {
        if (row->value == 0 || !is_still_a_stack(row->key))
            continue;
        const uint64_t *is_held = table_slot(&holdings.threads, row->key);
        visit(&(struct known_stack){stack_under(row->key, row->value), row->key,
                                    row->key - first_frame_depth,
                                    holdings.is_complete && is_held != NULL && !*is_held},
              context);
    }
    table_release(&holdings.threads);
}

struct range thread_stack_unjoined_part(const struct known_stack *stack) {
    uintptr_t end = stack->control_block + glibc_control_block_size();
    return (struct range){stack->control_block, stack->is_taken_back ? 0 : end};
}

void thread_stacks_each_lock(lock_action *action) {
    action(&lock);
}
