// A dump in memory. All of it has been checked: indices are in range, pointers lead from live
// blocks or roots to live blocks, and no range wraps around.
//
// Chunks and roots are the nodes of one graph: first the chunks, by their index, then the roots.
#pragma once

#include "features/dumps/file/streams.h"
#include "pipeline/symbols/stack_table.h"

#define NO_NODE UINT32_MAX

struct dump_module {
    uint32_t id;
    bool is_loaded;
    uint64_t bias;
    struct range range;
    const char *path;
    size_t build_id_length;
    uint8_t build_id[BUILD_ID_LIMIT];
};

struct dump_frame {
    const struct dump_module *module; // NULL for generated code
    uint64_t address;                 // inside the instruction, as in the module's file
};

struct dump_stack {
    const char *call;
    const struct stack *named; // see dump_stack()
    size_t count;
    struct dump_frame frames[];
};

// A thread that was running when the dump was taken.
struct dump_thread {
    uint32_t number;
    uint32_t id;
    uint64_t blocks; // that it had allocated
    const char *name;
};

struct area {
    enum area_kind kind;
    uint32_t arena;
    struct range range;
    uint64_t committed;
    uint64_t label_bytes;
};

// A chunk of the heap. A vacant one may still describe the last block that it held.
struct chunk {
    uint64_t start;
    uint64_t length;
    uint64_t size;
    uint64_t site : 24; // an index into `stacks`; 0 if unknown
    uint64_t sequence : 40;
    uint32_t front;
    union chunk_traits traits;
    uint32_t thread;
    uint32_t freed; // an index into `frees`; 0 for none
};

struct listed_chunk {
    uint64_t start;
    uint64_t length;
};

// An arena's own account of its memory.
struct free_lists {
    uint32_t arena;
    bool is_intact;
    uint64_t used_bytes;
    uint64_t free_chunks;
    GArray *listed; // of struct listed_chunk
};

struct dump_root {
    enum dump_root_kind kind;
    uint32_t thread;                  // 0 if unknown
    const struct dump_module *module; // of a global
    uint64_t address;                 // the base for the offsets of its pointers
    const char *name;                 // of the variable or the mapping, or NULL
};

// `word` and `inside` are capped at UINT32_MAX.
struct pointer {
    uint32_t target;
    uint32_t word;   // where it lies in its source
    uint32_t inside; // how many bytes into the target it points
};

// A word that points into a quarantined block.
struct dangling_pointer {
    uint64_t value;
    uint32_t source;       // the live block that it lies in, or NO_NODE for a root
    struct dump_root root; // its `address` is the word's own, also in a block
};

// The live bytes at one moment of the timeline, and the part of them that one site had.
struct sample {
    uint64_t nanoseconds;
    uint64_t bytes;
};

struct sample_share {
    uint32_t sample;
    uint32_t site;
    uint64_t bytes;
};

struct dump {
    uint32_t process_id;
    uint64_t time; // in seconds since 1970
    enum dump_occasion occasion;
    const char *executable;
    const char *doubt; // why the leak classes cannot be trusted, or NULL
    uint64_t peak;
    uint64_t peak_margin; // how far off the peak can be
    uint64_t blocks_ever;
    uint64_t file_size;
    uint64_t sections;

    bool has_surroundings;    // a dump of an earlier release lacks these, and dangling pointers
    uint32_t depth;           // the process's --depth, or else the default
    uint64_t anonymous_bytes; // of the whole process; 0 if unknown
    uint64_t outside_bytes;   // of those, what the program has written outside the heap
    const char *started_as;   // the path that was given to exec, or NULL

    GPtrArray *modules;
    GPtrArray *stacks; // the first is empty
    GArray *threads;
    GArray *areas;
    GArray *free_lists;
    GArray *frees; // of struct record_event, with indices into `stacks`
    GArray *roots;
    GArray *dangling;
    GArray *samples; // empty without --timeline
    GArray *shares;
    GString *contents; // for each live block, as in the file; empty unless they were asked for

    uint32_t chunk_count;
    struct chunk *chunks; // in address order, but for the blocks of pools
    uint32_t pointer_count;
    struct pointer *pointers;
    uint32_t *first_pointer; // for each node, and one more

    struct dump_names *names;
    GHashTable *locations; // the symbols stored in the dump; NULL if it has none
};

void dump_free(struct dump *dump);

// The program's name as it was started, which may be that of a link or a script.
const char *dump_title(const struct dump *dump);

static inline uint32_t node_count(const struct dump *dump) {
    return dump->chunk_count + dump->roots->len;
}

// NULL for a chunk.
static inline const struct dump_root *root_of_node(const struct dump *dump, uint32_t node) {
    return node >= dump->chunk_count && node != NO_NODE
               ? &g_array_index(dump->roots, struct dump_root, node - dump->chunk_count)
               : NULL;
}

// NOLINTBEGIN(bugprone-macro-parentheses): they declare a variable
#define EACH_POINTER(pointer_name, dump, node)                                                     \
    for (const struct pointer *pointer_name = (dump)->pointers + (dump)->first_pointer[node],      \
                              *last = (dump)->pointers + (dump)->first_pointer[(node) + 1];        \
         (pointer_name) != last; (pointer_name)++)

// Over a GArray.
#define EACH_ITEM(type, item, array)                                                               \
    for (type *item = (type *)(void *)(array)->data;                                               \
         (array)->len != 0 && (item) != (type *)(void *)(array)->data + (array)->len; (item)++)
// NOLINTEND(bugprone-macro-parentheses)

static inline uint64_t offset_of_pointer(const struct pointer *pointer) {
    return pointer->word * sizeof(uint64_t);
}

static inline bool is_live(const struct chunk *chunk) {
    return chunk->traits.state == STATE_LIVE;
}

// Whether it holds a block or remembers one.
static inline bool has_history(const struct chunk *chunk) {
    return chunk->traits.state <= STATE_QUARANTINED || chunk->sequence != 0;
}

static inline bool is_lost(const struct chunk *chunk) {
    return is_live(chunk) && chunk->traits.leak_class <= LEAK_INDIRECT;
}

static inline uint64_t block_address(const struct chunk *chunk) {
    return chunk->start + chunk->front;
}

static inline struct range chunk_range(const struct chunk *chunk) {
    return (struct range){chunk->start, chunk->start + chunk->length};
}

static inline void count_block(struct amount *amount, const struct chunk *chunk) {
    amount->blocks++;
    amount->bytes += chunk->size;
}

// Zeroed room for `count` items and one more, in huge pages where the system has them.
#define FLAT_ARRAY(type, count) ((type *)flat_array_new((size_t)(count), sizeof(type)))
void *flat_array_new(size_t count, size_t item_size);
