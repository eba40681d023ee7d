// A growing hash table from a key other than zero to a word, in bookkeeping memory.
// All zero is an empty one.
#pragma once

#include "base/basics.h"

struct table_row {
    uint64_t key;
    uint64_t value;
};

struct table {
    struct table_row *rows;
    size_t count;
    size_t capacity;
    // For one that grows at any time: the program may be reading all mappings that it has listed.
    bool keeps_mappings;
};

// The key's value, which starts as 0. NULL if there is no memory. It may move the others.
uint64_t *table_slot(struct table *table, uint64_t key);
// The same without adding the key.
uint64_t table_value(const struct table *table, uint64_t key);

// Sets the value of a key that is there back to 0.
void table_clear(struct table *table, uint64_t key);

void table_release(struct table *table);
