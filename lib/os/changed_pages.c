#include "os/changed_pages.h"

#include "os/files.h"
#include "os/memory.h"
#include "os/system.h"

#include <fcntl.h>

#define IS_PRESENT ((uint64_t)1 << 63)
#define IS_EXCLUSIVE ((uint64_t)1 << 56)

static _Atomic bool are_known;

void changed_pages_start(void) {
    are_known = true;
}

void changed_pages_stop(void) {
    if (are_known)
        are_known = false;
}

bool changed_pages_are_known(void) {
    return are_known;
}

static uint64_t entry_for(struct changed_pages *pages, uintptr_t page) {
    if (!range_holds(pages->window, page)) {
        long length = SYSTEM_CALL(pread64, pages->descriptor, pages->entries, sizeof pages->entries,
                                  page / page_size * sizeof *pages->entries);
        if (length != sizeof pages->entries)
            return 0;
        pages->window = (struct range){page, page + COUNT_OF(pages->entries) * page_size};
    }
    return pages->entries[(page - pages->window.start) / page_size];
}

// A page that is absent may have been wiped, or swapped out after a change.
bool changed_pages_meet(struct changed_pages *pages, struct range range) {
    for (uintptr_t page = align_down(range.start, page_size); page < range.end; page += page_size) {
        if ((entry_for(pages, page) & (IS_PRESENT | IS_EXCLUSIVE)) != IS_PRESENT)
            return true;
    }
    return false;
}

bool changed_pages_open(struct changed_pages *pages) {
    if (!are_known)
        return false;
    pages->window = (struct range){0, 0};
    pages->descriptor = file_open("/proc/thread-self/pagemap", O_RDONLY);
    // An emulator may call every page shared, even the one that has just been written to.
    struct range written = {(uintptr_t)&pages->window, (uintptr_t)&pages->window + 1};
    if (pages->descriptor >= 0 && changed_pages_meet(pages, written))
        return true;
    changed_pages_close(pages);
    return false;
}

void changed_pages_close(struct changed_pages *pages) {
    file_close(pages->descriptor);
}
