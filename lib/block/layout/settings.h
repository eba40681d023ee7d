// The block layer's settings, which are fixed before the first allocation.
#pragma once

#include "base/options.h"
#include "format/record.h"

// Receives each finding, and fills in its stack and thread. It must not allocate.
typedef void finding_handler(struct finding_entry *finding);

enum { USUAL_GUARD = 8 };

struct block_settings {
    size_t front;    // from a chunk's start to its block
    size_t overhead; // the least that a chunk is larger than its block
    size_t guard;
    size_t small_block_limit; // see gets_small_chunk(); 0 unless `guard` is the usual
    size_t quarantine;
    uint64_t poison; // a word of the user's byte, if `has_plain_poison`
    bool has_plain_poison;
    bool has_uniform_fill;
    bool keeps_ordinals;
    bool has_shadow;           // for --exact: see marking.h
    bool realloc_always_moves; // so that every pointer to the old block is a stale one
    enum pages_mode pages;
    size_t page_alignment;
    uint32_t fill_secret;
    finding_handler *on_finding;
};

extern struct block_settings settings INTERNAL;

void blocks_configure(const struct options *options, finding_handler *on_finding);

// For --exact, after that and before the first block. Shadow memory must have been started.
void blocks_use_shadow(void);
