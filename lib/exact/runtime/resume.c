#include "exact/runtime/resume.h"

#include "exact/runtime/cache_lock.h"
#include "exact/translate/translate.h"

struct lock cache_lock;

static _Atomic size_t shortfall_count;
static struct shortfall first_shortfall;

void note_shortfall(const char *reason, uintptr_t pc) {
    if (shortfall_count++ == 0)
        first_shortfall = (struct shortfall){reason, pc};
}

struct shortfall translator_shortfall(void) {
    return shortfall_count != 0 ? first_shortfall : (struct shortfall){NULL, 0};
}

void resume_natively(struct thread_state *state, uintptr_t pc, const char *reason) {
    state->resume = state->own_exit.pc = state->left_at = pc;
    state->has_left = true;
    note_shortfall(reason, pc);
}

void cancel_native_resumption(struct thread_state *state) {
    shortfall_count -= state->has_left;
    state->has_left = false;
}

// An invalid instruction, or an address without code, is left to the processor. It raises the right
// signal, and the handler is translated again.
struct entry_point *resume_at(struct thread_state *state, uintptr_t pc, enum entry_kind kind) {
    const char *obstacle = NULL;
    struct entry_point *entry = translation_of(pc, kind, &obstacle);
    state->own_exit.pc = pc;
    if (entry != NULL)
        state->resume = entry->code;
    else
        resume_natively(state, pc, obstacle);
    if (kind == ENTRY_UNCHECKED)
        state->examined_code = state->resume;
    return entry;
}

void resume_directly_at(struct thread_state *state, uintptr_t pc) {
    lock_cache();
    resume_at(state, pc, ENTRY_DIRECT);
    unlock_cache();
}
