#include "features/dumps/analysis/naming.h"

#include "features/dumps/analysis/sites.h"

#include <inttypes.h>

static char *name_in_thread(const struct dump_root *root, const char *place) {
    return root->thread != 0 ? g_strdup_printf("thread %u's %s", root->thread, place)
                             : g_strdup_printf("a thread's %s", place);
}

char *root_name(const struct dump_root *root) {
    switch (root->kind) {
    case HELD_BY_GLOBAL:
        return root->name != NULL
                   ? g_strdup_printf("the global %s", root->name)
                   : g_strdup_printf("a global of %s", text_file_name(root->module->path));
    case HELD_BY_THREAD_LOCAL:
        return name_in_thread(root, "thread-local storage");
    case HELD_BY_STACK:
        return name_in_thread(root, "stack");
    case HELD_BY_REGISTERS:
        return name_in_thread(root, "registers");
    default:
        return root->name != NULL
                   ? g_strdup_printf("the mapping %s", root->name)
                   : g_strdup_printf("anonymous memory at 0x%" PRIx64, root->address);
    }
}

char *holder_name(const struct dump *dump, uint32_t head) {
    if (root_of_node(dump, head) != NULL)
        return root_name(root_of_node(dump, head));
    return g_strdup(is_lost(&dump->chunks[head]) ? "nothing (lost)"
                                                 : "no root (inherited, ignored, or the loader's)");
}

static char *name_by(const struct frame *frame) {
    if (frame == NULL)
        return g_strdup("an unknown site");
    g_autofree char *position = frame_position(frame);
    if (frame->function == NULL || *position == '\0')
        return frame_name(frame);
    return g_strdup_printf("%s (%s)", frame->function, position);
}

char *site_name(const struct stack *stack) {
    return name_by(site_frame(stack, stack->wrappers));
}

char *site_name_with_wrappers(const struct stack *stack) {
    return name_by(site_frame(stack, 0));
}
