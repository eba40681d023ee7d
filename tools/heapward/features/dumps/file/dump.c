#include "features/dumps/file/dump.h"

#include "base/text.h"

#include <sys/mman.h>

void dump_free(struct dump *dump) {
    if (dump == NULL)
        return;
    EACH_ITEM(struct free_lists, lists, dump->free_lists) {
        g_array_unref(lists->listed);
    }
    g_ptr_array_unref(dump->modules);
    g_ptr_array_unref(dump->stacks);
    g_array_unref(dump->threads);
    g_array_unref(dump->areas);
    g_array_unref(dump->free_lists);
    g_array_unref(dump->frees);
    g_array_unref(dump->roots);
    g_array_unref(dump->dangling);
    g_array_unref(dump->samples);
    g_array_unref(dump->shares);
    g_string_free(dump->contents, true);
    g_clear_pointer(&dump->locations, g_hash_table_unref);
    g_free(dump->chunks);
    g_free(dump->pointers);
    g_free(dump->first_pointer);
    g_free(dump);
}

const char *dump_title(const struct dump *dump) {
    const char *path = dump->started_as;
    if (path == NULL || g_str_has_prefix(path, "/proc/") || g_str_has_prefix(path, "/dev/fd/"))
        path = dump->executable;
    return path != NULL ? text_file_name(path) : "a program";
}

void *flat_array_new(size_t count, size_t item_size) {
    const size_t huge_page = 2 * MIB;
    char *items = g_malloc0_n(count + 1, item_size);
    uintptr_t start = align_up((uintptr_t)items, huge_page);
    uintptr_t end = align_down((uintptr_t)items + count * item_size, huge_page);
    if (start < end)
        madvise((void *)start, end - start, MADV_HUGEPAGE);
    return items;
}
