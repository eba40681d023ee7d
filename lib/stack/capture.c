// A stack is first guessed from the one before it and from where the call came from, and the guess
// is checked by replaying its steps. The next guess goes by the call alone. Where that goes wrong,
// what was found instead picks the next. When the guesses run out, or have seldom been right of
// late, the stack is looked up by its fingerprint. Only one that is new or irregular is walked step
// by step.
#include "stack/capture.h"

#include "os/modules.h"
#include "stack/fingerprint.h"
#include "stack/guesses.h"
#include "stack/reference.h"
#include "stack/replay.h"
#include "stack/sequels.h"
#include "stack/site_index.h"
#include "stack/successors.h"
#include "stack/walk.h"

static size_t frames_wanted = 1;
static enum { CACHE_ALONE, REFERENCE_ALONE, BOTH_COMPARED } source;
static _Atomic uint64_t compared, different;
static const struct site *_Atomic first_different;

void stacks_configure(size_t depth) {
    frames_wanted = larger(depth, 2) - 1;
}

const char *stacks_use_reference(bool compare) {
    const char *failure = reference_load();
    if (failure == NULL)
        source = compare ? BOTH_COMPARED : REFERENCE_ALONE;
    return failure;
}

struct comparison stacks_comparison(void) {
    return (struct comparison){compared, different, first_different};
}

static NOINLINE struct site *walk_from_call(const struct call *call) {
    uint64_t steps[2 * frames_wanted];
    struct path path = {.steps = steps};
    struct registers registers;
    registers.pc = call->pc;
    registers.exact = false;
    registers.known = (uint64_t)1 << REGISTER_SP | (uint64_t)1 << REGISTER_FP;
    registers.value[REGISTER_SP] = call->sp;
    registers.value[REGISTER_FP] = call->fp;
    if (!walk_quickly(&registers, frames_wanted, &path)) {
        walk_out_of_library(&registers);
        walk_thoroughly(&registers, frames_wanted, &path);
    }
    return site_intern(call->name, &path);
}

static NOINLINE struct site *look_further(const struct call *call, uint64_t fingerprint) {
    struct site *site = site_index_find(fingerprint);
    return site != NULL ? site : walk_from_call(call);
}

static NOINLINE struct site *look_up(const struct call *call) {
    uint64_t fingerprint = 0;
    if (UNLIKELY(!fingerprint_of_call(call, frames_wanted, &fingerprint)))
        return walk_from_call(call);
    struct site *site = site_index_find_quickly(fingerprint);
    return LIKELY(site != NULL) ? site : look_further(call, fingerprint);
}

// The same for a thread that looks up one stack after another, among very many.
static NOINLINE struct site *look_up_successor(const struct call *call) {
    static THREAD_LOCAL struct site *previous = &no_site;
    uint64_t fingerprint = 0;
    if (UNLIKELY(!fingerprint_of_call(call, frames_wanted, &fingerprint)))
        return walk_from_call(call);
    struct site *site = successors_find(previous, fingerprint);
    if (UNLIKELY(site == NULL)) {
        site = look_further(call, fingerprint);
        successors_add(previous, site);
    }
    successors_prefetch(site);
    previous = site;
    return site;
}

static const struct site_details *look_up_and_remember(const struct call *call, uint64_t key) {
    const struct site_details *found = site_details(look_up(call));
    if (found->replayable)
        guess_remember(key, found);
    return found;
}

static const struct site_details *guess_by_call(const struct call *call) {
    uint64_t key = guess_key(call);
    int32_t wrong = 0;
    for (size_t known = 0;;) {
        const struct site_details *guess = guess_at(key);
        if (!replay_can_start(guess, call))
            break;
        struct replay replay = replay_steps(guess, call);
        if (replay.holding == REPLAY_COMPLETE) {
            guessing_note_right(wrong);
            return guess;
        }
        if (replay.holding <= known)
            break;
        wrong++;
        known = replay.holding;
        key = scramble(key + replay.found + known);
    }
    guessing_note_failure(wrong + 1);
    return look_up_and_remember(call, key);
}

static NOINLINE struct site *guess_again(const struct call *call) {
    const struct site_details *found = guess_by_call(call);
    if (found->replayable)
        sequel_correct(call, found);
    history.previous = found;
    return found->site;
}

// Every call here is a jump, so that the common case saves no registers.
ALWAYS_INLINE struct site *guess_or_walk(const struct call *call) {
    if (UNLIKELY(guessing_try_to_skip()))
        return site_index_is_large() ? look_up_successor(call) : look_up(call);
    const struct site_details *guess = sequel_for(call);
    if (UNLIKELY(!replay_can_start(guess, call) ||
                 replay_steps(guess, call).holding != REPLAY_COMPLETE))
        return guess_again(call);
    guessing_note_right(0);
    history.previous = guess;
    return guess->site;
}

// Past a frame without tables both can only guess, so the comparison ends there.
static bool agrees(const struct site_details *site, const struct path *reference) {
    size_t next = 0;
    for (size_t index = 0; index < site->length; index++) {
        uintptr_t address = step_address(site->steps[index]);
        if ((site->steps[index] & STEP_REBASE) != 0)
            continue;
        if (next == reference->length || reference->steps[next++] != address)
            return false;
        if (rule_for(address).kind == RULE_NO_TABLE)
            return true;
    }
    return next == reference->length;
}

static COLD struct site *capture_with_reference(const struct call *call) {
    // libunwind allocates its thread-local storage, and the loader may be changing that just now.
    if (range_holds(loader_module, call->pc))
        return guess_or_walk(call);
    uint64_t steps[frames_wanted];
    struct path path = {.steps = steps};
    reference_walk(call->pc, frames_wanted, &path);
    if (source == REFERENCE_ALONE)
        return site_intern(call->name, &path);
    struct site *site = guess_or_walk(call);
    compared++;
    if (!agrees(site_details(site), &path) && different++ == 0)
        first_different = site;
    return site;
}

struct site *stack_of_call(const struct call *call) {
    return LIKELY(source == CACHE_ALONE) ? guess_or_walk(call) : capture_with_reference(call);
}

struct site *stack_of_caller(const char *name) {
    struct registers registers;
    walk_out_of_library(&registers);
    return guess_or_walk(&(struct call){name, registers.pc, registers.value[REGISTER_SP],
                                        registers.value[REGISTER_FP]});
}

struct site *stack_of_registers(struct registers *registers) {
    uint64_t steps[frames_wanted + 1];
    struct path path = {.steps = steps};
    walk_thoroughly(registers, frames_wanted + 1, &path);
    return site_intern(site_call(&no_site), &path);
}

struct range stacks_note_loader_free(const void *block) {
    const struct module *module = module_unloaded(block);
    if (module == NULL)
        return (struct range){0, 0};
    rules_forget(module->range);
    trails_forget();
    sites_retire(module->range, module->first_epoch);
    return module->range;
}
