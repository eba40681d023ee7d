#include "preload/exact/kernel_writes.h"

#include "block/lookup/lookup.h"
#include "block/unwritten/unwritten.h"
#include "os/system.h"
#include "preload/calls/kernel.h"
#include "preload/calls/system_calls.h"
#include "preload/report/entries.h"
#include "preload/state/thread.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>

enum { ARGUMENT_COUNT = 6, LONGEST_TAIL = 4096, FIRST_NEW_CALL = 424 };

static struct range range_at(long start, long size) {
    return range_from((uintptr_t)start, (size_t)size);
}

// Calls with many kinds of request, and those that are newer than this code.
static bool may_write_anywhere(long number) {
    // clang-format off
    switch (number) {
    case SYS_ioctl: case SYS_fcntl: case SYS_prctl: case SYS_arch_prctl: case SYS_keyctl:
    case SYS_ptrace: case SYS_bpf: case SYS_quotactl: case SYS_modify_ldt: case SYS_sysfs:
    case SYS_ustat: case SYS_get_thread_area: case SYS_semctl: case SYS_shmctl: case SYS_msgctl:
    case SYS_vmsplice: case SYS_clone: case SYS_clone3: case SYS_seccomp:
        // clang-format on
        return true;
    default:
        return number >= FIRST_NEW_CALL && !system_call_has_row(number);
    }
}

bool kernel_may_write_unlisted(long number) {
    return shadow_has_unwritten() && (may_write_anywhere(number) || number == SYS_madvise);
}

static void note_rest_of_block(uintptr_t address) {
    struct block block = may_be_in_block(address) ? block_around(address) : (struct block){0};
    if (block.label != NULL)
        unwritten_note_write((struct range){address, larger(address, block_end(&block))});
}

// A request of ioctl is often a structure with pointers to further buffers.
static void note_pointers_at(uintptr_t address) {
    enum { WORDS = 16 };
    for (size_t index = 0; index < WORDS && address >= page_size;
         index++, address += sizeof address) {
        if ((index == 0 || address % page_size < sizeof address) && !memory_is_readable(address))
            return;
        note_rest_of_block(word_at((const void *)address));
    }
}

static void give_up(void) {
    if (!unwritten_give_up() || thread_is_inside())
        return;
    struct thread *thread = thread_enter();
    record_notice(NOTICE_WARNING, "uses of uninitialized memory were no longer looked for once it "
                                  "had set up asynchronous I/O, whose writes cannot be seen");
    thread_leave(thread);
}

// The buffer of a call whose result says how much of it was filled. Empty for other calls.
static struct range counted_buffer(long number, const long *arguments) {
    switch (number) {
    case SYS_read:
    case SYS_pread64:
    case SYS_recvfrom:
        return range_at(arguments[1], arguments[2]);
    case SYS_readlink:
        return range_at(arguments[1], (int)arguments[2]);
    case SYS_readlinkat:
        return range_at(arguments[2], (int)arguments[3]);
    default:
        return (struct range){0, 0};
    }
}

// Inverted, or the leak scan would take them for pointers.
static THREAD_LOCAL struct {
    uintptr_t buffer;
    struct range unwritten;
} inverted;

static bool note_counted_buffer(struct range buffer) {
    if (!may_be_in_block(buffer.start))
        return false;
    buffer.end = buffer.start + smaller(range_size(buffer), room_at((const void *)buffer.start));
    uintptr_t first = unwritten_first(buffer);
    inverted.buffer = ~buffer.start;
    inverted.unwritten.start = ~first;
    inverted.unwritten.end = ~shadow_first_written((struct range){first, buffer.end});
    unwritten_note_write((struct range){first, buffer.end});
    return first != buffer.end;
}

bool kernel_writes_before(long number, const long arguments[6]) {
    if (!shadow_has_unwritten())
        return false;
    size_t pointers = may_write_anywhere(number) ? ARGUMENT_COUNT : 0;
    for (size_t index = 0; index < pointers; index++)
        note_rest_of_block((uintptr_t)arguments[index]);
    if (number == SYS_ioctl)
        note_pointers_at((uintptr_t)arguments[2]);
    if (number == SYS_sigaltstack && arguments[0] != 0)
        note_rest_of_block(word_at(&((const stack_t *)arguments[0])->ss_sp));
    if (number == SYS_madvise || number == SYS_munmap || number == SYS_mremap ||
        (number == SYS_mmap && (arguments[3] & MAP_FIXED) != 0))
        unwritten_note_write(range_at(arguments[0], arguments[1]));
    if (number == SYS_io_setup || number == SYS_io_uring_setup)
        give_up();
    return note_counted_buffer(counted_buffer(number, arguments));
}

// Only the start of what is left, so that the next call into a large buffer has less to do.
void kernel_writes_after(long result) {
    if (result == -EFAULT) // it may have written up to the fault
        return;
    uintptr_t start =
        larger(~inverted.unwritten.start, ~inverted.buffer + (size_t)(result > 0 ? result : 0));
    shadow_set_unwritten(
        (struct range){start, smaller(~inverted.unwritten.end, start + LONGEST_TAIL)});
}
