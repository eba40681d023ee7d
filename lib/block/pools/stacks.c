#include "block/pools/stacks.h"

#include "block/lookup/heap_lookup.h"
#include "os/modules.h"
#include "os/range_set.h"
#include "os/system.h"

#include <sys/resource.h>

#define UNKNOWN_STACK_SIZE (8 * MIB)

struct registration {
    struct range stack;
    bool is_in_use;
    size_t next_unused; // an id, or 0
};

static struct lock lock;
static struct range first_stack;
static struct range_set of_threads;
static struct range_set registered; // apart, as one may lie in a thread's
static struct array registrations;  // by id
static size_t first_unused;

void stacks_add_thread(struct range stack) {
    lock_acquire(&lock);
    range_set_add(&of_threads, stack);
    lock_release(&lock);
}

void stacks_remove_thread(struct range stack) {
    lock_acquire(&lock);
    range_set_remove(&of_threads, stack);
    lock_release(&lock);
}

// NULL if there never was one.
static struct registration *registration_of(size_t id) {
    return id - 1 < registrations.count ? (struct registration *)registrations.items + id - 1
                                        : NULL;
}

size_t stacks_register(struct range stack) {
    lock_acquire(&lock);
    size_t id = first_unused;
    if (id != 0)
        first_unused = registration_of(id)->next_unused;
    else if (array_push(&registrations, sizeof(struct registration)) != NULL)
        id = registrations.count;
    if (id != 0)
        *registration_of(id) = (struct registration){.stack = stack, .is_in_use = true};
    range_set_add(&registered, stack);
    lock_release(&lock);
    return id;
}

void stacks_change(size_t id, struct range stack) {
    lock_acquire(&lock);
    struct registration *registration = registration_of(id);
    if (registration != NULL && registration->is_in_use) {
        range_set_remove(&registered, registration->stack);
        range_set_add(&registered, stack);
        registration->stack = stack;
    }
    lock_release(&lock);
}

void stacks_deregister(size_t id) {
    lock_acquire(&lock);
    struct registration *registration = registration_of(id);
    if (registration != NULL && registration->is_in_use) {
        range_set_remove(&registered, registration->stack);
        *registration = (struct registration){.next_unused = first_unused};
        first_unused = id;
    }
    lock_release(&lock);
}

static bool meets_known_stack(struct range range) {
    uintptr_t top = (uintptr_t)first_stack_word;
    if (first_stack.end == 0)
        first_stack = (struct range){top - smaller(system_limit(RLIMIT_STACK), GIB), top};
    return ranges_meet(first_stack, range) || range_set_meets(&of_threads, range) ||
           range_set_meets(&registered, range);
}

static struct range unknown_stack_above(uintptr_t stack_pointer) {
    struct block block = heap_block_around(stack_pointer);
    return (struct range){stack_pointer, block.label != NULL ? block_end(&block)
                                                             : stack_pointer + UNKNOWN_STACK_SIZE};
}

bool stacks_may_meet(struct range range) {
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    lock_acquire(&lock);
    bool may_meet =
        meets_known_stack(range) || (!meets_known_stack((struct range){here, here + 1}) &&
                                     ranges_meet(unknown_stack_above(here), range));
    lock_release(&lock);
    return may_meet;
}

void stacks_each_lock(lock_action *action) {
    action(&lock);
}
