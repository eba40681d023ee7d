#include "pipeline/suppressions/match.h"

#include "base/wildcards.h"
#include "pipeline/suppressions/names.h"

#include <stdlib.h>

// The library in which Memcheck has its own malloc and the like. Rules name it in obj: lines.
static const char replacements[] = "/usr/lib/valgrind/vgpreload_memcheck.so";

enum mark {
    REACHED = 1 << 0, // the next step may be matched against this frame
    AWAITED = 1 << 1, // a function of glibc that some later step may name, whatever comes between
};

GHashTable *frame_names_new(void) {
    return g_hash_table_new_full(NULL, NULL, NULL, g_free);
}

static const char *real_path_of(const char *module) {
    char path[PATH_MAX];
    return module != NULL && realpath(module, path) != NULL ? g_intern_string(path) : NULL;
}

static const struct named_frame *named(const struct frame *frame, bool is_call, GHashTable *known) {
    struct named_frame *names = g_hash_table_lookup(known, frame);
    if (names != NULL)
        return names;
    names = g_new(struct named_frame, 1);
    *names = (struct named_frame){.frame = frame,
                                  .real_path = real_path_of(frame->module),
                                  .is_libc = is_call || frame_is_in_libc(frame)};
    if (frame->symbol != NULL && frame->inlined)
        names->brief = brief_name(frame->symbol, NULL);
    if (frame->symbol != NULL && names->is_libc)
        names->libc = libc_name(frame->symbol);
    g_hash_table_insert(known, (void *)frame, names);
    return names;
}

struct subject subject_of(const struct stack *stack, GHashTable *frame_names) {
    struct subject subject = {stack, g_new(const struct named_frame *, stack->count),
                              g_malloc(stack->count + 1)};
    for (size_t index = 0; index < stack->count; index++)
        subject.frames[index] =
            named(stack->frames[index], index == 0 && stack->has_call, frame_names);
    return subject;
}

void subject_clear(struct subject *subject) {
    g_free(subject->frames);
    g_free(subject->marks);
}

static bool fits(const struct step *step, const char *name) {
    return name != NULL && wildcard_matches(step->pattern, name, true);
}

static bool names_function(const struct step *step, const struct named_frame *names) {
    if (step->function == names->frame->function || step->libc == names->libc)
        return true;
    // Memcheck shows realloc(NULL, ...) as malloc, and does not find every inlined name.
    if (names->libc != NULL && g_str_equal(step->libc, "malloc"))
        return g_str_equal(names->libc, "realloc");
    return names->brief != NULL &&
           (step->brief == names->brief || g_str_equal(step->function, "UnknownInlinedFun"));
}

static bool step_matches(const struct step *step, const struct named_frame *names) {
    const struct frame *frame = names->frame;
    if (step->function != NULL)
        return names_function(step, names);
    if (step->type == STEP_FUNCTION)
        return fits(step, frame->symbol != NULL ? frame->symbol : "???") ||
               fits(step, frame->function) || fits(step, names->brief) || fits(step, names->libc);
    bool is_call = names->is_libc && frame->module == NULL;
    if (step->type == STEP_OBJECT && is_call)
        return fits(step, replacements) || strstr(step->pattern, "vgpreload") != NULL ||
               names_libc(step->pattern);
    if (step->type == STEP_OBJECT)
        return fits(step, frame->module != NULL ? frame->module : "???") ||
               fits(step, names->real_path);
    if (is_call)
        return fits(step, "vg_replace_malloc.c") || fits(step, "vg_replace_strmem.c");
    return (step->line == 0 || step->line == frame->line) &&
           (fits(step, frame->file != NULL ? text_file_name(frame->file) : "???") ||
            fits(step, frame->file));
}

// Frames that a rule need not name: glibc's inner ones, and those inlined from system headers.
static bool is_optional(const struct subject *subject, size_t index) {
    const struct named_frame *names = subject->frames[index];
    if (index == 0 && subject->stack->has_call)
        return has_extra_frame(subject->stack);
    if (names->frame->inlined && names->frame->file != NULL && !frame_is_users(names->frame))
        return true;
    return names->is_libc && index + 1 < subject->stack->shown &&
           subject->frames[index + 1]->is_libc;
}

// Marks the frames that can be reached without a step. Returns whether any step can still match.
static bool spread(const struct subject *subject) {
    uint8_t *marks = subject->marks;
    unsigned all = marks[subject->stack->count];
    for (size_t index = 0; index < subject->stack->count; index++) {
        if ((marks[index] & REACHED) == 0) {
            all |= marks[index];
            continue;
        }
        if (is_optional(subject, index))
            marks[index + 1] |= REACHED;
        if (index < subject->stack->shown && subject->frames[index]->libc != NULL &&
            (index == 0 || subject->frames[index - 1]->is_libc))
            marks[index] |= AWAITED;
        all |= REACHED;
    }
    return all != 0;
}

static void take_ellipsis(const struct subject *subject) {
    for (size_t index = 0; index < subject->stack->count; index++)
        subject->marks[index + 1] |= subject->marks[index] & REACHED;
}

static void take_step(const struct step *step, const struct subject *subject) {
    const struct stack *stack = subject->stack;
    uint8_t *marks = subject->marks;
    bool is_whole = stack->shown < stack->count;
    for (size_t index = stack->count + 1; index-- > 0;) {
        uint8_t mark = marks[index];
        if (mark == 0)
            continue;
        if (!(step->is_start_up && is_whole && index >= stack->shown))
            marks[index] &= AWAITED;
        if (index == stack->count)
            continue;
        if (mark & REACHED ? step_matches(step, subject->frames[index])
                           : step->libc == subject->frames[index]->libc)
            marks[index + 1] |= REACHED;
    }
}

bool steps_match(const GArray *steps, const struct subject *subject, size_t first) {
    const struct stack *stack = subject->stack;
    bool may_be_cut = stack->shown == stack->count && stack->count > first + 1;
    bool has_leapt = false;
    memset(subject->marks, 0, stack->count + 1);
    subject->marks[first] = REACHED;
    for (unsigned index = 0; index < steps->len; index++) {
        const struct step *step = &g_array_index(steps, struct step, index);
        // As in Valgrind, if the stack was cut off at --depth, the rule's remaining steps are
        // ignored. After a "...", which can reach the end of any stack, that holds only if a step
        // has matched the last frame by name.
        if (may_be_cut && subject->marks[stack->count] && (!has_leapt || step[-1].function != NULL))
            return true;
        if (!spread(subject))
            return false;
        has_leapt |= step->type == STEP_ELLIPSIS;
        if (step->type == STEP_ELLIPSIS)
            take_ellipsis(subject);
        else
            take_step(step, subject);
    }
    for (size_t index = 0; index <= stack->count; index++) {
        if (subject->marks[index] & REACHED)
            return true;
    }
    return false;
}
