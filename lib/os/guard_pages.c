#include "os/guard_pages.h"

#include "base/text.h"
#include "os/files.h"
#include "os/memory.h"
#include "os/system.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/uio.h>

enum { USUAL_MAPPING_LIMIT = 65530 };
enum { THIS_THREAD = -10000 }; // PIDFD_SELF_THREAD of Linux 6.15

static bool has_guard_regions;
static _Atomic bool has_batches;
static size_t open_limit;

static long advise(struct range pages, int advice) {
    return SYSTEM_CALL(madvise, pages.start, range_size(pages), advice);
}

// Emulators accept advice that they ignore, so the page is tested afterwards.
static bool probe_guard_regions(void) {
    uintptr_t spare = (uintptr_t)memory_permanent(2 * page_size);
    uintptr_t page = align_up(spare, page_size);
    struct range trial = {page, page + page_size};
    if (spare == 0 || advise(trial, GUARD_INSTALL) != 0)
        return false;
    bool is_closed = !memory_is_readable(page);
    return advise(trial, GUARD_REMOVE) == 0 && is_closed;
}

static size_t mapping_limit(void) {
    char line[32];
    const char *cursor = line;
    uint64_t limit = 0;
    bool known = file_read("/proc/sys/vm/max_map_count", line, sizeof line) &&
                 text_read_number(&cursor, 10, &limit);
    return known ? limit : USUAL_MAPPING_LIMIT;
}

void guard_pages_choose_method(bool allow_guard_regions) {
    has_guard_regions = allow_guard_regions && probe_guard_regions();
    open_limit = has_guard_regions ? SIZE_MAX : mapping_limit() / 4;
    // A seccomp filter may kill for so rare a call as process_madvise(), or even for prctl().
    has_batches = has_guard_regions && !process_may_be_filtered();
}

bool guard_pages_are_cheap(void) {
    return has_guard_regions;
}

size_t guard_pages_open_limit(void) {
    return open_limit;
}

static bool replace_with_nothing(struct range pages) {
    return SYSTEM_CALL(mmap, pages.start, range_size(pages), PROT_NONE,
                       MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) > 0;
}

bool guard_pages_install(struct range pages, struct range mapping) {
    ASSERT(pages.start >= mapping.start && pages.start <= pages.end && pages.end <= mapping.end);
    if (pages.start == pages.end)
        return true;
    if (!has_guard_regions)
        return replace_with_nothing(pages);
    long result = advise(pages, GUARD_INSTALL);
    if (result == -EINVAL) {
        SYSTEM_CALL(munlock, mapping.start, range_size(mapping));
        result = advise(pages, GUARD_INSTALL);
    }
    return result == 0;
}

bool guard_pages_remove(struct range pages) {
    if (pages.start == pages.end)
        return true;
    return has_guard_regions ? advise(pages, GUARD_REMOVE) == 0 : memory_allow_access(pages);
}

bool guard_pages_open_for_use(struct range pages) {
    bool is_open = guard_pages_remove(pages);
    if (is_open)
        memory_populate(pages);
    return is_open;
}

bool guard_pages_come_in_batches(void) {
    return has_batches;
}

size_t guard_pages_open_batch(const uintptr_t *pages, size_t count) {
    struct iovec list[GUARD_BATCH_LIMIT];
    ASSERT(count <= COUNT_OF(list));
    for (size_t index = 0; index < count; index++)
        list[index] = (struct iovec){(void *)pages[index], page_size};
    // The program may have installed a filter since, unseen.
    long bytes = SYSTEM_CALL(prctl, PR_GET_SECCOMP) == 0
                     ? SYSTEM_CALL(process_madvise, THIS_THREAD, list, count, GUARD_REMOVE)
                     : 0;
    if (bytes <= 0) {
        has_batches = false;
        return 0;
    }
    count = (size_t)bytes / page_size;
    SYSTEM_CALL(process_madvise, THIS_THREAD, list, count, MADV_POPULATE_WRITE);
    return count;
}

bool guard_pages_replace_mapping(struct range mapping) {
    return replace_with_nothing(mapping);
}

bool guard_pages_force_open(struct range pages) {
    return guard_pages_remove(pages) && memory_allow_access(pages);
}
