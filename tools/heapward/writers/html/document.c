#include "writers/html/document.h"

#include "support/words.h"

// Once the data passes SIZE_BUDGET no item is added, and past SIZE_LIMIT stacks are cut short too.
#define SIZE_BUDGET (5 * MIB)
#define SIZE_LIMIT (7 * MIB)
enum { TEXT_LIMIT = 4000, NAME_LIMIT = 2000, FRAME_LIMIT = 256 };

// embed.cmake cuts page.html into these, at the places for the data and for the script.
extern const unsigned char html_before_data[], html_before_script[], html_after_script[];

static char *cut_to(const char *text, size_t limit) {
    if (strnlen(text, limit + 1) <= limit)
        return g_strdup(text);
    while (limit > 0 && (text[limit] & 0xc0) == 0x80) // inside a UTF-8 character
        limit--;
    return g_strdup_printf("%.*s…", (int)limit, text);
}

static void make_readable(json_t *value) {
    if (json_is_string(value)) {
        g_autoptr(GString) escaped = g_string_new(NULL);
        add_escaped(escaped, json_string_value(value));
        g_autofree char *text = cut_to(escaped->str, TEXT_LIMIT);
        json_string_set(value, text);
    }
    for (size_t index = 0; index < json_array_size(value); index++)
        make_readable(json_array_get(value, index));
    for (void *at = json_object_iter(value); at != NULL; at = json_object_iter_next(value, at))
        make_readable(json_object_iter_value(at));
}

// Escapes each '<', so that the data cannot end its script element or open an HTML comment.
static int add_inert(const char *bytes, size_t length, void *out) {
    for (size_t index = 0; index < length; index++) {
        if (bytes[index] == '<')
            g_string_append(out, "\\u003c");
        else
            g_string_append_c(out, bytes[index]);
    }
    return 0;
}

static void add_value(GString *out, json_t *value) {
    make_readable(value);
    json_dump_callback(value, add_inert, out, JSON_COMPACT | JSON_ENCODE_ANY);
}

struct document document_begin(const char *kind, const char *program) {
    struct document document = {.data = json_object(),
                                .frames = json_array(),
                                .frame_numbers = g_hash_table_new(NULL, NULL),
                                .left_out = json_array()};
    json_put(document.data, "kind", json_text(kind));
    json_put(document.data, "heapward", json_text(HEAPWARD_VERSION));
    if (program != NULL)
        json_put(document.data, "name", json_owned_text(g_path_get_basename(program)));
    json_put(document.data, "frames", document.frames);
    json_put(document.data, "left_out", document.left_out);
    return document;
}

void document_end(struct document *document, const unsigned char *script, GString *out) {
    g_string_append(out, (const char *)html_before_data);
    add_value(out, document->data);
    g_string_append(out, (const char *)html_before_script);
    g_string_append(out, (const char *)script);
    g_string_append(out, (const char *)html_after_script);
    json_decref(document->data);
    g_hash_table_unref(document->frame_numbers);
}

bool document_has_room(const struct document *document, const json_t *list, size_t limit) {
    return json_array_size(list) < limit && document->size < SIZE_BUDGET;
}

void document_append(struct document *document, json_t *list, json_t *item) {
    g_autoptr(GString) encoded = g_string_new(NULL);
    add_value(encoded, item);
    document->size += encoded->len;
    json_array_append_new(list, item);
}

void document_leave_out(struct document *document, size_t count, const char *noun,
                        const char *advice) {
    if (count != 0)
        json_array_append_new(document->left_out, json_sprintf("This page leaves out %s; %s.",
                                                               COUNTED(count, noun), advice));
}

static json_t *json_name(const char *name) {
    return name != NULL ? json_owned_text(cut_to(name, NAME_LIMIT)) : NULL;
}

static json_t *json_page_frame(const struct frame *frame, bool is_wrapper) {
    g_autofree char *name = frame_name(frame);
    g_autofree char *position = frame_position(frame);
    json_t *object = json_object();
    json_put(object, "name", json_name(name));
    if (frame->function != NULL)
        json_put(object, "position", json_name(position));
    json_put(object, "path", json_name(frame->file != NULL ? frame->file : frame->module));
    if (frame->source != NULL) {
        char *source = g_strdelimit(g_strchug(g_strdup(frame->source)), "\t", ' ');
        json_put(object, "source", json_owned_text(source));
        json_put(object, "line", json_count(frame->line));
    }
    if (frame_is_users(frame))
        json_put(object, "own", json_true());
    if (frame->module != NULL && !frame_is_in_system_library(frame))
        json_put(object, "program", json_true());
    if (is_wrapper)
        json_put(object, "wrapper", json_true());
    if (frame->inlined)
        json_put(object, "inlined", json_true());
    return object;
}

static size_t frame_number(struct document *document, const struct frame *frame, bool is_wrapper) {
    void *key = (char *)frame + is_wrapper; // a frame may be one in some stacks only
    void *number = NULL;
    if (!g_hash_table_lookup_extended(document->frame_numbers, key, NULL, &number)) {
        number = GSIZE_TO_POINTER(json_array_size(document->frames));
        g_hash_table_insert(document->frame_numbers, key, number);
        document_append(document, document->frames, json_page_frame(frame, is_wrapper));
    }
    return GPOINTER_TO_SIZE(number);
}

json_t *document_stack(struct document *document, const struct stack *stack) {
    static const struct frame rest = {.function = "(deeper frames are left out)"};
    static const struct frame cut = {.function = CUT_STACK_MARK};
    json_t *numbers = json_array();
    for (size_t index = 0; stack != NULL && index < stack->shown; index++) {
        bool fits = index < FRAME_LIMIT && document->size < SIZE_LIMIT;
        const struct frame *frame = fits ? stack->frames[index] : &rest;
        bool is_wrapper = index < stack->wrappers;
        json_array_append_new(numbers, json_count(frame_number(document, frame, is_wrapper)));
        if (!fits)
            return numbers;
    }
    if (stack != NULL && stack->is_cut)
        json_array_append_new(numbers, json_count(frame_number(document, &cut, false)));
    return numbers;
}
