#include "preload/state/process.h"

#include "format/environment.h"
#include "os/files.h"
#include "os/memory.h"
#include "os/system.h"

#include <limits.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

struct process process;

const char *environment_value(char *const *environment, const char *name) {
    for (; environment != NULL && *environment != NULL; environment++) {
        const char *rest = text_after(*environment, name);
        if (rest != NULL && *rest == '=')
            return rest + 1;
    }
    return NULL;
}

_Noreturn void process_refuse(const char *subject, const char *cause) {
    char buffer[600];
    struct text message = TEXT_IN(buffer);
    text_format(&message, "heapward: %s: %s\n", subject, cause);
    file_write_all(STDERR_FILENO, message.bytes, message.length);
    if (process.note_refusal != NULL)
        process.note_refusal();
    system_exit(EXIT_NOT_CHECKED);
}

// Programs overwrite their environment, to set their title for one.
static char *keep(const char *string) {
    size_t size = strlen(string) + 1;
    char *copy = memory_permanent(size);
    if (copy == NULL)
        process_refuse("cannot start", "there is not enough memory");
    return memcpy(copy, string, size);
}

static const char *keep_variable(char *const *environment, const char *name) {
    const char *value = process.is_secure ? NULL : environment_value(environment, name);
    return value != NULL && *value != '\0' ? keep(value) : NULL;
}

static bool has_pages_option;

static void note_option(const struct option_row *row) {
    has_pages_option |= row->offset == offsetof(struct options, pages);
    process.needs_command |=
        (row->groups & GROUP_CHECK) == 0 && row->offset != offsetof(struct options, quiet);
}

static void parse_options(char *line) {
    char buffer[512];
    struct text error = TEXT_IN(buffer);
    if (!options_parse_line(&process.options, line, GROUPS_OF_RUN, note_option, &error))
        process_refuse(OPTIONS_VARIABLE, error.bytes);
}

void process_read_options(void) {
    static char directory[PATH_MAX];
    process.id = system_process_id();
    process.is_secure = getauxval(AT_SECURE) != 0;
    process.arguments = (char **)(first_stack_word + 1);
    char *const *environment = process.arguments + *first_stack_word + 1;
    process.options_text = keep_variable(environment, OPTIONS_VARIABLE);
    process.run_folder = keep_variable(environment, RUN_FOLDER_VARIABLE);
    process.temporary_folder = keep_variable(environment, "TMPDIR");
    SYSTEM_CALL(getcwd, directory, sizeof directory);
    process.first_directory = directory;
    options_set_defaults(&process.options);
    if (process.options_text != NULL)
        parse_options(keep(process.options_text));
    if (process.options.exact && !has_pages_option)
        process.options.pages = PAGES_OFF;
}

void process_drop_exact_option(void) {
    process.options.exact = false;
    if (!has_pages_option)
        process.options.pages = PAGES_AUTO;
}

bool process_is_self(void) {
    return process.id == system_process_id();
}
