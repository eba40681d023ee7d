// A stack is first guessed from where the call came from, and the guess is checked by replaying its
// steps. Where it goes wrong, what was found instead picks the next guess. Only when the guesses
// run out is the stack walked.
#include "stack/capture.h"

#include "os/modules.h"
#include "stack/reference.h"
#include "stack/rules.h"
#include "stack/walk.h"

enum { GUESS_BITS = 15, WORD = sizeof(uintptr_t) };

#define REBASE_LIMIT MIB

static struct site *guesses[1 << GUESS_BITS];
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

// Returns how many steps hold. Each load is safe because the steps before it held.
ALWAYS_INLINE size_t replay(const struct site *site, const struct call *call, uintptr_t *found) {
    uintptr_t base = call->sp;
    uintptr_t fp = call->fp;
    size_t length = site->length;
    for (size_t index = 1; index < length; index++) {
        uint64_t step = site->steps[index];
        if (LIKELY((step & STEP_REBASE) == 0)) {
            *found = plain_return_address(careful_load(base + (step >> ADDRESS_BITS) * WORD));
            if (UNLIKELY(*found != step_address(step)))
                return index;
            continue;
        }
        if (step_distance(step) != STEP_SAME_FP)
            fp = careful_load(base + step_distance(step) * WORD);
        if (UNLIKELY(fp - base > REBASE_LIMIT))
            return 0;
        base = fp;
    }
    return length;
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

ALWAYS_INLINE struct site *guess_or_walk(const struct call *call) {
    uint64_t key = scramble(call->pc ^ call->sp << 20);
    struct site **guess = NULL;
    for (size_t known = 0;;) {
        guess = &guesses[key >> (64 - GUESS_BITS)];
        struct site *site = __atomic_load_n(guess, __ATOMIC_ACQUIRE);
        if (site == NULL || site->steps[0] != call->pc || site->call != call->name ||
            !site->replayable)
            break;
        uintptr_t found = 0;
        size_t holding = replay(site, call, &found);
        if (LIKELY(holding == site->length))
            return site;
        if (holding <= known)
            break;
        known = holding;
        key = scramble(key + found + holding);
    }
    struct site *site = walk_from_call(call);
    if (site->replayable)
        __atomic_store_n(guess, site, __ATOMIC_RELEASE);
    return site;
}

// Past a frame without tables both can only guess, so the comparison ends there.
static bool agrees(const struct site *site, const struct path *reference) {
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
    if (!agrees(site, &path) && different++ == 0)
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
    return site_intern(no_site.call, &path);
}

struct range stacks_note_loader_free(const void *block) {
    const struct module *module = module_unloaded(block);
    if (module == NULL)
        return (struct range){0, 0};
    rules_forget(module->range);
    sites_retire(module->range, module->first_epoch);
    return module->range;
}
