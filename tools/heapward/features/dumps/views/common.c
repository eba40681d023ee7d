#include "features/dumps/views/common.h"

#include "features/dumps/analysis/naming.h"
#include "features/dumps/file/names.h"
#include "format/names.h"

enum { USUAL_LIMIT = 10 };

struct phrase amount_phrase(struct amount amount) {
    struct phrase phrase;
    g_snprintf(phrase.text, sizeof phrase.text, "%s in %s", COUNTED(amount.bytes, "byte"),
               COUNTED(amount.blocks, "block"));
    return phrase;
}

struct phrase rounded_phrase(uint64_t bytes) {
    if (bytes < KIB)
        return counted_phrase(bytes, "byte");
    unsigned power = floor_log2(bytes) / 10;
    uint64_t unit = (uint64_t)1 << 10 * power;
    struct phrase phrase;
    g_snprintf(phrase.text, sizeof phrase.text, "%.*f %ciB", bytes % unit != 0,
               (double)bytes / (double)unit, " KMGTPE"[power]);
    return phrase;
}

size_t json_limit(const struct view *view, size_t count) {
    return view->options->view_limit != 0 ? smaller(count, view->options->view_limit) : count;
}

size_t text_limit(const struct view *view, size_t count) {
    bool is_given = view->options->view_limit != (uint64_t)OPTION_UNSET;
    return is_given ? json_limit(view, count) : smaller(count, USUAL_LIMIT);
}

size_t wanted_limit(const struct view *view, size_t count) {
    return view->options->json != NULL ? json_limit(view, count) : text_limit(view, count);
}

void add_omitted(struct view *view, size_t count, const char *noun) {
    size_t omitted = count - text_limit(view, count);
    if (omitted != 0)
        ADD_LINE(&view->printer, STYLE_FAINT, "... and %s; --limit=0 shows all",
                 COUNTED(omitted, noun));
}

void add_doubt(struct view *view) {
    if (view->dump->doubt == NULL)
        return;
    ADD_LINE(&view->printer, STYLE_WARNING, "Blocks that seem lost may not be: %s.",
             view->dump->doubt);
    if (view->json != NULL)
        json_put(view->json, "doubt", json_text(view->dump->doubt));
}

void add_advice(struct view *view, char *advice) {
    if (advice != NULL)
        ADD_LINE(&view->printer, STYLE_WARNING, "%s", advice);
    g_free(advice);
}

bool parse_address(const char *text, uint64_t *address) {
    bool has_prefix = g_ascii_strncasecmp(text, "0x", 2) == 0;
    return (!has_prefix && g_ascii_string_to_unsigned(text, 10, 0, UINT64_MAX, address, NULL)) ||
           g_ascii_string_to_unsigned(has_prefix ? text + 2 : text, 16, 0, UINT64_MAX, address,
                                      NULL);
}

const char *state_name(const struct chunk *chunk) {
    static const char *const names[STATE_COUNT] = {"live", "quarantined", "cached", "free",
                                                   "unknown"};
    return names[chunk->traits.state];
}

void add_chunk_line(struct printer *printer, const struct dump *dump, const struct chunk *chunk) {
    if (chunk->traits.state > STATE_QUARANTINED) {
        printer_add(printer, STYLE_PLAIN, "0x%" PRIx64 ": %s chunk of %s", chunk->start,
                    state_name(chunk), COUNTED(chunk->length, "byte"));
        return;
    }
    g_autofree char *site = site_name(dump_stack(dump, chunk->site));
    printer_add(printer, STYLE_PLAIN, "0x%" PRIx64 ": %s%s from %s", block_address(chunk),
                is_live(chunk) ? "" : "freed, ", COUNTED(chunk->size, "byte"), site);
}

json_t *json_chunk(const struct dump *dump, const struct chunk *chunk) {
    json_t *object = json_object();
    json_put(object, "state", json_text(state_name(chunk)));
    json_put(object, "chunk", json_address(chunk->start));
    json_put(object, "chunk_size", json_count(chunk->length));
    if (has_history(chunk)) {
        const struct stack *stack = dump_stack(dump, chunk->site);
        json_put(object, "address", json_address(block_address(chunk)));
        json_put(object, "size", json_count(chunk->size));
        json_put(object, "site", json_owned_text(site_name_with_wrappers(stack)));
        json_put(object, "site_name", json_owned_text(site_name(stack)));
    }
    if (is_live(chunk))
        json_put(object, "leak", json_text(leak_class_name(chunk->traits.leak_class)));
    return object;
}

void json_put_site(json_t *object, const struct stack *stack) {
    json_put(object, "site_name", json_owned_text(site_name(stack)));
    json_put(object, "allocated", json_stack(stack));
    json_put(object, "cut", json_boolean(stack->is_cut));
}
