#include "os/table.h"

#include "os/memory.h"

enum { FIRST_CAPACITY = 256 };

static struct table_row *find_row(const struct table *table, uint64_t key) {
    size_t index = scramble(key) >> (64 - floor_log2(table->capacity));
    while (table->rows[index].key != key && table->rows[index].key != 0)
        index = (index + 1) & (table->capacity - 1);
    return &table->rows[index];
}

static bool grow(struct table *table) {
    struct table grown = {.count = table->count,
                          .keeps_mappings = table->keeps_mappings,
                          .capacity = larger(FIRST_CAPACITY, 4 * table->capacity)};
    grown.rows = memory_map_internal(grown.capacity * sizeof *grown.rows);
    if (grown.rows == NULL)
        return false;
    for (size_t index = 0; index < table->capacity; index++) {
        if (table->rows[index].key != 0)
            *find_row(&grown, table->rows[index].key) = table->rows[index];
    }
    if (!table->keeps_mappings)
        table_release(table);
    else
        memory_discard(
            (struct range){(uintptr_t)table->rows, (uintptr_t)(table->rows + table->capacity)});
    *table = grown;
    return true;
}

uint64_t *table_slot(struct table *table, uint64_t key) {
    if (table->count >= table->capacity / 4 * 3 && !grow(table))
        return NULL;
    struct table_row *row = find_row(table, key);
    table->count += row->key == 0;
    row->key = key;
    return &row->value;
}

uint64_t table_value(const struct table *table, uint64_t key) {
    return table->count != 0 ? find_row(table, key)->value : 0;
}

void table_clear(struct table *table, uint64_t key) {
    find_row(table, key)->value = 0;
}

void table_release(struct table *table) {
    memory_unmap_internal(table->rows, table->capacity * sizeof *table->rows);
    *table = (struct table){0};
}
