#include "features/valgrind/library_options.h"

enum { DEPTH_LIMIT = 128 };

static bool says_whether_exact(const GPtrArray *users_options) {
    for (unsigned index = 0; index < users_options->len; index++) {
        if (g_str_has_prefix(users_options->pdata[index], "--exact"))
            return true;
    }
    return false;
}

static void add_if(GStrvBuilder *options, bool is_wanted, const char *option) {
    if (is_wanted)
        g_strv_builder_add(options, option);
}

static void add_patterns(GStrvBuilder *options, const char *name, const char *patterns) {
    g_autofree char *option = g_strconcat(name, patterns, NULL);
    add_if(options, patterns != NULL, option);
}

char **library_options_for(const struct settings *settings) {
    g_autoptr(GStrvBuilder) options = g_strv_builder_new();
    g_autofree char *depth = g_strdup_printf("--depth=%zu", MIN(settings->callers, DEPTH_LIMIT));
    g_strv_builder_add_many(options, "--stand-in", "--negative-sizes", depth,
                            settings->leak_check != LEAK_CHECK_NO ? "--leaks=all" : "--leaks=none",
                            NULL);
    if (!says_whether_exact(settings->invocation.library_options))
        g_strv_builder_add_many(options, "--exact", "--exact-is-optional", NULL);
    add_if(options, !settings->undefined_values, "--uninitialized=off");
    add_if(options, !settings->partial_loads, "--partial-loads=report");
    add_if(options, settings->track_descriptors != TRACK_NONE, "--list-descriptors");
    add_if(options, !settings->trace_children, "--leave-children");
    add_patterns(options, "--leave-programs=", settings->skipped_programs);
    add_patterns(options, "--leave-arguments=", settings->skipped_arguments);
    return g_strv_builder_end(options);
}
