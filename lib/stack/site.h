// Interned stacks. One that allocates is a site; those of frees and findings are kept alike.
//
// A stack is stored as the steps that found it, so that it can be recognised by replaying them:
// each step says how far from a base a return address lies, and what it must be. The base starts
// as the caller's stack pointer, and becomes the frame pointer at each frame whose size can vary.
#pragma once

#include "os/cpu.h"
#include "os/lock.h"

enum { SITE_ID_BITS = 24, DEPTH_LIMIT = 128, SUCCESSOR_COUNT = 4 };

// A step is one word: flags, a distance in words, and an address.
#define STEP_REBASE ((uint64_t)1 << 63) // no frame; its distance leads to the saved frame pointer
enum {
    STEP_FARTHEST = 0x7ffd,
    STEP_EXACT,   // as a distance: the address is an instruction's own, not a return address
    STEP_SAME_FP, // as a distance: no frame has saved the frame pointer since the last base
};

static inline uintptr_t step_address(uint64_t step) {
    return step & ADDRESS_MASK;
}

static inline size_t step_distance(uint64_t step) {
    return step << 1 >> (ADDRESS_BITS + 1);
}

// A stack that has just been walked.
struct path {
    uint64_t *steps; // with room for twice the frames wanted
    size_t length;
    bool replayable;
};

// A site holds only what it takes to look it up and to allocate from it, so that a few hundred
// thousand lie on no more pages than the processor keeps track of.
struct site {
    uint64_t fingerprint; // changed when it is retired, so that no stack matches it
    uint32_t successors[SUCCESSOR_COUNT];
    uint32_t id : SITE_ID_BITS; // from 1
    // These two belong to the layers above.
    uint32_t run : 8; // 0 until the site is hot
    uint32_t blocks;
};

_Static_assert(sizeof(struct site) == 32, "two sites share a cache line");

static inline bool site_is_hot(const struct site *site) {
    return site->run != 0;
}

// All the rest, with what a replay needs next to the steps.
struct site_details {
    // These three belong to the layers above.
    uint32_t dense_bytes;
    uint32_t recorded_in;
    bool was_guarded;

    bool has_new_code; // it has a frame that no earlier stack had
    bool is_retired;   // one of its modules has been unloaded
    bool replayable;
    uint32_t epoch;   // of the modules
    const char *call; // the symbol that the first frame called; compared by address
    struct site *site;
    uint16_t length;      // of `steps`
    uint8_t first_rebase; // its index, or `length` if there is none
    uint64_t steps[];
};

_Static_assert(DEPTH_LIMIT < UINT8_MAX, "first_rebase must fit");

// Sites stand on shelves by their ids. Neither ever moves, so readers need no lock.
enum { SHELF_SIZE = 1 << 12, SHELF_COUNT = (1 << SITE_ID_BITS) / SHELF_SIZE };

struct shelf {
    struct site sites[SHELF_SIZE];
    struct site_details *details[SHELF_SIZE];
};

extern struct shelf *site_shelves[SHELF_COUNT] INTERNAL;

// `id` is not 0.
static inline struct site *site_on_shelf(uint32_t id) {
    return &site_shelves[id / SHELF_SIZE]->sites[id % SHELF_SIZE];
}

// Used where no stack could be taken. Its id is 0.
extern struct site no_site INTERNAL;

// Takes a lock only if the stack is new.
struct site *site_intern(const char *call, const struct path *path);

// Ids run from 0 up to, but without, site_id_limit(). Neither takes a lock.
struct site *site_with_id(uint32_t id);
uint32_t site_id_limit(void);

struct site_details *site_details(const struct site *site);

static inline const char *site_call(const struct site *site) {
    return site_details(site)->call;
}

// The same in every run of the same binaries, wherever they are loaded.
uint64_t site_key(const struct site *site);

// Whether the loader made the call itself, for a module's or a thread's bookkeeping.
bool site_is_loaders(const struct site *site);

// Keeps new stacks from being taken for old ones through code that has been unloaded.
void sites_retire(struct range code, uint32_t first_epoch);

void sites_each_lock(lock_action *action);

// Steps through a site's frames, innermost first, leaving out Heapward's own. One of the printf
// family is shown as the start of glibc's function:
//     for (struct frame frame = {0}; site_next_frame(site, &frame);)
struct frame {
    size_t next_step;
    struct module *module; // NULL for generated code
    uintptr_t address;     // as in the module's file
    bool exact;
};

bool site_next_frame(const struct site *site, struct frame *frame);
