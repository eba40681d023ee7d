#include "features/dumps/file/variables.h"

#include "features/dumps/file/decoder.h"
#include "pipeline/symbols/binary.h"
#include "pipeline/symbols/demangle.h"
#include "support/words.h"

// A variable extends to the next one, or to the end of its module's data.
struct variable {
    uint32_t first_pointer;
    const char *name;
};

static struct binary *open_module(const struct dump_module *module) {
    g_autofree char *build_id = hexadecimal(module->build_id, module->build_id_length);
    const char *trouble = NULL;
    bool is_file = strchr(module->path, '/') != NULL;
    return is_file ? binary_open(module->path, build_id, &trouble) : NULL;
}

const char *variable_at(const struct dump_module *module, uint64_t address) {
    struct binary *binary = open_module(module);
    if (binary == NULL)
        return NULL;
    const char *name = demangled(binary_symbol(binary, address - module->bias));
    binary_close(binary);
    return name;
}

static void look_up_root(const struct dump *dump, uint32_t node, GArray *variables) {
    const struct dump_root *root = root_of_node(dump, node);
    const struct dump_module *module = root->module;
    struct binary *binary = open_module(module);
    if (binary == NULL)
        return;
    const char *previous = NULL;
    EACH_POINTER(pointer, dump, node) {
        uint64_t address = root->address + offset_of_pointer(pointer) - module->bias;
        const char *symbol = binary_symbol(binary, address);
        if (symbol != previous) {
            struct variable variable = {(uint32_t)(pointer - dump->pointers), demangled(symbol)};
            g_array_append_val(variables, variable);
        }
        previous = symbol;
    }
    binary_close(binary);
}

static void look_up(const struct dump *dump, GArray *variables) {
    for (uint32_t node = dump->chunk_count; node < node_count(dump); node++) {
        if (root_of_node(dump, node)->kind == HELD_BY_GLOBAL)
            look_up_root(dump, node, variables);
    }
}

static void take_variables(struct cursor *cursor, const struct dump *dump, GArray *variables) {
    uint32_t lowest = dump->first_pointer[dump->chunk_count];
    for (uint32_t left = take_small(cursor); left != 0 && !cursor->failed; left--) {
        struct variable variable = {(uint32_t)take_below(cursor, dump->pointer_count), NULL};
        variable.name = take_string(cursor);
        cursor_require(cursor, variable.first_pointer >= lowest && variables->len < INT32_MAX / 2);
        lowest = variable.first_pointer + 1;
        g_array_append_val(variables, variable);
    }
}

static void split_roots(struct dump *dump, const GArray *variables) {
    GArray *roots = g_array_new(false, false, sizeof(struct dump_root));
    g_autoptr(GArray) firsts = g_array_new(false, false, sizeof(uint32_t));
    unsigned next = 0;
    for (uint32_t node = dump->chunk_count; node < node_count(dump); node++) {
        struct variable part = {dump->first_pointer[node], root_of_node(dump, node)->name};
        for (uint32_t end = dump->first_pointer[node + 1]; part.first_pointer < end;) {
            struct variable following = {end, NULL};
            if (next < variables->len &&
                g_array_index(variables, struct variable, next).first_pointer < end)
                following = g_array_index(variables, struct variable, next++);
            struct dump_root root = *root_of_node(dump, node);
            root.name = part.name;
            if (following.first_pointer != part.first_pointer) {
                g_array_append_val(roots, root);
                g_array_append_val(firsts, part.first_pointer);
            }
            part = following;
        }
    }
    g_array_append_val(firsts, dump->pointer_count);
    g_array_unref(dump->roots);
    dump->roots = roots;
    dump->first_pointer = g_renew(uint32_t, dump->first_pointer, (size_t)node_count(dump) + 1);
    memcpy(dump->first_pointer + dump->chunk_count, firsts->data, firsts->len * sizeof(uint32_t));
}

void decode_variables(struct decoder *decoder, struct cursor *cursor) {
    g_autoptr(GArray) variables = g_array_new(false, false, sizeof(struct variable));
    if (cursor_has_more(cursor))
        take_variables(cursor, decoder->dump, variables);
    else
        look_up(decoder->dump, variables);
    if (!cursor->failed)
        split_roots(decoder->dump, variables);
}

void variables_store(const struct dump *dump, GString *stream) {
    uint32_t count = 0;
    EACH_ITEM(const struct dump_root, root, dump->roots) {
        count += root->kind == HELD_BY_GLOBAL;
    }
    stream_add_number(stream, count);
    for (uint32_t node = dump->chunk_count; node < node_count(dump); node++) {
        if (root_of_node(dump, node)->kind != HELD_BY_GLOBAL)
            continue;
        stream_add_number(stream, dump->first_pointer[node]);
        stream_add_string(stream, root_of_node(dump, node)->name);
    }
}
