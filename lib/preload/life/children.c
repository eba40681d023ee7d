#include "preload/life/children.h"

#include "format/environment.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/scratch.h"
#include "os/symbols.h"
#include "os/system.h"
#include "preload/state/process.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#define PRELOAD_VARIABLE "LD_PRELOAD"

static const char *library = "";
static const char *replaced_library = ""; // as it was preloaded, which may be by a link
static char *settings[2]; // NAME=value of the options and the run's folder, where they are set

static char *make_setting(const char *name, const char *value) {
    size_t size = value != NULL ? strlen(name) + strlen(value) + 2 : 0;
    char *setting = size != 0 ? memory_permanent(size) : NULL;
    if (setting != NULL) {
        struct text text = text_in(setting, size);
        text_format(&text, "%s=%s", name, value);
    }
    return setting;
}

void children_start(void) {
    const struct module *own = module_remember(own_module.start);
    // The loader could not read such a path, so it was not preloaded by it.
    if (own != NULL && !process.is_secure && strpbrk(own->path, " :") == NULL)
        library = own->path;
    settings[0] = make_setting(OPTIONS_VARIABLE, process.options_text);
    settings[1] = make_setting(RUN_FOLDER_VARIABLE, process.run_folder);
}

static const char *preload_of(char *const *environment) {
    const char *list = environment_value(environment, PRELOAD_VARIABLE);
    return list != NULL ? list : "";
}

static bool is_named_like(const char *entry, size_t length, const char *path) {
    const char *name = text_file_name(path);
    size_t name_length = strlen(name);
    return name_length != 0 && length >= name_length &&
           memcmp(entry + length - name_length, name, name_length) == 0;
}

// Adds the libraries of a list, but for Heapward, to `others` unless that is NULL. Returns whether
// Heapward is there by a path that holds in any directory.
static bool sift_preload(const char *list, struct text *others) {
    bool has_heapward = false;
    for (size_t length = 0; *(list += strspn(list, " :")) != '\0'; list += length) {
        length = strcspn(list, " :");
        if (is_named_like(list, length, library) || is_named_like(list, length, replaced_library))
            has_heapward |= *list == '/';
        else if (others != NULL)
            text_format(others, ":%.*s", (int)length, list);
    }
    return has_heapward;
}

static bool lacks_preload(char *const *environment) {
    return *library != '\0' && !sift_preload(preload_of(environment), NULL);
}

// An environment that names a run's folder was set up by `heapward run`, perhaps with no options,
// and is left alone.
static bool lacks_setting(char *const *environment, size_t index) {
    return settings[index] != NULL && environment_value(environment, RUN_FOLDER_VARIABLE) == NULL &&
           (index == 1 || environment_value(environment, OPTIONS_VARIABLE) == NULL);
}

static bool lacks_heapward(char *const *environment) {
    return lacks_preload(environment) || lacks_setting(environment, 0) ||
           lacks_setting(environment, 1);
}

static bool lacks_slice_setting(char *const *environment) {
    return *library != '\0' && environment_value(environment, SLICE_VARIABLE) == NULL;
}

static size_t count_variables(char *const *environment) {
    size_t count = 0;
    while (environment != NULL && environment[count] != NULL)
        count++;
    return count;
}

static char **build_environment(char *const *environment, bool renews_preload) {
    size_t room = count_variables(environment) + COUNT_OF(settings) + 3;
    size_t preload_size =
        sizeof PRELOAD_VARIABLE + strlen(library) + strlen(preload_of(environment)) + 2;
    char **variables = scratch_take(room * sizeof *variables + preload_size);
    if (variables == NULL)
        return NULL;
    char **next = variables;
    for (char *const *old = environment; old != NULL && *old != NULL; old++) {
        if (!renews_preload || text_after(*old, PRELOAD_VARIABLE "=") == NULL)
            *next++ = *old;
    }
    if (renews_preload) {
        struct text preload = text_in((char *)(variables + room), preload_size);
        text_format(&preload, PRELOAD_VARIABLE "=%s", library);
        sift_preload(preload_of(environment), &preload);
        *next++ = preload.bytes;
    }
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        if (lacks_setting(environment, index))
            *next++ = settings[index];
    }
    if (lacks_slice_setting(environment))
        *next++ = SLICE_VARIABLE "=" SLICE_VALUE;
    *next = NULL;
    return variables;
}

char **children_environment(char *const *environment) {
    return lacks_heapward(environment) || lacks_slice_setting(environment)
               ? build_environment(environment, lacks_heapward(environment))
               : NULL;
}

char **children_environment_with(const char *other_library, char *const *environment) {
    replaced_library = own_link_map()->l_name;
    library = other_library;
    return build_environment(environment, true);
}

// The variables are emptied in their places, as some programs find the auxiliary vector after them.
void children_leave_unchecked(char **environment) {
    const char *preload = preload_of(environment);
    size_t size = strlen(preload) + 2;
    char *others = memory_permanent(size);
    if (others == NULL)
        return;
    struct text list = text_in(others, size);
    sift_preload(preload, &list);
    const char *const values[][2] = {{PRELOAD_VARIABLE, others + (*others == ':')},
                                     {OPTIONS_VARIABLE, ""},
                                     {RUN_FOLDER_VARIABLE, ""}};
    for (char **variable = environment; *variable != NULL; variable++) {
        for (size_t index = 0; index < COUNT_OF(values); index++) {
            const char *rest = text_after(*variable, values[index][0]);
            if (rest != NULL && *rest == '=')
                *variable = make_setting(values[index][0], values[index][1]) ?: *variable;
        }
    }
    library = "";
    settings[0] = settings[1] = NULL;
}

static void add_quoted(struct text *command, const char *word) {
    text_add(command, "'");
    for (; *word != '\0'; word++)
        text_add_bytes(command, *word == '\'' ? "'\\''" : word, *word == '\'' ? 4 : 1);
    text_add(command, "'");
}

// 0 if the environment lacks nothing.
static size_t command_size(const char *command) {
    size_t size = lacks_preload(environ) ? strlen(library) : 0;
    for (size_t index = 0; index < COUNT_OF(settings); index++)
        size += lacks_setting(environ, index) ? strlen(settings[index]) : 0;
    return size != 0 && command != NULL ? 4 * size + strlen(command) + 100 : 0;
}

static void write_command(const char *command, struct text *result) {
    text_add(result, "export");
    if (lacks_preload(environ)) {
        text_add(result, " " PRELOAD_VARIABLE "=");
        add_quoted(result, library);
        text_add(result, "\"${" PRELOAD_VARIABLE ":+:$" PRELOAD_VARIABLE "}\"");
    }
    for (size_t index = 0; index < COUNT_OF(settings); index++) {
        if (lacks_setting(environ, index)) {
            text_add(result, " ");
            add_quoted(result, settings[index]);
        }
    }
    text_format(result, "; %s", command);
}

char *children_command(const char *command) {
    size_t size = command_size(command);
    char *buffer = size != 0 ? scratch_take(size) : NULL;
    if (buffer != NULL) {
        struct text text = text_in(buffer, size);
        write_command(command, &text);
    }
    return buffer;
}

static bool try_path(struct text *path, const char *folder, size_t length, const char *name) {
    *path = text_in(path->bytes, path->capacity);
    if ((length != 0 ? *folder : *name) != '/' &&
        SYSTEM_CALL(getcwd, path->bytes, path->capacity) > 0) {
        path->length = strlen(path->bytes);
        text_add(path, "/");
    }
    text_format(path, length != 0 ? "%.*s/%s" : "%.*s%s", (int)length, folder, name);
    return path->truncated || SYSTEM_CALL(faccessat, AT_FDCWD, path->bytes, X_OK) == 0;
}

bool children_find_program(const char *name, bool searches, struct text *path) {
    if (!searches || strchr(name, '/') != NULL)
        return try_path(path, "", 0, name);
    const char *folders = environment_value(environ, "PATH");
    for (folders = folders != NULL ? folders : "/bin:/usr/bin";; folders++) {
        size_t length = strcspn(folders, ":");
        if (try_path(path, folders, length, name))
            return true;
        folders += length;
        if (*folders == '\0')
            return false;
    }
}
