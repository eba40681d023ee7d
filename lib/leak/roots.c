#include "leak/roots.h"

#include "base/text.h"
#include "leak/extra_roots.h"
#include "leak/kernel_roots.h"
#include "leak/thread_stacks.h"
#include "os/mappings.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/symbols.h"
#include "os/system.h"
#include "stack/walk.h"

#include <sys/auxv.h>

// Without the kernel's help, a reservation that nothing can read is not worth looking through.
#define INACCESSIBLE_LIMIT (64 * MIB)
#define SURROUNDINGS MIB

enum { FRAME_LIMIT = 100000, FIRST_FRAME_SIZE = 64 };

// A stack, of which only a part is a root.
struct stack {
    struct range range;
    struct range live;
    int thread_id;
};

struct search {
    const struct world *world;
    struct array threads; // of struct root_thread
    struct array stacks;
    struct page_reader *reader;
    struct root_visitor *visitor;
    bool is_complete;
};

static uintptr_t lowest_live_address(const struct root_thread *thread) {
    return thread->registers.value[REGISTER_SP] - (thread->registers.exact ? RED_ZONE : 0);
}

// The part of its stack that a thread still needs. A coroutine's or a signal's stack may be an
// array within it, with suspended frames below; so unless its frames lead all the way up, that is
// all.
static struct range live_part(const struct root_thread *thread, struct range stack,
                              uintptr_t first_frame) {
    struct registers registers = thread->registers;
    uintptr_t lowest = stack.end;
    uintptr_t highest = 0;
    size_t frames = 0;
    do {
        uintptr_t sp = registers.value[REGISTER_SP];
        if (range_holds(stack, sp)) {
            lowest = smaller(lowest, sp - (registers.exact ? RED_ZONE : 0));
            highest = larger(highest, sp);
        }
    } while (++frames < FRAME_LIMIT && walk_one_frame(&registers));
    return highest >= first_frame ? (struct range){lowest, stack.end} : stack;
}

static void add_stack(struct search *search, struct stack stack) {
    struct stack *added = array_push(&search->stacks, sizeof *added);
    if (added != NULL)
        *added = stack;
}

static void add_thread_stack(const struct known_stack *known, void *context) {
    struct search *search = context;
    const struct root_thread *threads = search->threads.items;
    struct stack stack = {known->range, thread_stack_unjoined_part(known), 0};
    for (size_t index = 0; index < search->threads.count; index++) {
        if (threads[index].control_block == known->control_block) {
            stack.live = live_part(&threads[index], known->range, known->first_frame);
            stack.thread_id = threads[index].id;
        }
    }
    add_stack(search, stack);
}

static bool has_first_thread_left(const struct search *search) {
    for (size_t index = 0; index < search->world->count; index++) {
        if (search->world->threads[index].id == search->world->process_id)
            return search->world->threads[index].is_gone;
    }
    return false;
}

static void add_main_stack(struct search *search, struct range range) {
    const struct root_thread *threads = search->threads.items;
    struct stack stack = {range, {range.end, range.end}, 0};
    for (size_t index = 0; index < search->threads.count; index++) {
        if (threads[index].id == search->world->process_id)
            stack = (struct stack){
                range,
                live_part(&threads[index], range, (uintptr_t)first_stack_word - FIRST_FRAME_SIZE),
                threads[index].id};
    }
    // Once the first thread has left, only the arguments and the environment are still in use.
    if (stack.thread_id == 0 && has_first_thread_left(search))
        stack.live.start = (uintptr_t)first_stack_word;
    if (stack.live.start != range.end)
        add_stack(search, stack);
}

static void visit_range(struct search *search, struct range range, bool shared, struct root root) {
    search->visitor->root = root;
    page_reader_visit(search->reader, range, shared, search->visitor->visit,
                      search->visitor->context);
}

// Only a stack's top is known for sure, so it never reaches beyond the mapping of that.
static const struct stack *first_stack_in(const struct search *search, struct range range) {
    const struct stack *stacks = search->stacks.items;
    const struct stack *first = NULL;
    for (const struct stack *stack = stacks; stack < stacks + search->stacks.count; stack++) {
        if (range_holds(range, stack->range.end - 1) &&
            (first == NULL || stack->range.start < first->range.start))
            first = stack;
    }
    return first;
}

static void visit_around_stacks(struct search *search, struct range range,
                                const struct mapping *mapping) {
    const struct root plain = {ROOT_MAPPING, 0, mapping->name};
    for (const struct stack *stack; (stack = first_stack_in(search, range)) != NULL;) {
        struct range live = {larger(stack->live.start, range.start),
                             smaller(stack->live.end, stack->range.end)};
        visit_range(search, (struct range){range.start, stack->range.start}, mapping->shared,
                    plain);
        visit_range(search, live, false,
                    (struct root){ROOT_STACK, stack->thread_id, mapping->name});
        range.start = stack->range.end;
    }
    visit_range(search, range, mapping->shared, plain);
}

static bool may_hold_pointers(const struct search *search, const struct mapping *mapping) {
    const char *device = text_after(mapping->name, "/dev/");
    if (text_after(mapping->name, "[v") != NULL ||
        (device != NULL && text_after(device, "zero") == NULL &&
         text_after(device, "shm/") == NULL))
        return false;
    if (mapping->writable || mapping->shared)
        return mapping->writable;
    return page_reader_is_exact(search->reader) ||
           (mapping->anonymous &&
            (mapping->readable || mapping->range.end - mapping->range.start <= INACCESSIBLE_LIMIT));
}

// The first address from `address` on that is, or is not, Heapward's.
static uintptr_t next_owned(uintptr_t address, uintptr_t end, bool by_heapward) {
    while (address < end &&
           (!memory_is_programs(address) || range_holds(own_module, address)) != by_heapward) {
        uintptr_t next = align_up(address + 1, GRANULE);
        uintptr_t edge = address < own_module.start ? own_module.start : own_module.end;
        address = edge > address ? smaller(next, edge) : next;
    }
    return smaller(address, end);
}

// The kernel joins neighbouring mappings, ours and the program's.
static void visit_programs_parts(struct search *search, const struct mapping *mapping) {
    for (uintptr_t start = mapping->range.start; start < mapping->range.end;) {
        start = next_owned(start, mapping->range.end, false);
        uintptr_t end = next_owned(start, mapping->range.end, true);
        if (start < end)
            visit_around_stacks(search, (struct range){start, end}, mapping);
        start = end;
    }
}

static bool visit_mapping(const struct mapping *mapping, void *context) {
    struct search *search = context;
    struct root_visitor *visitor = search->visitor;
    if (range_holds(mapping->range, getauxval(AT_RANDOM)))
        add_main_stack(search, mapping->range);
    if (is_kernel_ring(mapping->name)) {
        visitor->root = (struct root){ROOT_MAPPING, 0, mapping->name};
        page_reader_visit_all(search->reader, mapping->range, visitor->visit, visitor->context);
    } else if (may_hold_pointers(search, mapping)) {
        visit_programs_parts(search, mapping);
    }
    return true;
}

static void visit_if_passed_over(const struct mapping *mapping, bool is_swapped, void *context) {
    struct search *search = context;
    if (mapping->writable || may_hold_pointers(search, mapping))
        return;
    bool swap_in_use = search->reader->swap_in_use;
    search->reader->swap_in_use = is_swapped; // or else all of a huge reservation would be read
    visit_programs_parts(search, mapping);
    search->reader->swap_in_use = swap_in_use;
}

void roots_visit_protected(struct page_reader *reader, struct root_visitor *visitor) {
    mappings_each_written(visit_if_passed_over,
                          &(struct search){.reader = reader, .visitor = visitor});
}

static void visit_thread(struct search *search, const struct root_thread *thread) {
    struct root_visitor *visitor = search->visitor;
    visitor->root = (struct root){ROOT_REGISTERS, thread->id, ""};
    for (size_t number = 0; number < REGISTER_COUNT; number++) {
        if ((thread->registers.known >> number & 1) != 0)
            visitor->visit(&thread->registers.value[number], 1, 0, visitor->context);
    }
    visit_range(search, thread->vector_registers, false, visitor->root);
    kernel_roots_visit_thread(thread, visitor);
    // It is in a signal handler, on the stack that Heapward keeps for those.
    uintptr_t live = lowest_live_address(thread);
    if (memory_owner(live) == OWNER_INTERNAL)
        visit_range(search, (struct range){live, align_up(live, GRANULE)}, false,
                    (struct root){ROOT_STACK, thread->id, ""});
}

static void add_thread(struct search *search, const struct root_thread *thread) {
    struct root_thread *added = array_push(&search->threads, sizeof *added);
    search->is_complete &= added != NULL;
    if (added != NULL)
        *added = *thread;
    visit_thread(search, thread);
}

// The program's readable pages on both sides of an address, as far as a stack may reach.
static void visit_surroundings(struct search *search, uintptr_t address, bool downwards_too) {
    struct range range = {address, align_down(address, page_size)};
    while (range.end - address + page_size < SURROUNDINGS && memory_is_programs(range.end) &&
           memory_is_readable(range.end))
        range.end += page_size;
    while (downwards_too && address - range.start < SURROUNDINGS &&
           memory_is_programs(range.start - 1) && memory_is_readable(range.start - 1))
        range.start = align_down(range.start - 1, page_size);
    visit_range(search, range, false, (struct root){ROOT_MAPPING, 0, ""});
}

// Without /proc, as after chroot(), the usual roots may still show that nothing is lost.
static void visit_usual_places(struct search *search, const struct root_thread *caller) {
    for (const struct link_map *module = first_link_map(); module != NULL;
         module = module->l_next) {
        if (module != own_link_map())
            visit_range(
                search,
                (struct range){(uintptr_t)module->l_ld, module_extent((uintptr_t)module->l_ld).end},
                false, (struct root){ROOT_MAPPING, 0, ""});
    }
    visit_surroundings(search, caller->registers.value[REGISTER_SP], false);
    visit_surroundings(search, caller->control_block, true);
}

bool roots_visit(const struct root_sources *sources, struct page_reader *reader,
                 struct root_visitor *visitor) {
    const struct world *world = sources->world;
    struct search search = {
        .world = world, .reader = reader, .visitor = visitor, .is_complete = true};
    add_thread(&search, &sources->caller);
    sources->visit_more(visitor);
    size_t extra_count = 0;
    for (const struct range *extra = extra_roots(&extra_count); extra_count-- > 0; extra++)
        visit_range(&search, *extra, true, (struct root){ROOT_MAPPING, 0, ADDED_ROOT_NAME});
    for (size_t index = 0; index < world->count; index++) {
        const struct stopped_thread *stopped = &world->threads[index];
        if (stopped->context == NULL)
            continue;
        struct root_thread thread = {.id = stopped->id,
                                     .vector_registers = context_vector_registers(stopped->context),
                                     .control_block = stopped->control_block,
                                     .signal_stack = (uintptr_t)stopped->context->uc_stack.ss_sp};
        registers_of_context(&thread.registers, stopped->context);
        add_thread(&search, &thread);
    }
    // The stack of a thread that did not stop cannot be told from a finished one's.
    if (world->running == 0)
        thread_stacks_each(add_thread_stack, &search);
    search.is_complete &= kernel_roots_visit(visitor);
    bool listed = mappings_each(visit_mapping, &search);
    if (!listed)
        visit_usual_places(&search, &sources->caller);
    array_release(&search.threads);
    array_release(&search.stacks);
    return listed && search.is_complete;
}
