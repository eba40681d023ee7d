// The conservative mark: gives every live block its reach, in its label.
#pragma once

#include "block/lookup/changed_blocks.h"
#include "leak/roots.h"

enum reach {
    REACH_NONE,     // after the mark: lost
    REACH_INDIRECT, // lost, and a lost block points to it
    REACH_COUNTED,  // a lost block that has been added up
    REACH_POSSIBLE, // every chain from a root has a tagged pointer, or one into a block's middle
    REACH_FULL,
};

_Static_assert(REACH_NONE < REACH_POSSIBLE && REACH_INDIRECT < REACH_POSSIBLE &&
                   REACH_COUNTED < REACH_POSSIBLE && REACH_POSSIBLE < REACH_FULL,
               "a greater reach is a better one, and all lost blocks are below REACH_POSSIBLE");

// A block whose words are still to be followed.
struct pending {
    uintptr_t address;
    size_t size;
    struct label *label;
    size_t depth;
};

typedef bool block_filter(const struct block *block);

// Follows pointers from block to block without recursion.
struct tracer {
    struct page_reader reader;
    struct array pending;
    struct pending current;
    size_t patience; // the most that the mark keeps pending; it puts off the others
    size_t put_off;
    size_t unreached; // live blocks that the mark has left with REACH_NONE
    bool ran_out_of_memory;
    // If set, only changed blocks are looked at, and these inherited ones get no marks.
    block_filter *is_inherited;
};

static inline bool tracer_passes_over(const struct tracer *tracer, const struct block *block) {
    return UNLIKELY(tracer->is_inherited != NULL) && tracer->is_inherited(block);
}

static inline void tracer_each_block(const struct tracer *tracer, block_visitor *visit,
                                     void *context) {
    (tracer->is_inherited != NULL ? changed_blocks_each : blocks_each)(visit, context);
}

// Whether the block is nothing but the count of `new T[0]`, which returns the address after that.
bool is_empty_array(const struct block *block);

static inline bool is_held_by(const struct block *block, uintptr_t word) {
    return block_state(block) == BLOCK_LIVE &&
           (word - block->address < block->size || word == block->address ||
            (word == block_end(block) && is_empty_array(block)));
}

// A word that points into a block of a pool also points into whatever holds that.
static inline bool next_block_pointed_to(uintptr_t word, struct block *block) {
    while (UNLIKELY(block->pooled != NULL)) {
        *block = enclosing_block(word, block->pooled);
        if (is_held_by(block, word))
            return true;
    }
    return false;
}

// The innermost live block that a word points into, if any.
static inline bool block_pointed_to(uintptr_t word, struct block *block) {
    if (!may_have_owner(word) || !may_be_in_block(word))
        return false;
    *block = block_around(word);
    return is_held_by(block, word) || next_block_pointed_to(word, block);
}

// The words of a live block of a pool are its own, and not those of the memory that holds it.
// Those that a client request has made inaccessible are nobody's.
// `reader` is the label of the block that is being read, or NULL for a root.
bool word_is_someone_elses(uintptr_t address, const struct label *reader);

// Runs the statement with `target` as each live block that each of the words points into, and
// with `word` as that pointer without any tag in its top bits.
#define EACH_TARGET(tracer, words, count, address, word, target)                                   \
    for (size_t index = 0; index < (count); index++)                                               \
        for (bool more = block_pointed_to((word) = (words)[index] & ADDRESS_MASK, &(target)) &&    \
                         !tracer_passes_over(tracer, &(target)) &&                                 \
                         !(UNLIKELY(pools_exist) &&                                                \
                           word_is_someone_elses((address) + index * sizeof(any_word),             \
                                                 (tracer)->current.label));                        \
             more; more = next_block_pointed_to(word, &(target)))

void tracer_add(struct tracer *tracer, const struct block *block);

// Gives `visit` the words of one block, with `context`.
void tracer_read(struct tracer *tracer, struct range block, words_visitor *visit, void *context);

// Gives it those of each pending block, until there is none left. It may add more.
void tracer_run(struct tracer *tracer, words_visitor *visit, void *context);

// Blocks for which `is_exempt` holds are never lost, nor is what they point to. False if the roots
// could not be found.
bool mark_from_roots(struct tracer *tracer, const struct root_sources *sources,
                     block_filter *is_exempt);
