#include "pipeline/outputs/places.h"

#include "pipeline/outputs/sentences.h"
#include "support/project.h"

static const struct frame *first_place(const struct report *report, const char *root) {
    for (unsigned index = 0; index < report->findings->len; index++) {
        const struct frame *frame = finding_place(report->findings->pdata[index], root);
        if (frame != NULL && (root == NULL || path_in_root(frame->file, root) != NULL))
            return frame;
    }
    return NULL;
}

char *source_root(const char *given, const struct report *report) {
    if (given != NULL)
        return g_canonicalize_filename(given, NULL);
    g_autofree char *here = g_get_current_dir();
    char *root = checkout_around(here);
    if (root != NULL && first_place(report, root) != NULL)
        return root;
    const struct frame *first = first_place(report, NULL);
    char *other = first != NULL && *first->file == '/' ? checkout_around(first->file) : NULL;
    if (other != NULL) {
        g_free(root);
        return other;
    }
    const char *workspace = g_getenv("GITHUB_WORKSPACE");
    workspace = workspace != NULL ? workspace : g_getenv("CI_PROJECT_DIR");
    return root != NULL ? root
                        : g_canonicalize_filename(workspace != NULL ? workspace : here, NULL);
}

const char *path_in_root(const char *path, const char *root) {
    if (*path != '/') {
        while (text_after(path, "./") != NULL || text_after(path, "../") != NULL)
            path = strchr(path, '/') + 1;
        return path + strspn(path, "/");
    }
    const char *rest = text_after(path, g_str_equal(root, "/") ? "" : root);
    return rest != NULL && *rest == '/' ? rest + strspn(rest, "/") : NULL;
}

static const struct frame *frame_in_root(const struct stack *stack, const char *root) {
    for (size_t index = 0; index < stack->shown; index++) {
        const struct frame *frame = stack->frames[index];
        if (frame_is_users(frame) && path_in_root(frame->file, root) != NULL)
            return frame;
    }
    return NULL;
}

const struct frame *finding_place(const struct finding *finding, const char *root) {
    struct evidence evidence = finding_evidence(finding);
    const struct frame *outside = NULL;
    for (size_t index = 0; index < evidence.count; index++) {
        const struct stack *stack = evidence.items[index].stack;
        const struct frame *inside = root != NULL ? frame_in_root(stack, root) : NULL;
        if (inside != NULL)
            return inside;
        outside = outside != NULL ? outside : stack_users_frame(stack);
    }
    return outside;
}
