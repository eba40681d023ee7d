#include "leak/mark.h"

#include "leak/prefetch.h"
#include "os/modules.h"
#include "os/shadow.h"

enum { MANY_BLOCKS = 1 << 16, SWEEP_LIMIT = 4, SWEEP_BATCH = 512 };

// The count fills the block, or else follows padding that is never written.
bool is_empty_array(const struct block *block) {
    return block->size >= sizeof(any_word) && is_power_of_two(block->size) &&
           careful_touch(block_end(block) - 1) &&
           careful_load(block_end(block) - sizeof(any_word)) == 0 &&
           (block->size == sizeof(any_word) ||
            careful_load(block->address) == fill_word(block->label->allocated.site));
}

// A pool of Heapward's own interface may keep pointers in its freed blocks.
static bool is_forbidden_by_request(uintptr_t address) {
    if (!settings.has_shadow || has_native_thread() ||
        shadow_first_marked((struct range){address, address + 1}) != address)
        return false;
    struct block block = block_around(address);
    return block.pooled == NULL || block_is_annotated(&block);
}

bool word_is_someone_elses(uintptr_t address, const struct label *reader) {
    struct block owner;
    if (is_forbidden_by_request(address))
        return true;
    // An unaligned block is read from its start, and so not at the words of what is around it.
    return block_pointed_to(address, &owner) && owner.pooled != NULL && owner.label != reader &&
           (address - owner.address) % sizeof(any_word) == 0;
}

void tracer_add(struct tracer *tracer, const struct block *block) {
    struct pending *pending = array_push(&tracer->pending, sizeof *pending);
    if (pending != NULL)
        *pending =
            (struct pending){block->address, block->size, block->label, tracer->current.depth + 1};
    else
        tracer->ran_out_of_memory = true;
}

static bool can_be_loaded(const struct page_reader *reader, struct range range) {
    while (range.start < range.end && page_reader_can_load(reader, range.start))
        range.start = align_up(range.start + 1, page_size);
    return range.start >= range.end;
}

// The program may have protected any page of a block, or kept it from a child.
void tracer_read(struct tracer *tracer, struct range block, words_visitor *visit, void *context) {
    bool is_read_in_place = range_size(block) <= page_size || block.start % sizeof(any_word) != 0;
    if (is_read_in_place && can_be_loaded(&tracer->reader, block))
        visit((const any_word *)block.start, range_size(block) / sizeof(any_word), block.start,
              context);
    else
        page_reader_visit(&tracer->reader, block, false, visit, context);
}

void tracer_run(struct tracer *tracer, words_visitor *visit, void *context) {
    // A block's words are fetched as it enters the queue, and halfway the labels that they lead to.
    struct pending queue[QUEUE_LENGTH];
    for (size_t entered = 0, primed = 0, left = 0; left != entered || tracer->pending.count != 0;) {
        while (entered - left < QUEUE_LENGTH && tracer->pending.count != 0) {
            struct pending *next = &queue[entered++ % QUEUE_LENGTH];
            *next = ((const struct pending *)tracer->pending.items)[--tracer->pending.count];
            __builtin_prefetch((const void *)next->address);
            __builtin_prefetch((const any_word *)next->address + WORDS_FETCHED_EARLY - 1);
        }
        for (; primed + QUEUE_LENGTH / 2 < entered; primed++)
            prefetch_first_labels(tracer, &queue[primed % QUEUE_LENGTH]);
        struct pending next = tracer->current = queue[left++ % QUEUE_LENGTH];
        primed = larger(primed, left);
        tracer_read(tracer, (struct range){next.address, next.address + next.size}, visit, context);
    }
    tracer->current = (struct pending){0};
}

static bool is_virtual_table(uintptr_t address) {
    return address % 8 == 0 && address_in_module(address) &&
           address_in_module(careful_load(address));
}

// Pointers into the middle that are the usual way to hold a block, as Memcheck knows them.
static bool is_customary(const struct block *block, uintptr_t pointer) {
    size_t offset = pointer - block->address;
    if (offset % 8 != 0)
        return false;
    if (offset == block->size)
        return true; // an empty array
    uintptr_t first = careful_load(block->address);
    size_t rest = block->size - offset;
    if (offset == 8 && first != 0 && rest % first == 0)
        return true; // after a length, or new[]'s count of elements
    if (offset == 24 && first < rest && careful_load(block->address + 8) + 1 == rest)
        return true; // the characters of an old std::string
    if (site_is_loaders(block_site(block)))
        return true; // a thread's table of thread-local storage
    // A base class other than the first.
    return rest >= 8 && is_virtual_table(first) && is_virtual_table(careful_load(pointer));
}

static void follow_later(struct tracer *tracer, const struct block *block) {
    if (tracer->pending.count < tracer->patience) {
        tracer_add(tracer, block);
        return;
    }
    tracer->patience = 0;
    tracer->put_off += !block->label->marks.is_put_off;
    block->label->marks.is_put_off = true;
}

static void mark_words(const any_word *words, size_t count, uintptr_t address, void *context) {
    struct tracer *tracer = context;
    const struct label *source = tracer->current.label;
    enum reach best = source != NULL ? source->marks.reach : REACH_FULL;
    uintptr_t word = 0;
    struct block block;
    prefetch_further_labels(words, count);
    EACH_TARGET (tracer, words, count, address, word, block) {
        if (block.label->marks.reach >= best)
            continue;
        bool has_tag = word != words[index];
        bool is_full =
            best == REACH_FULL && !has_tag && (word == block.address || is_customary(&block, word));
        if (is_full || block.label->marks.reach == REACH_NONE) {
            tracer->unreached -= block.label->marks.reach == REACH_NONE;
            block.label->marks.reach = is_full ? REACH_FULL : REACH_POSSIBLE;
            follow_later(tracer, &block);
        }
    }
}

static void follow_if_put_off(const struct block *block, void *context) {
    struct tracer *tracer = context;
    if (block_state(block) != BLOCK_LIVE || !block->label->marks.is_put_off)
        return;
    block->label->marks.is_put_off = false;
    tracer->put_off--;
    tracer_add(tracer, block);
    if (tracer->pending.count >= SWEEP_BATCH)
        tracer_run(tracer, mark_words, tracer);
}

// Following pointers jumps all over a large heap. So while many blocks wait, a few sweeps take
// them in the order of their addresses, which is several times faster.
static void follow_all(struct tracer *tracer) {
    tracer_run(tracer, mark_words, tracer);
    for (int sweep = 0; tracer->put_off != 0 && sweep <= SWEEP_LIMIT; sweep++) {
        tracer->patience = sweep < SWEEP_LIMIT && tracer->put_off > MANY_BLOCKS ? 0 : SIZE_MAX;
        blocks_each(follow_if_put_off, tracer);
        tracer_run(tracer, mark_words, tracer);
    }
}

struct exemption {
    struct tracer *tracer;
    block_filter *is_exempt;
};

static void start_from_exempt(const struct block *block, void *context) {
    const struct exemption *exemption = context;
    if (block_state(block) != BLOCK_LIVE)
        return;
    bool is_root = block->label->marks.is_ignored || exemption->is_exempt(block);
    block->label->marks.reach = is_root ? REACH_FULL : REACH_NONE;
    if (is_root)
        tracer_add(exemption->tracer, block);
    else
        exemption->tracer->unreached++;
}

bool mark_from_roots(struct tracer *tracer, const struct root_sources *sources,
                     block_filter *is_exempt) {
    tracer_each_block(tracer, start_from_exempt, &(struct exemption){tracer, is_exempt});
    tracer->patience = MANY_BLOCKS;
    struct root_visitor visitor = {.visit = mark_words, .context = tracer};
    bool found_roots = roots_visit(sources, &tracer->reader, &visitor);
    follow_all(tracer);
    if (!page_reader_is_exact(&tracer->reader) && tracer->unreached != 0) {
        roots_visit_protected(&tracer->reader, &visitor);
        follow_all(tracer);
    }
    return found_roots;
}
