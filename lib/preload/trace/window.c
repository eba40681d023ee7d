#include "preload/trace/window.h"

#include "os/system.h"
#include "preload/report/mapped_file.h"

#include <errno.h>
#include <sys/mman.h>

// A view reaches one page into the next, which can thus be mapped without a descriptor. The
// window's own description comes after that.
#define VIEW_SIZE (WINDOW_SIZE + page_size)
#define RESERVED_SIZE (WINDOW_SIZE + GRANULE)

static struct window *reserve(uint64_t position) {
    uintptr_t start = memory_map_walled(RESERVED_SIZE, WINDOW_SIZE, OWNER_INTERNAL);
    if (start == 0)
        return NULL;
    struct window *window = (struct window *)(start + VIEW_SIZE);
    *window = (struct window){.view = (uint8_t *)start, .position = position, .users = 1};
    return window;
}

long window_at_start(int descriptor, struct window **window) {
    *window = reserve(0);
    return *window != NULL ? mapped_file_attach((*window)->view, VIEW_SIZE, descriptor) : -ENOMEM;
}

// The first window has small pages, as most traces end within it.
struct window *window_after(const struct window *previous) {
    struct window *window = reserve(previous->position + WINDOW_SIZE);
    if (window == NULL || SYSTEM_CALL(mremap, previous->view + WINDOW_SIZE, 0, VIEW_SIZE,
                                      MREMAP_MAYMOVE | MREMAP_FIXED, window->view) < 0) {
        window_leave(window);
        return NULL;
    }
    uintptr_t start = (uintptr_t)window->view;
    memory_prefer_huge_pages((struct range){start, start + VIEW_SIZE});
    return window;
}

void window_detach(const struct window *window) {
    SYSTEM_CALL(mmap, window->view, VIEW_SIZE, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1, 0);
}

void window_leave(struct window *window) {
    if (window == NULL || --window->users != 0)
        return;
    uintptr_t start = (uintptr_t)window->view;
    memory_unmap_walled((struct range){start, start + RESERVED_SIZE});
}
