#include "preload/exact/values.h"

#include "block/lookup/lookup.h"
#include "block/pools/access.h"
#include "block/unwritten/unwritten.h"
#include "exact/runtime/followers.h"
#include "os/modules.h"
#include "os/native.h"
#include "os/system.h"
#include "preload/exact/arguments.h"
#include "preload/exact/value_reports.h"
#include "preload/state/thread.h"

enum { STACK_WINDOW = 256, LONGEST_FOLLOWED = 1024, FOLLOWING_LIMIT = 32, KEY_BITS = 10 };

// How far a stack is taken to reach where no block tells.
#define STACK_REACH (8 * MIB)

static void note_stack(uintptr_t stack_pointer) {
    struct range near = {stack_pointer - STACK_WINDOW, stack_pointer + STACK_WINDOW};
    if (LIKELY(shadow_first_unwritten(near) == near.end))
        return;
    struct block block = block_around(stack_pointer - 1);
    shadow_set_written(block.label != NULL ? (struct range){block.address, block_end(&block)}
                                           : (struct range){stack_pointer - STACK_REACH,
                                                            stack_pointer + STACK_REACH});
}

// The loader's string routines read ahead, and branch on what they find.
static void report(enum taint_use use, uintptr_t origin) {
    if (!range_holds(loader_module, this_state()->own_exit.pc))
        report_value_in_instruction(use == TAINT_DECIDES_BRANCH ? VALUE_BRANCH : VALUE_ADDRESS,
                                    origin);
}

const struct following_host following_host = {
    unwritten_first, unwritten_note_store, note_stack, report, review_call, review_system_call};

// Following is slow, so each place in the program may ask for it only so often.
static bool may_follow(uintptr_t key) {
    static uint8_t counts[1 << KEY_BITS];
    uint8_t *count = &counts[scramble(key) >> (64 - KEY_BITS)];
    return *count < FOLLOWING_LIMIT && ++*count != 0;
}

static struct range followed_part(struct range range) {
    return (struct range){range.start, smaller(range.end, range.start + LONGEST_FOLLOWED)};
}

static void taint_all(void *argument) {
    const struct range *range = argument;
    if (can_be_read(*range))
        translator_taint(*range, range->start);
}

static void taint_unwritten(void *argument) {
    struct range rest = *(const struct range *)argument;
    while ((rest.start = shadow_first_unwritten(rest)) != rest.end) {
        struct range run = {rest.start, shadow_first_written(rest)};
        taint_all(&run);
        rest.start = run.end;
    }
}

void values_follow_copy(struct range from, uintptr_t caller) {
    from = followed_part((struct range){shadow_first_unwritten(from), from.end});
    if (may_follow(caller))
        run_natively(taint_unwritten, &from);
}

// A thread's stack ends at its control block, or the first one's at the program's arguments.
static bool is_on_own_stack(uintptr_t address) {
    uintptr_t frame = (uintptr_t)__builtin_frame_address(0);
    uintptr_t control_block = (uintptr_t)__builtin_thread_pointer();
    uintptr_t top = frame < control_block ? control_block : (uintptr_t)first_stack_word;
    return range_holds((struct range){frame, top}, address) && !is_heap_address(address);
}

static void declare_in_shadow(struct range range) {
    struct thread *thread = thread_enter();
    range = access_markable_part(range);
    if (range.start < range.end)
        unwritten_declare(range);
    thread_leave(thread);
}

// Stores that are based on rsp or rip are seen only while the translator follows values.
void values_declare_unwritten(struct range range) {
    if (!shadow_has_unwritten() || range.start >= range.end)
        return;
    if (!is_on_own_stack(range.start) && !address_in_module(range.start)) {
        declare_in_shadow(range);
    } else if (may_follow(range.start)) {
        range = followed_part(range);
        run_natively(taint_all, &range);
    }
}

static void untaint(void *argument) {
    translator_untaint(*(const struct range *)argument);
}

// Without shadow memory for unwritten bytes, a block's fill would still tell that they are.
void values_declare_written(struct range range) {
    struct block block =
        shadow_has_unwritten() ? (struct block){0} : heap_block_around(range.start);
    if (block_state(&block) == BLOCK_LIVE)
        block.label->marks.has_declared_bytes = true;
    unwritten_note_write(range);
    if (translator_may_have_taint())
        run_natively(untaint, &range);
}

struct search {
    struct range range;
    uintptr_t found;
    uintptr_t origin;
};

static void search_taint(void *argument) {
    struct search *search = argument;
    const struct tainted_byte *byte = translator_first_tainted(search->range);
    if (byte != NULL)
        *search = (struct search){search->range, byte->address, byte->origin};
}

static struct search search_unwritten(struct range range) {
    uintptr_t first = unwritten_first(range);
    struct search search = {{range.start, first}, first, first};
    if (translator_may_have_taint())
        run_natively(search_taint, &search);
    return search;
}

uintptr_t values_first_unwritten(struct range range) {
    return search_unwritten(range).found;
}

uintptr_t values_check(const char *name, struct range range) {
    struct search search = search_unwritten(range);
    if (search.found != range.end)
        report_value_in_call(name,
                             finding_of_unwritten(search.origin, VALUE_CHECKED, DETECTED_IN_CALL));
    return search.found;
}
