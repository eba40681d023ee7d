// A window is a mapped part of the trace file. It stays until its last user has left it.
#pragma once

#include "os/memory.h"

// One huge page, where the file system has them: a fault for each small page costs more than
// writing its items.
#define WINDOW_SIZE HUGE_PAGE

struct window {
    uint8_t *view;
    uint64_t position; // in the file
    _Atomic size_t users;
};

// Each gives a window with one user. The first returns 0 or a negated errno, the second NULL.
long window_at_start(int descriptor, struct window **window);
struct window *window_after(const struct window *previous);

static inline struct window *window_enter(struct window *window) {
    window->users++;
    return window;
}

// Puts private memory in place of the file.
void window_detach(const struct window *window);

// Takes NULL too.
void window_leave(struct window *window);
