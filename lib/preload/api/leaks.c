#include "preload/api/leaks.h"

#include "leak/scan.h"
#include "preload/life/pause.h"
#include "preload/life/sanitizer_hooks.h"
#include "preload/report/leak_entries.h"

// Both are only used in a pause.
static uint32_t checkpoints;
static uint32_t counting_from;

static void stamp(const struct block *block, void *context) {
    (void)context;
    if (block_state(block) == BLOCK_LIVE && block->label->marks.checkpoint == 0)
        block->label->marks.checkpoint = checkpoints & (UINT32_MAX >> 3);
}

uint32_t leaks_checkpoint(void) {
    struct pause pause;
    pause_begin(&pause);
    uint32_t checkpoint = ++checkpoints;
    blocks_each(stamp, NULL);
    pause_end(&pause);
    return checkpoint;
}

static bool is_older(const struct block *block) {
    uint32_t checkpoint = block->label->marks.checkpoint;
    return (checkpoint != 0 && checkpoint <= counting_from) || block_is_inherited(block);
}

// A lost block stays lost, so recording it is left to the scan at the end.
long leaks_since(uint32_t checkpoint) {
    struct pause pause;
    pause_begin(&pause);
    pause_root_at_caller(&pause, (struct range){0, 0});
    counting_from = checkpoint;
    struct leak_scan scan = {.sources = &pause.sources, .is_exempt = is_older};
    bool has_failed = leaks_scan(&scan) != NULL;
    pause_end(&pause);
    return has_failed
               ? -1
               : (long)(scan.totals[LEAK_DEFINITE].blocks + scan.totals[LEAK_INDIRECT].blocks);
}

bool leaks_check_as_sanitizer(void) {
    struct leak_wishes wishes = sanitizer_hooks_ask(false);
    if (wishes.turned_off_by != NULL)
        return false;
    struct pause pause;
    pause_begin(&pause);
    pause_root_at_caller(&pause, (struct range){0, 0});
    struct leak_scan scan = {.sources = &pause.sources,
                             .is_exempt = block_is_inherited,
                             .listed_classes = 1 << LEAK_DEFINITE | 1 << LEAK_INDIRECT};
    bool has_leaks =
        leaks_scan(&scan) == NULL && scan.groups.count != 0 &&
        (!program_has_rules(&wishes.rules) || leaks_would_count(&scan.groups, &wishes.rules));
    array_release(&scan.groups);
    pause_end(&pause);
    return has_leaks;
}
