// Slots that are opened ahead, in batches, must guard as well as the others.
#include "blocks.h"

#include "block/diagnosis/faults.h"
#include "os/guard_pages.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MANY = 600, CANNOT_FILTER = 77 };

static struct block make_zeroed(size_t size, enum placement placement) {
    struct request request = {.size = size, .zeroed = true, .site = &no_site};
    struct choice choice = {.placement = placement, .page_alignment = HEAP_ALIGNMENT};
    struct block block = block_allocate(&allocator, &request, choice, (struct slot_request){0});
    assert_non_null(block.slot);
    return block;
}

static void assert_zero_and_fenced(const struct block *block) {
    struct range pages = slot_pages(block->slot);
    assert_int_equal(pattern_damage(slot_block(block->slot), 0, 0).end, 0);
    assert_false(memory_is_readable(pages.start - 1));
    assert_false(memory_is_readable(pages.end));
}

static void the_slot_after_the_newest_is_closed(void **state) {
    if (page_size != 4 * KIB) // a batch is then longer than a pass over a region
        skip();
    for (size_t count = 0; count < MANY; count++) {
        for (size_t pages = 1; pages <= 2; pages++) {
            struct block block = make(pages * page_size, 0, GUARD_AFTER);
            struct range room = slot_room(block.slot);
            for (size_t offset = 0; offset < block.slot->region->stride; offset += page_size) {
                if (range_holds(block.slot->region->range, room.end + offset))
                    assert_false(memory_is_readable(room.end + offset));
            }
        }
    }
}

static void new_and_reused_slots_are_zero_and_fenced(void **state) {
    uint64_t seed = 1;
    for (size_t count = 0; count < 4 * MANY; count++) {
        struct block block = make_zeroed(1 + random_below(&seed, page_size),
                                         count % 2 == 0 ? GUARD_AFTER : GUARD_BEFORE);
        assert_zero_and_fenced(&block);
        memset((void *)block.address, 1, block.size);
        drop(block.address);
        assert_false(memory_is_readable(block.address));
    }
    assert_int_equal(finding_count, 0);
}

static struct slot *slot_opened_ahead_near(const struct block *block) {
    struct region *region = block->slot->region;
    for (size_t index = 0; index < region->slot_count; index++) {
        if (region->slots[index].was_opened_ahead)
            return &region->slots[index];
    }
    return NULL;
}

static void a_slot_that_an_overrun_has_entered_is_renewed(void **state) {
    struct slot *slot = NULL;
    for (size_t count = 0; slot == NULL && count < MANY; count++) {
        struct block block = make(1, 0, GUARD_AFTER);
        slot = slot_opened_ahead_near(&block);
    }
    if (!guard_pages_come_in_batches())
        skip();
    assert_non_null(slot);
    struct range overrun = {slot_room(slot).start - page_size, slot_room(slot).end};
    let_call_through(&(struct block){0}, overrun, ACCESS_WRITE);
    memset((void *)overrun.start, 1, range_size(overrun));
    struct block block = {0};
    for (size_t count = 0; block.slot != slot && count < GUARD_BATCH_LIMIT; count++)
        block = make_zeroed(page_size, GUARD_AFTER);
    assert_ptr_equal(block.slot, slot);
    assert_int_equal(pattern_damage(slot_block(slot), 0, 0).end, 0);
}

static void allocate_under_filter(unsigned fatal_call, bool is_inherited) {
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ, fatal_call, 0, 1), BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS),
        BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
    struct sock_fprog filter = {COUNT_OF(rules), rules};
    if (fork() == 0) {
        if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
            prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
            _exit(CANNOT_FILTER);
        if (is_inherited)
            guard_pages_choose_method(true);
        for (size_t count = 0; count < MANY; count++) {
            if (make(1, 0, GUARD_AFTER).slot == NULL)
                _exit(1);
        }
        _exit(0);
    }
    int status = 0;
    assert_true(wait(&status) > 0);
    if (WIFEXITED(status) && WEXITSTATUS(status) == CANNOT_FILTER)
        skip();
    assert_int_equal(status, 0);
}

static void no_batch_is_tried_under_a_filter(void **state) {
    allocate_under_filter(SYS_process_madvise, true);
    allocate_under_filter(SYS_prctl, true);
    allocate_under_filter(SYS_process_madvise, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_slot_after_the_newest_is_closed),
        cmocka_unit_test(new_and_reused_slots_are_zero_and_fenced),
        cmocka_unit_test(a_slot_that_an_overrun_has_entered_is_renewed),
        cmocka_unit_test(no_batch_is_tried_under_a_filter),
    };
    return cmocka_run_group_tests(tests, start_blocks, NULL);
}
