#include "cli/command.h"
#include "features/dumps/file/pack.h"
#include "features/dumps/pages/pages.h"
#include "features/dumps/views/view.h"
#include "format/environment.h"
#include "support/complain.h"

struct side {
    struct dump *dump;
    struct site_analysis analysis;
};

static bool side_load(struct side *side, const char *path, const struct options *options,
                      struct dump_names *names) {
    side->dump = dump_load(path, names);
    if (side->dump == NULL)
        return false;
    analyse_holders(&side->analysis, side->dump, options);
    return true;
}

static void side_clear(struct side *side) {
    site_analysis_clear(&side->analysis);
    g_clear_pointer(&side->dump, dump_free);
}

// What is kept of the first dump while the second is loaded.
struct origin {
    const char *executable;
    uint32_t process_id;
    uint64_t time;
    uint64_t blocks_ever;
};

// Two dumps of one process may be from the same second.
static bool is_later(const struct origin *first, const struct dump *second) {
    if (first->time != second->time)
        return first->time > second->time;
    return first->process_id == second->process_id && first->blocks_ever > second->blocks_ever;
}

// Only one dump is in memory at a time.
static bool compare(const struct invocation *invocation, struct dump_names *names,
                    struct growth *growth, struct side *side) {
    if (!side_load(side, invocation->operands->pdata[0], &invocation->options, names))
        return false;
    growth_add(growth, &side->analysis.sites, &side->analysis.retention, false);
    growth->old_balance = balance_of(side->dump);
    const struct origin old = {side->dump->executable, side->dump->process_id, side->dump->time,
                               side->dump->blocks_ever};
    side_clear(side);
    if (!side_load(side, invocation->operands->pdata[1], &invocation->options, names))
        return false;
    growth_add(growth, &side->analysis.sites, &side->analysis.retention, true);
    growth_finish(growth);
    if (old.executable != side->dump->executable)
        complain("note: the dumps are of different executables, so their sites do not match");
    if (is_later(&old, side->dump))
        complain("warning: %s was taken after %s, so growth shows as shrinking; the order is "
                 "`heapward diff OLD NEW`",
                 (const char *)invocation->operands->pdata[0],
                 (const char *)invocation->operands->pdata[1]);
    return true;
}

static int diff(struct invocation *invocation) {
    if (invocation->operands->len != 2) {
        complain("diff takes two dumps: heapward diff [OPTIONS] OLD NEW");
        return EXIT_NOT_CHECKED;
    }
    struct dump_names *names = dump_names_new();
    dump_names_set_wrappers(names, &invocation->options.wrappers);
    struct growth growth = growth_new();
    struct side side = {0};
    struct view view;
    struct destinations outputs;
    struct operand_files inputs = {
        .dumps = {invocation->operands->pdata[0], invocation->operands->pdata[1]}};
    bool compared = view_begin(&view, &outputs, &invocation->options, inputs) &&
                    compare(invocation, names, &growth, &side);
    view.dump = side.dump;
    if (compared)
        view_diff(&view, &growth, &side.analysis.retention);
    if (compared && view.html != NULL)
        html_write_diff(view.html, side.dump, &growth, &side.analysis.retention);
    int status = view_end(&view, &outputs, compared ? 0 : EXIT_NOT_CHECKED);
    warn_of_missing_symbols(names);
    side_clear(&side);
    growth_clear(&growth);
    dump_names_free(names);
    return status;
}

const struct command diff_command = {
    .name = "diff",
    .operands = "OLD NEW",
    .summary = "Shows what grew between two heap dumps, by allocation stack, and who holds it.",
    .details = "Sites are matched by their functions and lines, so the dumps may be of two runs.",
    .groups = GROUP_DIFF,
    .run = diff,
};
