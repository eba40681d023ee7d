#include "features/dumps/analysis/outside.h"

#include "base/text.h"

// Any process has some: its variables, its stacks and the loader's tables.
#define WORTH_A_NOTE (4 * MIB)

struct balance balance_of(const struct dump *dump) {
    struct balance balance = {dump->has_surroundings, 0, dump->outside_bytes};
    for (uint32_t index = 0; index < dump->chunk_count; index++)
        balance.heap += is_live(&dump->chunks[index]) ? dump->chunks[index].size : 0;
    return balance;
}

static bool runs_python(const struct dump *dump) {
    for (unsigned index = 0; index < dump->modules->len; index++) {
        const char *name =
            text_file_name(((struct dump_module *)dump->modules->pdata[index])->path);
        if (g_str_has_prefix(name, "python") || g_str_has_prefix(name, "libpython"))
            return true;
    }
    return false;
}

static char *advice_about(const char *subject, const struct dump *dump) {
    return g_strdup_printf(
        "Most of %s lies outside the heap, where Heapward sees no blocks. %s", subject,
        runs_python(dump)
            ? "Python keeps its small objects there; start it with PYTHONMALLOC=malloc to see them."
            : "If the program has an allocator of its own, switch it to malloc, or declare its "
              "blocks as a pool with heapward/heapward.h.");
}

char *advice_on_size(const struct dump *dump) {
    struct balance balance = balance_of(dump);
    return balance.outside >= WORTH_A_NOTE && balance.outside > balance.heap
               ? advice_about("the program's memory", dump)
               : NULL;
}

static uint64_t gain(uint64_t old, uint64_t new) {
    return new - smaller(old, new);
}

char *advice_on_growth(struct balance old, const struct dump *new) {
    struct balance now = balance_of(new);
    uint64_t outside = gain(old.outside, now.outside);
    return old.is_known && outside >= WORTH_A_NOTE / 4 && outside > gain(old.heap, now.heap)
               ? advice_about("the growth", new)
               : NULL;
}
