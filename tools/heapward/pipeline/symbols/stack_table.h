// Turns raw addresses into stacks with symbols, and keeps one copy of each.
#pragma once

#include "pipeline/symbols/symbolizer.h"
#include "support/stack.h"

// The addresses of a stack, innermost first, from wherever they are kept.
struct raw_stack {
    const char *call; // the intercepted symbol; NULL or empty for none
    size_t count;
    const struct location *(*locate)(const struct raw_stack *raw, size_t index, enum detail detail);
    void *context;
};

// How many of the addresses lie above the C library's start-up code.
size_t raw_stack_shown(const struct raw_stack *raw);

// Owns stacks. Those with the same functions and lines are stored once, so they can be compared as
// pointers.
struct stack_table;

struct stack_table *stack_table_new(void);
void stack_table_free(struct stack_table *table);

// The locations must outlive the table.
struct stack *stack_table_add(struct stack_table *table, const struct raw_stack *raw);
