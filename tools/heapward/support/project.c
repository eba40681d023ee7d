#include "support/project.h"

#include "format/selection.h"
#include "support/complain.h"

bool path_is_of_system(const char *path) {
    static const char *const folders[] = {
        "/bin",       "/sbin",        "/usr/bin",   "/usr/sbin",      "/usr/lib",
        "/usr/lib64", "/usr/libexec", "/usr/share", "/usr/local/bin", "/usr/local/share"};
    for (size_t index = 0; index < COUNT_OF(folders); index++) {
        if (path_lies_in(path, folders[index]))
            return true;
    }
    return false;
}

char *checkout_around(const char *start) {
    g_autofree char *folder = g_strdup(start);
    for (char *end = folder + strlen(folder); end != NULL && end > folder;
         end = strrchr(folder, '/')) {
        *end = '\0';
        g_autofree char *mark = g_build_filename(folder, ".git", NULL);
        if (g_file_test(mark, G_FILE_TEST_EXISTS))
            return g_steal_pointer(&folder);
    }
    return NULL;
}

static char *real_folder(const char *path) {
    g_autofree char *real = realpath(path, NULL);
    return real != NULL ? g_steal_pointer(&real) : g_canonicalize_filename(path, NULL);
}

static char *project_folder(const char *given) {
    bool is_around_here = g_str_equal(given, PROJECT_AROUND_HERE);
    g_autofree char *folder = real_folder(is_around_here ? "." : given);
    char *checkout = is_around_here ? checkout_around(folder) : NULL;
    return checkout != NULL ? checkout : g_steal_pointer(&folder);
}

void project_resolve(struct invocation *invocation) {
    struct option_list *folders = &invocation->options.project;
    for (size_t index = 0; index < folders->count; index++) {
        g_autofree char *folder = project_folder(folders->items[index]);
        folders->items[index] = g_string_chunk_insert(invocation->strings, folder);
    }
}

bool project_prepare_launch(struct invocation *invocation) {
    const struct options *options = &invocation->options;
    project_resolve(invocation);
    for (size_t index = 0; index < options->project.count; index++) {
        const char *folder = options->project.items[index];
        if (!g_file_test(folder, G_FILE_TEST_IS_DIR))
            return complain("--project: %s is not a folder", folder);
        invocation_pass_on(invocation, "project", folder);
    }
    for (size_t index = 0; index < options->only.count; index++)
        invocation_pass_on(invocation, "only", options->only.items[index]);
    for (size_t index = 0; index < options->skip.count; index++)
        invocation_pass_on(invocation, "skip", options->skip.items[index]);
    // The library is not told of --record.
    if (options->only.count + options->skip.count > 0 && options_check_every_program(options))
        g_ptr_array_add(invocation->library_options, "--check-unjudged");
    return true;
}
