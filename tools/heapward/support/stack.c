#include "support/stack.h"

const struct frame *stack_users_frame(const struct stack *stack) {
    for (size_t index = 0; stack != NULL && index < stack->shown; index++) {
        if (index >= stack->wrappers && frame_is_users(stack->frames[index]))
            return stack->frames[index];
    }
    return NULL;
}

const char *stack_call(const struct stack *stack) {
    return stack != NULL && stack->has_call ? stack->frames[0]->symbol : "";
}
