// The executable and the libraries that stacks have passed through, kept after they are unloaded.
#pragma once

#include "os/lock.h"

#include <link.h>

enum { MODULE_BUILD_ID_LIMIT = 32 };

// An epoch is the time between two unloadings. An address and an epoch name one module.
struct module {
    struct module *older;
    uint32_t id; // from 1
    uint32_t first_epoch;
    uint32_t last_epoch;
    uint32_t recorded_in; // for the recorder
    struct range range;
    uintptr_t bias;
    const struct link_map *link_map;
    uint64_t key; // the same wherever the file is loaded
    size_t build_id_length;
    uint8_t build_id[MODULE_BUILD_ID_LIMIT];
    char path[];
};

extern struct range own_module INTERNAL;
extern struct range loader_module INTERNAL;

void modules_start(void);
uint32_t modules_epoch(void);

// The loaded module around an address, which is remembered from now on. NULL if there is none.
struct module *module_remember(uintptr_t address);

// The remembered module that was around an address, or NULL. Takes no lock.
struct module *module_at(uintptr_t address, uint32_t epoch);

// If `link_map` is that of a remembered module, ends the epoch and returns the module.
const struct module *module_unloaded(const void *link_map);

// Asks the loader, without taking its lock.
struct range module_extent(uintptr_t address); // empty if it is in none
bool address_in_module(uintptr_t address);

void modules_each_lock(lock_action *action);
