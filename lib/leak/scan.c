#include "leak/scan.h"

#include "os/files.h"
#include "os/table.h"

#include <errno.h>

struct scanner {
    struct leak_scan *scan;
    struct tracer tracer;
    struct table group_numbers; // from 1
    struct block leader;        // the lost block that is being followed
    struct amount held;
    uint64_t cycle_length;
    const char *failure;
};

static void add_block(struct amount *amount, const struct block *block) {
    amount->blocks++;
    amount->bytes += block->size;
}

// As far as the program has written it.
static void take_sample(struct leak_entry *group, const struct block *block) {
    size_t length = smaller(block->size, LEAK_SAMPLE_LIMIT);
    if (length == 0 || !memory_is_readable(block->address) ||
        !memory_is_readable(block->address + length - 1))
        return;
    uint64_t fill = fill_word(block->label->allocated.site);
    for (size_t index = 0; index < length; index++) {
        group->sample[index] = ((const uint8_t *)block->address)[index];
        if (group->sample[index] != (uint8_t)(fill >> index % 8 * 8))
            group->sample_length = index + 1;
    }
}

// Counts a block. Returns its group, if its class is listed.
static struct leak_entry *count(struct scanner *scanner, const struct block *block,
                                enum leak_class leak_class) {
    struct leak_scan *scan = scanner->scan;
    add_block(&scan->totals[leak_class], block);
    if ((scan->listed_classes >> leak_class & 1) == 0)
        return NULL;
    uint32_t site = block->label->allocated.site;
    uint32_t holder = leak_class == LEAK_INDIRECT ? scanner->leader.label->allocated.site : 0;
    uint64_t *number =
        table_slot(&scanner->group_numbers, leak_group_key(leak_class, site, holder));
    struct leak_entry *group = NULL;
    if (number != NULL && *number != 0) {
        group = (struct leak_entry *)scan->groups.items + *number - 1;
    } else if (number != NULL && (group = array_push(&scan->groups, sizeof *group)) != NULL) {
        uint16_t thread = block->label->allocating_thread;
        *number = scan->groups.count;
        *group = (struct leak_entry){.leak_class = leak_class,
                                     .stack = site,
                                     .holder = holder,
                                     .thread = thread != UNKNOWN_THREAD ? thread : 0,
                                     .address = block->address};
        take_sample(group, block);
    } else {
        scanner->tracer.ran_out_of_memory = true;
        return NULL;
    }
    add_block(&group->own, block);
    return group;
}

static bool is_lost(const struct block *block) {
    return block_state(block) == BLOCK_LIVE && block->label->marks.reach == REACH_NONE;
}

static void follow_from(struct scanner *scanner, const struct block *leader, words_visitor *visit) {
    scanner->leader = *leader;
    tracer_add(&scanner->tracer, leader);
    tracer_run(&scanner->tracer, visit, scanner);
}

// An earlier leader that is met on the way steps down.
static void demote_words(const any_word *words, size_t count, uintptr_t address, void *context) {
    struct scanner *scanner = context;
    struct block block;
    uintptr_t word = 0;
    EACH_TARGET (&scanner->tracer, words, count, address, word, block) {
        if (is_lost(&block) && block.label != scanner->leader.label) {
            block.label->marks.reach = REACH_INDIRECT;
            tracer_add(&scanner->tracer, &block);
        }
    }
}

// What is still lost afterwards is definitely so: no lost block outside its cycle points to it.
static void demote_held_blocks(const struct block *block, void *context) {
    struct scanner *scanner = context;
    if (tracer_passes_over(&scanner->tracer, block))
        return;
    // The loader keeps some for finished threads, in stacks that are no roots.
    if (is_lost(block) && site_is_loaders(block_site(block)))
        block->label->marks.reach = REACH_FULL;
    if (is_lost(block))
        follow_from(scanner, block, demote_words);
}

static void count_words(const any_word *words, size_t length, uintptr_t address, void *context) {
    struct scanner *scanner = context;
    struct block block;
    uintptr_t word = 0;
    EACH_TARGET (&scanner->tracer, words, length, address, word, block) {
        if (block.label == scanner->leader.label)
            scanner->cycle_length = larger(scanner->cycle_length, scanner->tracer.current.depth);
        if (block.label->marks.reach == REACH_INDIRECT) {
            block.label->marks.reach = REACH_COUNTED;
            add_block(&scanner->held, &block);
            count(scanner, &block, LEAK_INDIRECT);
            tracer_add(&scanner->tracer, &block);
        }
    }
}

static void count_definite(struct scanner *scanner, const struct block *block) {
    scanner->held = (struct amount){0, 0};
    scanner->cycle_length = 0;
    follow_from(scanner, block, count_words);
    struct leak_entry *group = count(scanner, block, LEAK_DEFINITE);
    if (group == NULL)
        return;
    group->held.blocks += scanner->held.blocks;
    group->held.bytes += scanner->held.bytes;
    // A pointer into itself, as a short string has, makes no cycle worth naming.
    if (scanner->cycle_length > 1) {
        group->cycles++;
        group->cycle_length = scanner->cycle_length;
    }
}

static void count_block(const struct block *block, void *context) {
    struct scanner *scanner = context;
    if (block_state(block) != BLOCK_LIVE || scanner->scan->is_exempt(block))
        return;
    enum reach reach = block->label->marks.reach;
    if (reach == REACH_NONE)
        count_definite(scanner, block);
    else if (reach >= REACH_POSSIBLE)
        count(scanner, block, reach == REACH_FULL ? LEAK_REACHABLE : LEAK_POSSIBLE);
}

// As under Memcheck, a block that annotated ones are cut from is in no class: they take its place.
// They are left out too if their frees may have gone unseen.
static void leave_out_superblock(const struct block *block, void *context) {
    const struct scanner *scanner = context;
    if (!block_is_annotated(block) || block_state(block) != BLOCK_LIVE)
        return;
    if (has_native_thread() && !tracer_passes_over(&scanner->tracer, block))
        block->label->marks.reach = REACH_COUNTED;
    struct block outer = enclosing_block(block->address, block->pooled);
    if (block_state(&outer) == BLOCK_LIVE && !tracer_passes_over(&scanner->tracer, &outer))
        outer.label->marks.reach = REACH_COUNTED;
}

static const char *classify(struct scanner *scanner) {
    struct leak_scan *scan = scanner->scan;
    bool found_roots = mark_from_roots(&scanner->tracer, scan->sources, scan->is_exempt);
    pool_blocks_each(leave_out_superblock, scanner);
    if (scanner->tracer.unreached != 0)
        tracer_each_block(&scanner->tracer, demote_held_blocks, scanner);
    tracer_each_block(&scanner->tracer, count_block, scanner);
    if (scanner->tracer.ran_out_of_memory)
        return "there was no memory for it";
    // More roots could only have made more blocks reachable.
    if (scan->totals[LEAK_DEFINITE].blocks + scan->totals[LEAK_POSSIBLE].blocks == 0)
        return NULL;
    if (!found_roots || !scan->sources->world->listed)
        return "/proc could not be read";
    if (scan->totals[LEAK_DEFINITE].blocks == 0 && (scan->listed_classes >> LEAK_POSSIBLE & 1) == 0)
        return NULL;
    if (scanner->tracer.reader.missed_a_page)
        return "a page that may hold pointers could not be read";
    return scan->sources->world->running != 0 ? "a thread could not be stopped" : NULL;
}

static long scan_with_descriptors(void *argument) {
    struct scanner *scanner = argument;
    struct page_reader *reader = &scanner->tracer.reader;
    bool is_open = page_reader_open(reader, scanner->scan->sources->may_fault);
    bool lacks_descriptors = reader->memory == -EMFILE;
    if (is_open && !lacks_descriptors)
        scanner->failure = classify(scanner);
    else
        scanner->failure = is_open ? "no file could be opened" : "there was no memory for it";
    page_reader_close(reader);
    return lacks_descriptors ? -EMFILE : 0;
}

const char *leaks_scan(struct leak_scan *scan) {
    struct scanner scanner = {.scan = scan};
    if (scan->exempts_only_inherited && changed_blocks_are_known())
        scanner.tracer.is_inherited = scan->is_exempt;
    with_spare_descriptors(scan_with_descriptors, &scanner);
    array_release(&scanner.tracer.pending);
    table_release(&scanner.group_numbers);
    return scanner.failure;
}
