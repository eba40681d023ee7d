#include "features/valgrind/settings.h"

#include "features/valgrind/flags.h"
#include "support/complain.h"
#include "support/lines.h"

#include <sys/stat.h>
#include <unistd.h>

#define SETTINGS_FILE ".valgrindrc"

const char *settings_keep(struct settings *settings, char *string) {
    const char *copy = g_string_chunk_insert(settings->invocation.strings, string);
    g_free(string);
    return copy;
}

// Valgrind knows no quoting here. A word that is no flag is passed over, as it is there.
static bool apply_words(struct settings *settings, const char *text, const char *origin) {
    g_auto(GStrv) words = g_strsplit_set(text != NULL ? text : "", " \t\r\n", -1);
    for (char **word = words; *word != NULL; word++) {
        if (**word == '-' && !flag_apply(settings, settings_keep(settings, g_strdup(*word))))
            return complain("that flag is in %s", origin);
    }
    return true;
}

// The working directory may be anybody's, and a flag can name a file to overwrite.
static bool apply_file(struct settings *settings, const char *folder) {
    g_autofree char *path = g_build_filename(folder, SETTINGS_FILE, NULL);
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    if (!S_ISREG(status.st_mode) || status.st_uid != geteuid() || (status.st_mode & S_IWOTH)) {
        complain("warning: %s was not read: it must be a file of yours that not all may write",
                 path);
        return true;
    }
    struct lines lines;
    bool is_valid = lines_read(&lines, path);
    for (const char *line = NULL; is_valid && (line = lines_next_content(&lines)) != NULL;)
        is_valid = apply_words(settings, line, path);
    lines_clear(&lines);
    return is_valid;
}

static bool apply_surroundings(struct settings *settings) {
    const char *home = g_getenv("HOME");
    g_autofree char *here = g_get_current_dir();
    return (home == NULL || apply_file(settings, home)) &&
           apply_words(settings, g_getenv("VALGRIND_OPTS"), "VALGRIND_OPTS") &&
           (g_strcmp0(home, here) == 0 || apply_file(settings, "."));
}

static bool is_flag(const char *word) {
    return word != NULL && word[0] == '-' && !g_str_equal(word, "--");
}

static bool wants_command_line_only(char **arguments) {
    for (; is_flag(*arguments); arguments++) {
        if (g_str_equal(*arguments, "--command-line-only=yes"))
            return true;
    }
    return false;
}

static bool apply_arguments(struct settings *settings, char **arguments) {
    for (; is_flag(*arguments); arguments++) {
        if (!flag_apply(settings, *arguments))
            return false;
    }
    for (arguments += g_strcmp0(*arguments, "--") == 0; *arguments != NULL; arguments++)
        invocation_add_operand(&settings->invocation, *arguments);
    return true;
}

static bool reconcile(struct settings *settings) {
    if (settings->help || settings->version)
        return true;
    if (settings->invocation.operands->len == 0)
        return complain("no program is given: " STAND_IN_USAGE);
    if (settings->xml && settings->xml_output.name == NULL)
        return complain("--xml=yes needs --xml-file or --xml-fd");
    if (settings->xml || settings->leak_check == LEAK_CHECK_YES)
        settings->leak_check = LEAK_CHECK_FULL;
    settings->invocation.options.stand_in = true;
    settings->invocation.options.default_suppressions = settings->default_suppressions;
    settings->quiet &= !settings->verbose;
    settings->lists_suppressions |= settings->verbose;
    return true;
}

bool settings_read(struct settings *settings, char **arguments) {
    *settings = (struct settings){.given = g_ptr_array_new(),
                                  .unhonoured = g_ptr_array_new_with_free_func(g_free),
                                  .path_prefixes = g_ptr_array_new()};
    invocation_init(&settings->invocation);
    flags_set_defaults(settings);
    return invocation_add_environment(&settings->invocation, GROUP_CHECK | GROUP_RUN) &&
           (wants_command_line_only(arguments) || apply_surroundings(settings)) &&
           apply_arguments(settings, arguments) && reconcile(settings);
}

void settings_clear(struct settings *settings) {
    invocation_clear(&settings->invocation);
    g_ptr_array_unref(settings->given);
    g_ptr_array_unref(settings->unhonoured);
    g_ptr_array_unref(settings->path_prefixes);
}
