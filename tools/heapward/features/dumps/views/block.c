#include "features/dumps/analysis/lookup.h"
#include "features/dumps/file/names.h"
#include "features/dumps/views/common.h"
#include "format/environment.h"
#include "format/names.h"
#include "support/complain.h"

enum { BYTES_PER_LINE = 16 };

static const char *const placements[] = {"segment", "pages", "guarded-pages", "pool"};
static const char *const damage_names[] = {"tags", "front guard zone", "rear guard zone", "poison"};

static void show_position(struct printer *printer, const struct chunk *chunk, uint64_t address) {
    uint64_t start = block_address(chunk);
    printer_add(printer, STYLE_BOLD, "0x%" PRIx64 " is ", address);
    if (chunk->traits.state > STATE_QUARANTINED) {
        ADD_LINE(printer, STYLE_BOLD, "in a vacant chunk");
        return;
    }
    if (address < start)
        printer_add(printer, STYLE_BOLD, "%s before", COUNTED(start - address, "byte"));
    else if (address == start)
        printer_add(printer, STYLE_BOLD, "the start of");
    else if (address - start < chunk->size)
        printer_add(printer, STYLE_BOLD, "%s into", COUNTED(address - start, "byte"));
    else
        printer_add(printer, STYLE_BOLD, "%s after",
                    COUNTED(address - start - chunk->size, "byte"));
    printer_add(printer, STYLE_BOLD, " a %s block of %s at 0x%" PRIx64,
                is_live(chunk) ? "live" : "freed", COUNTED(chunk->size, "byte"), start);
    if (is_live(chunk))
        printer_add(printer, STYLE_PLAIN, " (%s%s)", leak_class_name(chunk->traits.leak_class),
                    chunk->traits.leak_class != LEAK_REACHABLE ? " leak" : "");
    printer_end_line(printer);
}

static void show_chunk(struct view *view, const struct chunk *chunk) {
    static const char *const places[] = {"in a segment", "on pages of its own",
                                         "between guard pages", "in a pool"};
    struct printer *printer = &view->printer;
    printer_add(printer, STYLE_PLAIN, "  chunk 0x%" PRIx64 " of %s, %s, %s; ", chunk->start,
                COUNTED(chunk->length, "byte"), state_name(chunk), places[chunk->traits.placement]);
    printer_add(printer, chunk->traits.damage != 0 ? STYLE_BAD : STYLE_PLAIN,
                chunk->traits.damage != 0 ? "damaged:" : "undamaged");
    json_t *damage = json_array();
    for (unsigned left = chunk->traits.damage; left != 0; left &= left - 1) {
        const char *name = damage_names[__builtin_ctz(left)];
        printer_add(printer, STYLE_BAD, "%s %s", json_array_size(damage) != 0 ? "," : "", name);
        json_array_append_new(damage, json_text(name));
    }
    printer_end_line(printer);
    json_put(view->json, "placement", json_text(placements[chunk->traits.placement]));
    json_put(view->json, "damage", damage);
}

static void add_thread(struct view *view, const char *lead, uint32_t number) {
    const struct dump_thread *thread = thread_numbered(view->dump, number);
    printer_add(&view->printer, STYLE_PLAIN, "  %s by ", lead);
    if (number == 0)
        printer_add(&view->printer, STYLE_PLAIN, "an unknown thread");
    else
        printer_add(&view->printer, STYLE_PLAIN, "thread %u", number);
    if (thread != NULL && thread->name != NULL)
        printer_add(&view->printer, STYLE_PLAIN, " (%s)", thread->name);
}

static void show_history(struct view *view, const struct chunk *chunk) {
    const struct dump *dump = view->dump;
    if (chunk->traits.state > STATE_QUARANTINED)
        ADD_LINE(&view->printer, STYLE_PLAIN, "  it last held a block of %s",
                 COUNTED(chunk->size, "byte"));
    if (chunk->freed != 0) {
        const struct record_event *freed =
            &g_array_index(dump->frees, struct record_event, chunk->freed);
        add_thread(view, "freed", freed->thread);
        printer_end_line(&view->printer);
        printer_add_stack(&view->printer, dump_stack(dump, freed->stack), "", true);
        json_put(view->json, "freed", json_stack(dump_stack(dump, freed->stack)));
        json_put(view->json, "freeing_thread", json_count(freed->thread));
    }
    uint64_t age = block_age(dump, chunk);
    add_thread(view, "allocated", chunk->thread);
    ADD_LINE(&view->printer, STYLE_PLAIN, " as its block number %s, %s ago",
             GROUPED(chunk->sequence), COUNTED(age, "block"));
    printer_add_stack(&view->printer, dump_stack(dump, chunk->site), "", true);
    json_put(view->json, "allocated", json_stack(dump_stack(dump, chunk->site)));
    json_put(view->json, "thread", json_count(chunk->thread));
    json_put(view->json, "sequence", json_count(chunk->sequence));
    json_put(view->json, "age", json_count(age));
}

static void show_neighbour(struct view *view, uint64_t address, int direction) {
    const char *side = direction < 0 ? "before" : "after";
    uint32_t neighbour = chunk_beside(view->dump, address, direction);
    if (neighbour == NO_NODE)
        return;
    printer_add(&view->printer, STYLE_PLAIN, "  %s it: ", side);
    add_chunk_line(&view->printer, view->dump, &view->dump->chunks[neighbour]);
    printer_end_line(&view->printer);
    json_put(view->json, side, json_chunk(view->dump, &view->dump->chunks[neighbour]));
}

static void show_contents(struct view *view, uint32_t block) {
    size_t length = 0;
    const uint8_t *bytes = block_contents(view->dump, block, &length);
    if (bytes == NULL)
        return;
    size_t lines = (length + BYTES_PER_LINE - 1) / BYTES_PER_LINE;
    ADD_LINE(&view->printer, STYLE_PLAIN, "  contents");
    for (size_t line = 0; line < text_limit(view, lines); line++) {
        const uint8_t *start = bytes + line * BYTES_PER_LINE;
        size_t count = smaller(BYTES_PER_LINE, (size_t)(bytes + length - start));
        char letters[BYTES_PER_LINE + 1] = "";
        for (size_t index = 0; index < count; index++)
            letters[index] = (char)(g_ascii_isprint(start[index]) ? start[index] : '.');
        g_autofree char *digits = hexadecimal(start, count);
        ADD_LINE(&view->printer, STYLE_PLAIN, "%9zu  %-32s  %s", line * BYTES_PER_LINE, digits,
                 letters);
    }
    add_omitted(view, lines, "more line");
    size_t kept = smaller(length, wanted_limit(view, lines) * BYTES_PER_LINE);
    json_put(view->json, "contents", json_owned_text(hexadecimal(bytes, kept)));
}

static void show_outside(struct view *view, uint64_t address) {
    const struct dump_module *module = module_around(view->dump, address);
    bool is_heap = area_around(view->dump, address) != NULL;
    printer_add(&view->printer, STYLE_BOLD, "0x%" PRIx64 " is ", address);
    if (module != NULL)
        ADD_LINE(&view->printer, STYLE_BOLD, "not in the heap, but at %s+0x%" PRIx64,
                 text_file_name(module->path), address - module->bias);
    else
        ADD_LINE(&view->printer, STYLE_BOLD,
                 is_heap ? "on an unused or guard page" : "not in the heap");
    json_put(view->json, "state", json_text(is_heap ? "unused" : "outside"));
    json_put(view->json, "module", module != NULL ? json_text(module->path) : NULL);
}

static void show_block(struct view *view, uint64_t address) {
    uint32_t block = chunk_around(view->dump, address);
    const struct chunk *chunk = block != NO_NODE ? &view->dump->chunks[block] : NULL;
    if (chunk == NULL) {
        show_outside(view, address);
    } else {
        json_object_update_new(view->json, json_chunk(view->dump, chunk));
        show_position(&view->printer, chunk, address);
        show_chunk(view, chunk);
    }
    if (chunk != NULL && has_history(chunk)) {
        json_put(view->json, "offset", json_integer((int64_t)(address - block_address(chunk))));
        show_history(view, chunk);
    }
    show_neighbour(view, chunk != NULL ? chunk->start : address, -1);
    show_neighbour(view, chunk != NULL ? chunk->start : address, +1);
    if (chunk != NULL)
        show_pointers_to(view, block);
    if (chunk != NULL && is_live(chunk)) {
        show_pointers_in(view, block);
        show_contents(view, block);
    }
}

static void show_holders(struct view *view, uint64_t address) {
    uint32_t block = chunk_around(view->dump, address);
    if (block == NO_NODE) {
        show_outside(view, address);
        return;
    }
    const struct chunk *chunk = &view->dump->chunks[block];
    json_object_update_new(view->json, json_chunk(view->dump, chunk));
    show_position(&view->printer, chunk, address);
    show_pointers_to(view, block);
    if (!is_live(chunk) &&
        (chunk->traits.state != STATE_QUARANTINED || !view->dump->has_surroundings))
        ADD_LINE(&view->printer, STYLE_PLAIN, "  the dump does not tell who points there");
}

static int show_address(struct view *view, void (*show)(struct view *view, uint64_t address)) {
    uint64_t address = 0;
    if (!parse_address(view->operand, &address)) {
        complain("'%s' is no address; write one like 0x7f3a5c001040", view->operand);
        return EXIT_NOT_CHECKED;
    }
    // These views build text and JSON together, so they need an object even without --json.
    if (view->json == NULL)
        view->json = json_object();
    show(view, address);
    return 0;
}

int view_block(struct view *view) {
    return show_address(view, show_block);
}

int view_pointers(struct view *view) {
    return show_address(view, show_holders);
}
