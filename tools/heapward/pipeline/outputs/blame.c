#include "pipeline/outputs/blame.h"

#include "support/wrapper_names.h"

static bool is_in_users_binary(const struct frame *frame) {
    return frame->module != NULL && !frame_is_in_system_library(frame);
}

static bool is_outside_libc(const struct frame *frame) {
    return frame->module != NULL && !frame_is_in_libc(frame);
}

// If all the frames that suit are wrappers, the outermost of them.
static struct blame first_that(bool (*suits)(const struct frame *), const struct stack *stack,
                               unsigned wrappers) {
    struct blame blame = {0};
    for (size_t index = stack->has_call; index < stack->shown; index++) {
        if (!suits(stack->frames[index]))
            continue;
        blame = (struct blame){stack, index};
        if (wrappers == 0 || !is_named_like_wrapper(stack->frames[index]->function, wrappers))
            break;
    }
    return blame;
}

static struct blame blame_in(const struct stack *stack, unsigned wrappers) {
    static bool (*const best_first[])(const struct frame *) = {frame_is_users, is_in_users_binary,
                                                               is_outside_libc};
    struct blame blame = {0};
    for (size_t index = 0; stack != NULL && blame.stack == NULL && index < COUNT_OF(best_first);
         index++)
        blame = first_that(best_first[index], stack, wrappers);
    return blame;
}

struct blame blame_allocation(const struct finding *finding) {
    return blame_in(finding->allocated,
                    WRAPS_ALLOCATION | (finding->type == TYPE_LEAK ? WRAPS_COPY : 0));
}

struct blame blame_free(const struct finding *finding) {
    return blame_in(finding->freed, WRAPS_FREE | WRAPS_ALLOCATION);
}

static bool is_bad_free(const struct finding *finding) {
    unsigned kind = finding->error.kind;
    return kind == FINDING_DOUBLE_FREE || kind == FINDING_INVALID_FREE ||
           kind == FINDING_MISMATCHED_FREE;
}

struct blame blame_finding(const struct finding *finding) {
    const struct stack *stack = finding_main_stack(finding);
    if (stack == finding->allocated)
        return blame_allocation(finding);
    return blame_in(stack, is_bad_free(finding) ? WRAPS_FREE | WRAPS_ALLOCATION : 0);
}

struct blame blame_in_stack(const struct finding *finding, const struct stack *stack) {
    if (stack == finding_main_stack(finding))
        return blame_finding(finding);
    if (stack == finding->allocated)
        return blame_allocation(finding);
    return stack == finding->freed ? blame_free(finding) : (struct blame){0};
}

static bool has_line(const struct frame *frame) {
    return frame->file != NULL && frame->line != 0;
}

bool frames_share_line(const struct frame *one, const struct frame *other) {
    if (has_line(one) && has_line(other))
        return one->file == other->file && one->line == other->line;
    return !has_line(one) && !has_line(other) && one->module == other->module &&
           one->offset == other->offset;
}

unsigned frame_line_hash(const struct frame *frame) {
    uint64_t hash = has_line(frame) ? hash_combine((uintptr_t)frame->file, frame->line)
                                    : hash_combine((uintptr_t)frame->module, frame->offset);
    return (unsigned)(hash >> 32);
}
