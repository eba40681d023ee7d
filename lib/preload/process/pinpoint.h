// The second run of --pinpoint: watches the bytes that the first run found damaged.
#pragma once

#include "preload/process/thread.h"

// Reads --watch. False if one is malformed.
bool pinpoint_start(void);

// Where no watchpoint can be had, puts a watched block against a fence instead.
void pinpoint_place(const struct site *site, struct choice *choice, size_t *page_alignment);

void pinpoint_arm(const struct block *block);

// Handles a SIGTRAP. False if it is not from one of our watchpoints.
bool pinpoint_trap(const siginfo_t *details, const ucontext_t *context);
