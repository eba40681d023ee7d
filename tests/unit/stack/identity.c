// The same frames must give the same site, and other frames another, however many stacks there are
// and in whatever order they come. The model is a table from each path of calls to its site.
#include "unit.h"

#include "os/memory.h"
#include "os/modules.h"
#include "stack/capture.h"

#include <alloca.h>
#include <pthread.h>

enum { LEVELS = 8, TURNS = 4, PATHS = 1 << 2 * LEVELS, THREADS = 4, ROUNDS = 150000 };

static struct site *_Atomic model[PATHS];
static _Atomic size_t mistakes;

// One way down: `path` has a digit for each level, which picks the function there.
struct descent {
    size_t path;
    size_t stack_bytes;
    bool is_damaged;           // the return address in `frame` is overwritten for the moment
    volatile uintptr_t *frame; // of the innermost varying()
    uintptr_t expected[LEVELS];
    struct site *site;
};

ALWAYS_INLINE void descend(struct descent *descent, size_t level);

#define KEEP(array) __asm__ volatile("" : : "r"(array) : "memory")
#define TURN(name, locals)                                                                         \
    static __attribute__((noinline, noipa)) void name(struct descent *descent, size_t level) {     \
        locals;                                                                                    \
        if (level + 1 < LEVELS)                                                                    \
            descent->expected[level + 1] = (uintptr_t)__builtin_return_address(0);                 \
        KEEP(bytes);                                                                               \
        descend(descent, level);                                                                   \
        KEEP(bytes);                                                                               \
    }

// The first two have frames of one size, so that the stack pointer does not tell them apart.
TURN(left, char bytes[8])
TURN(right, char bytes[8])
TURN(wide, char bytes[200])
TURN(varying, char *bytes = alloca(descent->stack_bytes);
     descent->frame = __builtin_frame_address(0))

static __attribute__((noinline, noipa)) void take(struct descent *descent) {
    descent->expected[0] = (uintptr_t)__builtin_return_address(0);
    if (descent->is_damaged)
        descent->frame[1] = UINTPTR_MAX / 3;
    descent->site = stack_of_call(THIS_CALL("take"));
    if (descent->is_damaged)
        descent->frame[1] = descent->expected[1];
}

ALWAYS_INLINE void descend(struct descent *descent, size_t level) {
    static void (*const turns[TURNS])(struct descent *, size_t) = {left, right, wide, varying};
    if (level == 0)
        take(descent);
    else
        turns[descent->path >> 2 * (level - 1) & (TURNS - 1)](descent, level - 1);
}

static bool has_frames(const struct site *site, const uintptr_t *expected, size_t count) {
    size_t index = 0;
    for (struct frame frame = {0}; site_next_frame(site, &frame); index++) {
        if (index == count || frame.address + frame.module->bias != expected[index])
            return false;
    }
    return index == count;
}

static void visit(size_t path, uint64_t *seed) {
    struct descent descent = {.path = path, .stack_bytes = 1 + random_below(seed, 3) * 100};
    descend(&descent, LEVELS);
    struct site *known = NULL;
    if (atomic_compare_exchange_strong(&model[path], &known, descent.site))
        mistakes += !has_frames(descent.site, descent.expected, LEVELS) ||
                    site_details(descent.site)->is_retired;
    else
        mistakes += descent.site != known;
}

// Takes turns at a few paths, which guesses can hold, at paths that each have one of two
// successors, and at any path.
static void *wander(void *start) {
    uint64_t seed = (uintptr_t)start;
    size_t path = 0;
    for (size_t round = 0; round < ROUNDS; round++) {
        size_t phase = round / 10000 % 3;
        path = phase == 0   ? random_below(&seed, 20) * 77
               : phase == 1 ? (path * 5 + random_below(&seed, 2)) % (PATHS / 64)
                            : random_below(&seed, PATHS);
        visit(path, &seed);
    }
    return NULL;
}

static void threads_agree_on_each_site(void **state) {
    pthread_t threads[THREADS];
    for (uintptr_t index = 0; index < THREADS; index++)
        assert_int_equal(pthread_create(&threads[index], NULL, wander, (void *)(index / 2)), 0);
    for (size_t index = 0; index < THREADS; index++)
        assert_int_equal(pthread_join(threads[index], NULL), 0);
    assert_int_equal(mistakes, 0);
    size_t visited = 0;
    for (size_t path = 0; path < PATHS; path++)
        visited += model[path] != NULL;
    assert_int_equal(site_id_limit() - 1, visited);
}

static void retired_sites_are_never_found_again(void **state) {
    for (int time = 0; time < 3; time++) {
        wander(NULL);
        struct descent descent = {.path = 1};
        descend(&descent, LEVELS);
        sites_retire((struct range){descent.expected[0], descent.expected[0] + 1}, 0);
        for (size_t path = 0; path < PATHS; path++) {
            if (model[path] != NULL)
                assert_int_equal(site_details(model[path])->is_retired, path % TURNS == 1);
            if (path % TURNS == 1)
                model[path] = NULL;
        }
    }
    assert_int_equal(mistakes, 0);
}

static void *damage_and_mend(void *unused) {
    for (size_t round = 0; round < 100; round++) {
        struct descent descent = {
            .path = TURNS - 1, .stack_bytes = 1, .is_damaged = round % 2 == 0};
        descend(&descent, LEVELS);
        // Where the top bits are a signature, the rest of the damage is shown as a frame.
        if (descent.is_damaged)
            mistakes += site_details(descent.site)->length > 2;
        else
            mistakes += !has_frames(descent.site, descent.expected, LEVELS);
    }
    return unused;
}

static void a_damaged_stack_is_not_taken_for_a_whole_one(void **state) {
    pthread_t fresh; // its guessing is not paused
    assert_int_equal(pthread_create(&fresh, NULL, damage_and_mend, NULL), 0);
    assert_int_equal(pthread_join(fresh, NULL), 0);
    assert_int_equal(mistakes, 0);
}

int main(void) {
    memory_start();
    stacks_configure(LEVELS + 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_agree_on_each_site),
        cmocka_unit_test(retired_sites_are_never_found_again),
        cmocka_unit_test(a_damaged_stack_is_not_taken_for_a_whole_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
