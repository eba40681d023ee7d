#include "pipeline/symbols/stack_table.h"

#include "pipeline/symbols/demangle.h"

struct stack_table {
    GHashTable *stacks;
    GHashTable *calls; // frames by interned symbol
};

static const struct frame *named_frame(const struct raw_stack *raw, size_t index) {
    return location_outermost(raw->locate(raw, index, DETAIL_NAME));
}

static bool is_nameless_libc(const struct frame *frame) {
    return frame->function == NULL && frame_is_in_libc(frame);
}

static bool is_start_up(const struct frame *frame) {
    return frame->function != NULL && frame_is_in_libc(frame) &&
           (g_str_has_prefix(frame->function, "__libc_start_") ||
            g_str_equal(frame->function, "start_thread"));
}

size_t raw_stack_shown(const struct raw_stack *raw) {
    const struct frame *frame = raw->count > 1 ? named_frame(raw, 0) : NULL;
    for (size_t index = 1; index < raw->count; index++) {
        const struct frame *inner = frame;
        frame = named_frame(raw, index);
        if (!frame_is_in_libc(frame))
            continue;
        if (g_strcmp0(inner->function, "main") == 0)
            return index;
        // Without glibc's debug symbols, the callers of main and of a thread have no name.
        bool follows_nameless = index > 1 && is_nameless_libc(inner);
        if (is_start_up(frame))
            return index - follows_nameless;
        if (index + 1 == raw->count && follows_nameless && is_nameless_libc(frame))
            return index - 1;
    }
    return raw->count;
}

// Frames are compared by line, so two calls on one line are equal. Without a line, the address is
// used.
static uint64_t position_of(const struct frame *frame) {
    return frame->line != 0 ? frame->line : frame->offset;
}

static unsigned hash_stack(const void *pointer) {
    const struct stack *stack = pointer;
    uint64_t hash = 0;
    for (size_t index = 0; index < stack->shown; index++) {
        const struct frame *frame = stack->frames[index];
        hash = hash_combine(hash_combine(hash, (uintptr_t)frame->function), position_of(frame));
    }
    return (unsigned)(hash >> 32);
}

static bool frames_equal(const struct frame *one, const struct frame *other) {
    return one->function == other->function && one->module == other->module &&
           one->file == other->file && position_of(one) == position_of(other);
}

static gboolean stacks_equal(const void *left, const void *right) {
    const struct stack *one = left;
    const struct stack *other = right;
    bool equal = one->shown == other->shown;
    for (size_t index = 0; equal && index < one->shown; index++)
        equal = frames_equal(one->frames[index], other->frames[index]);
    return equal;
}

struct stack_table *stack_table_new(void) {
    struct stack_table *table = g_new(struct stack_table, 1);
    table->stacks = g_hash_table_new_full(hash_stack, stacks_equal, g_free, NULL);
    table->calls = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    return table;
}

void stack_table_free(struct stack_table *table) {
    g_hash_table_unref(table->stacks);
    g_hash_table_unref(table->calls);
    g_free(table);
}

static struct frame *call_frame(struct stack_table *table, const char *call) {
    const char *symbol = g_intern_string(call);
    struct frame *frame = g_hash_table_lookup(table->calls, symbol);
    if (frame == NULL) {
        frame = g_new(struct frame, 1);
        *frame = (struct frame){.symbol = symbol, .function = demangled(symbol)};
        g_hash_table_insert(table->calls, (char *)symbol, frame);
    }
    return frame;
}

static void add_frames(GPtrArray *frames, const struct location *location) {
    for (size_t index = 0; index < location->count; index++)
        g_ptr_array_add(frames, (void *)&location->frames[index]);
}

static bool is_public_call(const struct frame *frame) {
    return frame->function != NULL && g_str_has_prefix(frame->function, "heapward_");
}

// The inline functions of heapward.h lie between such a call and the user's line.
static void drop_header_frames(GPtrArray *frames) {
    while (frames->len > 1 && is_public_call(frames->pdata[0]) && is_public_call(frames->pdata[1]))
        g_ptr_array_remove_index(frames, 1);
}

struct stack *stack_table_add(struct stack_table *table, const struct raw_stack *raw) {
    g_autoptr(GPtrArray) frames = g_ptr_array_sized_new((unsigned)raw->count + 1);
    struct stack head = {.has_call = raw->call != NULL && raw->call[0] != '\0'};
    if (head.has_call)
        g_ptr_array_add(frames, call_frame(table, raw->call));
    size_t shown = raw_stack_shown(raw);
    for (size_t index = 0; index < shown; index++)
        add_frames(frames, raw->locate(raw, index, DETAIL_LINES));
    if (head.has_call)
        drop_header_frames(frames);
    head.shown = frames->len;
    for (size_t index = shown; index < raw->count; index++)
        add_frames(frames, raw->locate(raw, index, DETAIL_NAME));
    head.count = frames->len;

    struct stack *stack = g_malloc(sizeof head + head.count * sizeof(void *));
    *stack = head;
    memcpy(stack->frames, frames->pdata, head.count * sizeof(void *));
    struct stack *known = g_hash_table_lookup(table->stacks, stack);
    if (known != NULL) {
        g_free(stack);
        return known;
    }
    g_hash_table_add(table->stacks, stack);
    return stack;
}
