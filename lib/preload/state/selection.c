#include "preload/state/selection.h"

#include "format/environment.h"
#include "format/selection.h"
#include "os/files.h"
#include "os/glibc.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/symbols.h"
#include "preload/state/process.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/auxv.h>

// Any program that can call dlopen() may load a library of the project, and the checks cannot begin
// that late. These can too, but seldom do so, and a build runs them thousands of times.
static const char *const build_tools[] = {
    "bash", "gawk", "make",    "gmake",  "cmake",    "ctest", "cc1",  "cc1plus", "f951",
    "lto1", "ld",   "*ld.bfd", "ld.lld", "*ld.gold", "lld",   "mold", "clang",   "clang-[0-9]*",
};

// These open only their own plug-ins. They are part of binutils, sed, find and coreutils.
static const char *const self_contained_libraries[] = {"libbfd*", "libselinux.so*"};

static char (*folders)[PATH_MAX]; // those of --project, without symbolic links
static char path[PATH_MAX];       // in use at start-up, and then under the loader's lock

static pattern_matcher *glibc_matcher(void) {
    return (pattern_matcher *)symbol_from(glibc_module(), "fnmatch").start;
}

static bool is_among(const char *file, const char *const *patterns, size_t count) {
    pattern_matcher *match = glibc_matcher();
    for (size_t index = 0; index < count; index++) {
        if (match(patterns[index], text_file_name(file), 0) == 0)
            return true;
    }
    return false;
}

static bool resolve_links(const char *name, char result[PATH_MAX]) {
    char buffer[48];
    struct text link = TEXT_IN(buffer);
    int descriptor = file_open(name, O_PATH);
    text_format(&link, "/proc/thread-self/fd/%d", descriptor);
    bool is_resolved = descriptor >= 0 && file_read_link(buffer, result, PATH_MAX);
    file_close(descriptor);
    return is_resolved;
}

static bool lies_in_project(const char *file) {
    for (size_t index = 0; index < process.options.project.count; index++) {
        if (path_lies_in(file, folders[index]))
            return true;
    }
    return false;
}

// Heapward's own library may have been built in the project. The vDSO's name has no slash.
static bool is_of_project(const struct link_map *module) {
    if (module == own_link_map() || strchr(module->l_name, '/') == NULL)
        return false;
    const char *name = resolve_links(module->l_name, path) ? path : module->l_name;
    return *name != '/' || lies_in_project(name); // in doubt, the process is judged
}

// The loader counts the modules that it has ever added, and adds each to the end of its list.
static int search_new_modules(struct dl_phdr_info *counts, size_t size, void *found) {
    static uint64_t searched;
    (void)size;
    const struct link_map *module = first_link_map();
    while (module->l_next != NULL)
        module = module->l_next;
    for (uint64_t left = counts->dlpi_adds - searched; left > 0 && module != NULL; left--) {
        *(bool *)found |= is_of_project(module);
        module = module->l_prev;
    }
    searched = counts->dlpi_adds;
    return 1;
}

bool selection_finds_project_library(void) {
    bool found = false;
    dl_iterate_phdr(search_new_modules, &found);
    return found;
}

// Where the loader was run as a program, the one that it started.
static bool is_run_by_loader_from_project(void) {
    const struct module *program =
        getauxval(AT_BASE) == 0 ? module_remember((uintptr_t)first_link_map()->l_ld) : NULL;
    return program != NULL && lies_in_project(program->path);
}

static void note_dlopen(const char *name, uintptr_t target, void *found) {
    (void)target;
    *(bool *)found |= name[0] == 'd' && strcmp(name, "dlopen") == 0;
}

static bool may_load_libraries(void) {
    bool found = false;
    for (const struct link_map *module = first_link_map(); module != NULL && !found;
         module = module->l_next) {
        if (module != own_link_map() &&
            !is_among(module->l_name, self_contained_libraries, COUNT_OF(self_contained_libraries)))
            symbols_each_import(module, note_dlopen, &found);
    }
    return found;
}

// Each process would find another folder around its own working directory.
static void find_folder(const char *given, char folder[PATH_MAX]) {
    if (*given != '/')
        process_refuse(OPTIONS_VARIABLE, "--project needs an absolute path here, as in "
                                         "--project=$PWD");
    if (!resolve_links(given, folder)) {
        struct text as_given = text_in(folder, PATH_MAX);
        text_add(&as_given, given);
    }
}

// The search for libraries overwrites `executable`, which lies in `path`.
static enum selection place_in_project(const char *executable) {
    bool is_build_tool = is_among(executable, build_tools, COUNT_OF(build_tools));
    const struct option_list *given = &process.options.project;
    folders = memory_permanent(given->count * sizeof *folders);
    if (folders == NULL)
        return SELECTION_IN_PROJECT;
    for (size_t index = 0; index < given->count; index++)
        find_folder(given->items[index], folders[index]);
    if (lies_in_project(executable) || is_run_by_loader_from_project() ||
        selection_finds_project_library())
        return SELECTION_IN_PROJECT;
    bool is_checked = process.options.check_unjudged || (!is_build_tool && may_load_libraries());
    return is_checked ? SELECTION_OUTSIDE : SELECTION_OUTSIDE_NATIVE;
}

void selection_decide(void) {
    const struct options *options = &process.options;
    bool is_selective = options->project.count + options->only.count + options->skip.count > 0;
    // A program that is unknown, as without /proc, is judged.
    if (!is_selective || !own_executable(path, sizeof path))
        return;
    if (!options_check_every_program(options) &&
        !patterns_admit(glibc_matcher(), options, path, process.arguments[0]))
        process.selection = SELECTION_LEFT_OUT;
    else if (options->project.count > 0)
        process.selection = place_in_project(path);
}
