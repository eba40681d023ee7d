// The pointers of a dump, from blocks and then from roots. Both are sources, which are numbered:
// first the chunks, and then the roots.
#include "base/text.h"
#include "leak/prefetch.h"
#include "os/modules.h"
#include "preload/dump/snapshot.h"

#include <string.h>

struct root_identity {
    enum dump_root_kind kind;
    uint32_t owner; // a module or a thread
};

struct search {
    struct snapshot *snapshot;
    uint64_t source; // that is being read
    uintptr_t base;  // its address
    struct {
        uint64_t sources; // one more than the number of the source
        uint64_t word;
        uint64_t target;
    } last;
    struct pending queue[QUEUE_LENGTH];
    size_t queued;

    struct root_visitor visitor;
    struct root_identity root;
    uint64_t root_count;
    uint64_t name_hash;
    uintptr_t root_reached;
};

static void write_pointer(struct search *search, uintptr_t place, const struct block *target,
                          uintptr_t value) {
    struct writer *writer = &search->snapshot->writer;
    uint8_t *out = item_begin(writer, STREAM_POINTERS);
    uint64_t word = (place - search->base) / sizeof(any_word);
    if (search->source + 1 != search->last.sources) {
        out = number_encode(out, word << 1 | 1);
        out = number_encode(out, search->source - search->last.sources);
        search->last.sources = search->source + 1;
        search->last.target = search->source;
    } else {
        out = number_encode(out, (word - search->last.word) << 1);
    }
    uint64_t inside = value - target->address;
    out = number_encode(out, zigzag(chunk_number(target->label) - search->last.target) << 1 |
                                 (inside != 0));
    if (inside != 0)
        out = number_encode(out, inside);
    item_end(writer, STREAM_POINTERS, out);
    search->last.word = word;
    search->last.target = chunk_number(target->label);
    search->snapshot->pointer_count++;
}

// Whether a word leads into a block that has been freed, and is not yet in use again.
static inline bool is_dangling(const struct search *search, uintptr_t value, uintptr_t place) {
    if (!may_be_in_block(value))
        return false;
    struct block target = block_around(value);
    return block_is_quarantined(&target) &&
           (value - target.address < target.size || value == target.address) &&
           !(pools_exist && word_is_someone_elses(place, search->snapshot->tracer.current.label));
}

static void search_block_words(const any_word *words, size_t count, uintptr_t address,
                               void *context) {
    struct search *search = context;
    uintptr_t value = 0;
    struct block target;
    prefetch_further_labels(words, count);
    for (const any_word *word = words; word < words + count; word++, address += sizeof *word) {
        bool is_pointer = false;
        EACH_TARGET (&search->snapshot->tracer, word, 1, address, value, target) {
            write_pointer(search, address, &target, value);
            is_pointer = true;
        }
        if ((!is_pointer || pools_exist) && is_dangling(search, value, address))
            WRITE_NUMBERS(&search->snapshot->writer, STREAM_DANGLING, value, address,
                          ROOT_KIND_COUNT, search->source);
    }
}

// Empties a place in the queue.
static void search_queued(struct search *search, struct pending *block) {
    struct tracer *tracer = &search->snapshot->tracer;
    if (block->label != NULL) {
        tracer->current = *block;
        search->source = chunk_number(block->label);
        search->base = block->address;
        tracer_read(tracer, (struct range){block->address, block->address + block->size},
                    search_block_words, search);
    }
    tracer->current = *block = (struct pending){0};
}

static void queue_block(const struct block *block, void *context) {
    struct search *search = context;
    if (block_state(block) != BLOCK_LIVE)
        return;
    struct pending *place = &search->queue[search->queued++ % QUEUE_LENGTH];
    search_queued(search, place);
    *place = (struct pending){block->address, block->size, block->label, 0};
    prefetch_first_labels(&search->snapshot->tracer, place);
}

static uint32_t thread_number(struct search *search, int id) {
    const uint64_t *number =
        id > 0 ? table_slot(&search->snapshot->thread_numbers, (uint64_t)id) : NULL;
    return number != NULL ? (uint32_t)*number : 0;
}

// The first thread's is in a mapping of its own, and any other's at the top of its stack.
static int owner_of_thread_local(const struct search *search, uintptr_t place) {
    const struct root_sources *sources = &search->snapshot->pause->sources;
    if (range_holds(thread_local_storage(sources->caller.control_block), place))
        return sources->caller.id;
    int stack_owner = search->visitor.root.thread_id;
    int candidate = stack_owner != 0 ? stack_owner : sources->world->process_id;
    for (size_t index = 0; index < sources->world->count; index++) {
        const struct stopped_thread *thread = &sources->world->threads[index];
        if (thread->id == candidate && thread->context != NULL)
            return range_holds(thread_local_storage(thread->control_block), place) ? candidate : 0;
    }
    return 0;
}

static struct root_identity identify_root(struct search *search, uintptr_t place) {
    const struct root *root = &search->visitor.root;
    if (root->kind == ROOT_REGISTERS)
        return (struct root_identity){HELD_BY_REGISTERS, thread_number(search, root->thread_id)};
    const struct module *module = module_at(place, modules_epoch());
    if (module != NULL && root->kind == ROOT_MAPPING) {
        snapshot_write_module(search->snapshot, module);
        return (struct root_identity){HELD_BY_GLOBAL, module->id};
    }
    int owner = owner_of_thread_local(search, place);
    if (owner != 0)
        return (struct root_identity){HELD_BY_THREAD_LOCAL, thread_number(search, owner)};
    if (root->kind == ROOT_STACK)
        return (struct root_identity){HELD_BY_STACK, thread_number(search, root->thread_id)};
    return (struct root_identity){HELD_BY_MAPPING, 0};
}

// Pointers go on in the same root while they lie in the same place, and not far apart.
static void enter_root(struct search *search, struct root_identity root, uintptr_t place) {
    const char *name = root.kind == HELD_BY_MAPPING ? search->visitor.root.name : "";
    uint64_t name_hash = text_hash(name);
    bool goes_on = search->root_count != 0 && root.kind == search->root.kind &&
                   root.owner == search->root.owner && name_hash == search->name_hash &&
                   place >= search->root_reached && place - search->base < GIB &&
                   (root.kind != HELD_BY_MAPPING || place - search->root_reached < MIB);
    search->root_reached = place;
    if (goes_on)
        return;
    search->root = root;
    search->name_hash = name_hash;
    search->source = search->snapshot->chunk_count + search->root_count++;
    search->base = place;
    WRITE_NUMBERS(&search->snapshot->writer, STREAM_ROOTS, root.kind, root.owner, place);
    write_string(&search->snapshot->writer, STREAM_ROOTS, name);
}

// A module's variables count, but not a file that the program has mapped.
static bool is_anonymous(const struct root *root, uintptr_t address) {
    return root->kind != ROOT_REGISTERS && strcmp(root->name, ADDED_ROOT_NAME) != 0 &&
           (*root->name != '/' || module_at(address, modules_epoch()) != NULL);
}

static void search_root_words(const any_word *words, size_t count, uintptr_t address,
                              void *context) {
    struct search *search = context;
    bool has_place = search->visitor.root.kind != ROOT_REGISTERS;
    uintptr_t value = 0;
    struct block target;
    if (is_anonymous(&search->visitor.root, address))
        search->snapshot->outside_bytes += count * sizeof *words;
    for (const any_word *word = words; word < words + count; word++, address += sizeof *word) {
        uintptr_t place = has_place ? address : 0;
        EACH_TARGET (&search->snapshot->tracer, word, 1, address, value, target) {
            enter_root(search, identify_root(search, place), place);
            write_pointer(search, place, &target, value);
        }
        if (is_dangling(search, value, address)) {
            struct root_identity root = identify_root(search, place);
            WRITE_NUMBERS(&search->snapshot->writer, STREAM_DANGLING, value, place, root.kind,
                          root.owner);
        }
    }
}

void snapshot_write_pointers(struct snapshot *snapshot) {
    struct search search = {.snapshot = snapshot};
    search.visitor = (struct root_visitor){.visit = search_root_words, .context = &search};
    blocks_each(queue_block, &search);
    for (size_t left = QUEUE_LENGTH; left != 0; left--)
        search_queued(&search, &search.queue[search.queued++ % QUEUE_LENGTH]);
    roots_visit(&snapshot->pause->sources, &snapshot->tracer.reader, &search.visitor);
    if (!page_reader_is_exact(&snapshot->tracer.reader))
        roots_visit_protected(&snapshot->tracer.reader, &search.visitor);
}
