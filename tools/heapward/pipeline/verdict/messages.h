// What a program has printed with VALGRIND_PRINTF, put together into lines.
#pragma once

#include "pipeline/records/resolver.h"

struct message {
    const struct process *process;
    char *text;                // one line, without its end
    const struct stack *stack; // to be shown after it, or NULL
};

// An array that owns the texts of its messages.
GArray *messages_new(void);

void messages_add(GArray *messages, const struct process *process, struct resolver *resolver);
