#include "block/allocation/supply.h"

#include "block/diagnosis/damage.h"

#define LONGEST_RUN (32 * KIB)

// An overrun of a block may have gone into what follows it, and must be seen before that is reused.
static void examine(struct range vacant) {
    if (vacant.start != vacant.end && (!chunk_header_holds(vacant) || !chunk_footer_holds(vacant)))
        damage_examine_vacant(vacant);
}

uintptr_t supply_cut_slowly(struct supply *supply, struct run *run, size_t chunk_size) {
    struct range spare = spares_take(&supply->spares, chunk_size);
    examine(spare.start != 0 ? spare : run->rest);
    if (spare.start != 0)
        return spare.start;
    if (range_size(run->rest) < chunk_size) {
        run->next_length =
            larger(chunk_size, smaller(2 * larger(run->next_length, chunk_size), LONGEST_RUN));
        run->rest = arena_exchange_run(supply->arena, run->rest, chunk_size, run->next_length);
    }
    return run->rest.start != 0 ? run_cut(run, chunk_size) : 0;
}

static void give_back(struct range vacant) {
    examine(vacant);
    if (vacant.start != vacant.end)
        arenas_release(&vacant, 1);
}

void supply_give_back(struct supply *supply) {
    for (struct run *run = supply->runs; run < supply->runs + RUN_COUNT; run++) {
        give_back(run->rest);
        *run = (struct run){{0, 0}, 0};
    }
    for (size_t size = SMALLEST_CHUNK; size <= LARGEST_EXACT_CHUNK; size += HEAP_ALIGNMENT) {
        for (struct range spare; (spare = spares_take(&supply->spares, size)).start != 0;)
            give_back(spare);
    }
}
