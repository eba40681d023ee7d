// A label is what is known about a block. It is kept apart from the block, where no overrun
// reaches, and is the only thing that reports rely on.
#pragma once

#include "format/record.h"
#include "stack/site.h"

enum block_state {
    BLOCK_NONE,
    BLOCK_RECYCLED, // out of quarantine; only history, and another block may lie over it
    BLOCK_COVERED,  // in the middle of a long chunk; `size` counts back to the chunk's label
    BLOCK_LIVE,
    BLOCK_FREEING, // a thread is freeing and poisoning it
    BLOCK_QUARANTINED,
};

_Static_assert(BLOCK_NONE < BLOCK_RECYCLED && BLOCK_RECYCLED < BLOCK_LIVE &&
                   BLOCK_COVERED < BLOCK_LIVE && BLOCK_LIVE < BLOCK_FREEING &&
                   BLOCK_LIVE < BLOCK_QUARANTINED,
               "`state >= BLOCK_LIVE` means that the block owns its memory");

// One damaged block counts once for each of these.
enum side { SIDE_FRONT = 1, SIDE_REAR = 2, SIDE_FREED = 4 };

enum {
    LABEL_SIZE_BITS = 17,
    ALIGNMENT_CODE_LIMIT = 15,
    UNKNOWN_THREAD = UINT16_MAX, // and all later ones
};

// One word, so that it changes all at once.
union block_status {
    struct {
        uint32_t state : 3;
        uint32_t offset : 2; // of the chunk within the label's stretch, in HEAP_ALIGNMENTs
        uint32_t family : 2;
        uint32_t alignment : 4; // see alignment_code()
        uint32_t reported : 3;  // sides
        uint32_t is_cold : 1;   // among the first of its site
        uint32_t size : LABEL_SIZE_BITS;
    };
    uint32_t bits;
};

struct event {
    union {
        struct {
            uint64_t site : SITE_ID_BITS;
            uint64_t sequence : 64 - SITE_ID_BITS; // the thread's count of blocks
        };
        uint64_t bits;
    };
};

// As one word, or the compiler would store a field and stall on reading it back.
static inline struct event event_of(const struct site *site, uint64_t sequence) {
    return (struct event){.bits = site->id | sequence << SITE_ID_BITS};
}

// While a block is live the leak scan may use the room of its `freed` event. It starts as zero.
struct marks {
    uint32_t reach;
    uint32_t is_ignored : 1;
    uint32_t is_put_off : 1;         // reached, but its words are not yet scanned
    uint32_t has_declared_bytes : 1; // see unwritten_declare()
    uint32_t checkpoint : 29;        // the first that it was live at, or 0
};

struct label {
    union block_status status;
    uint16_t allocating_thread;
    uint16_t freeing_thread;
    struct event allocated;
    union {
        struct event freed;
        struct marks marks;
    };
};

_Static_assert(sizeof(struct label) == 24, "the heap has a label for each 64 bytes");

static inline struct record_event record_event_of(struct event event, uint16_t thread) {
    return (struct record_event){event.site, thread != UNKNOWN_THREAD ? thread : 0, event.sequence};
}

static inline struct record_event label_allocation(const struct label *label) {
    return record_event_of(label->allocated, label->allocating_thread);
}

static inline union block_status label_read(const struct label *label) {
    return (union block_status){.bits = __atomic_load_n(&label->status.bits, __ATOMIC_ACQUIRE)};
}

static inline void label_write(struct label *label, union block_status status) {
    __atomic_store_n(&label->status.bits, status.bits, __ATOMIC_RELEASE);
}

// Assigning to the field would take a detour through memory.
static inline union block_status status_in_state(union block_status status,
                                                 enum block_state state) {
    const union block_status field = {.state = 7};
    const union block_status value = {.state = state & 7};
    return (union block_status){.bits = (status.bits & ~field.bits) | value.bits};
}

static inline void label_set_state(struct label *label, enum block_state state) {
    label_write(label, status_in_state(label_read(label), state));
}

// Returns whether that side is reported for the first time.
static inline bool label_note_reported(struct label *label, enum side side) {
    uint32_t bits = (union block_status){.reported = side & 7}.bits;
    return (__atomic_fetch_or(&label->status.bits, bits, __ATOMIC_RELAXED) & bits) == 0;
}

// 0 where no alignment was asked for. The largest code stands for all larger alignments too.
static inline unsigned alignment_code(size_t alignment) {
    return alignment != 0 ? (unsigned)smaller(floor_log2(alignment) + 1, ALIGNMENT_CODE_LIMIT) : 0;
}

static inline size_t alignment_of_code(unsigned code) {
    return (size_t)1 << code >> 1;
}

// A block as lookups return it. It is in a chunk of the heap, in a slot of pages, or in a pool.
struct block {
    struct label *label; // NULL if there is no such block
    uintptr_t address;
    size_t size;
    struct slot *slot;
    struct pooled *pooled;
};

static inline enum block_state block_state(const struct block *block) {
    return block->label != NULL ? (enum block_state)label_read(block->label).state : BLOCK_NONE;
}

static inline bool block_is_quarantined(const struct block *block) {
    return block_state(block) == BLOCK_QUARANTINED;
}

static inline uintptr_t block_end(const struct block *block) {
    return block->address + block->size;
}

static inline struct site *block_site(const struct block *block) {
    return site_with_id(block->label->allocated.site);
}
