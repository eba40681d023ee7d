// The pointers to a block and in it, for the views `block` and `pointers`.
#include "features/dumps/analysis/lookup.h"
#include "features/dumps/analysis/naming.h"
#include "features/dumps/file/variables.h"
#include "features/dumps/views/common.h"

// The far end of a pointer.
struct link {
    const struct chunk *chunk; // NULL for a root
    struct dump_root root;
    uint64_t offset; // of the pointer in its block or root
    uint64_t inside;
};

static struct link link_of(const struct dump *dump, uint32_t other, const struct pointer *pointer) {
    struct link link = {.offset = offset_of_pointer(pointer), .inside = pointer->inside};
    if (root_of_node(dump, other) != NULL)
        link.root = *root_of_node(dump, other);
    else
        link.chunk = &dump->chunks[other];
    return link;
}

static void add_link(struct view *view, const struct link *link) {
    struct printer *printer = &view->printer;
    printer_add(printer, STYLE_PLAIN, "     ");
    if (link->chunk == NULL) {
        g_autofree char *name = root_name(&link->root);
        printer_add(printer, STYLE_PLAIN, "%s", name);
        add_place(printer, &link->root, link->offset);
    } else {
        add_chunk_line(printer, view->dump, link->chunk);
        printer_add(printer, STYLE_FAINT, ", through offset %" PRIu64, link->offset);
    }
    if (link->inside != 0)
        printer_add(printer, STYLE_FAINT, ", %s in", COUNTED(link->inside, "byte"));
    printer_end_line(printer);
}

static json_t *json_link(const struct dump *dump, const struct link *link) {
    json_t *object = link->chunk == NULL ? json_object() : json_chunk(dump, link->chunk);
    if (link->chunk == NULL)
        json_put(object, "root", json_root(&link->root));
    else
        json_put(object, "through_offset", json_count(link->offset));
    json_put(object, "inside", json_count(link->inside));
    return object;
}

static void show_links(struct view *view, GArray *links, const char *noun, const char *relation,
                       const char *member) {
    json_t *list = json_array();
    ADD_LINE(&view->printer, STYLE_PLAIN, "  %s %s it", COUNTED(links->len, noun), relation);
    for (size_t index = 0; index < wanted_limit(view, links->len); index++) {
        struct link *link = &g_array_index(links, struct link, index);
        if (index < text_limit(view, links->len))
            add_link(view, link);
        json_array_append_new(list, json_link(view->dump, link));
    }
    add_omitted(view, links->len, "more pointer");
    json_put(view->json, member, list);
}

static void show_dangling(struct view *view, const struct chunk *freed) {
    const struct dump *dump = view->dump;
    g_autoptr(GArray) links = g_array_new(false, false, sizeof(struct link));
    EACH_ITEM(const struct dangling_pointer, pointer, dump->dangling) {
        struct link link = {.root = pointer->root, .inside = pointer->value - block_address(freed)};
        if (link.inside >= larger(freed->size, 1))
            continue;
        if (pointer->source != NO_NODE) {
            link.chunk = &dump->chunks[pointer->source];
            link.offset = pointer->root.address - block_address(link.chunk);
        } else if (link.root.module != NULL && links->len < wanted_limit(view, SIZE_MAX)) {
            link.root.name = variable_at(link.root.module, link.root.address);
        }
        g_array_append_val(links, link);
    }
    show_links(view, links, "dangling pointer", "to", "dangling_pointers");
}

void show_pointers_to(struct view *view, uint32_t block) {
    const struct dump *dump = view->dump;
    const struct chunk *chunk = &dump->chunks[block];
    if (chunk->traits.state == STATE_QUARANTINED && dump->has_surroundings)
        show_dangling(view, chunk);
    if (!is_live(chunk))
        return;
    g_autoptr(GArray) sources = pointers_into(dump, block);
    g_autoptr(GArray) links = g_array_new(false, false, sizeof(struct link));
    EACH_ITEM(const struct incoming, incoming, sources) {
        struct link link = link_of(dump, incoming->source, incoming->pointer);
        g_array_append_val(links, link);
    }
    show_links(view, links, "pointer", "to", "pointers_in");
}

void show_pointers_in(struct view *view, uint32_t block) {
    g_autoptr(GArray) links = g_array_new(false, false, sizeof(struct link));
    EACH_POINTER(pointer, view->dump, block) {
        struct link link = link_of(view->dump, pointer->target, pointer);
        g_array_append_val(links, link);
    }
    show_links(view, links, "pointer", "in", "pointers_out");
}
