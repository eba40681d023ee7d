#include "preload/life/exact_mode.h"

#include "block/layout/settings.h"
#include "format/environment.h"
#include "os/files.h"
#include "os/mappings.h"
#include "os/modules.h"
#include "os/system.h"
#include "preload/life/children.h"
#include "preload/report/entries.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __x86_64__
enum { HAS_TRANSLATOR = true };
#else
enum { HAS_TRANSLATOR = false };
#endif

#define EXACT_LIBRARY EXACT_FOLDER "/libheapward.so"
#define UNAVAILABLE "--exact is not available"

enum { SCRIPT_ARGUMENT_LIMIT = 10 }; // interpreters may be scripts, and each may have an option

static char library[PATH_MAX];

// Turns the default library's path, in `library`, into that of the other.
static bool look_beside(void) {
    char *name = (char *)text_file_name(library);
    struct text rest = text_in(name, (size_t)(library + sizeof library - name));
    text_add(&rest, EXACT_LIBRARY);
    return !rest.truncated && SYSTEM_CALL(faccessat, AT_FDCWD, library, R_OK) == 0;
}

// The name that this library was loaded by may be a symbolic link.
static bool find_library(void) {
    const struct module *own = module_remember(own_module.start);
    struct text path = TEXT_IN(library);
    text_add(&path, own != NULL ? own->path : "/");
    struct mapping mapping;
    return look_beside() ||
           (mapping_around(own_module.start, &mapping, library, sizeof library) && look_beside());
}

static int list_dependencies(void *environment) {
    const struct module *loader = module_remember(loader_module.start);
    int nothing = file_open("/dev/null", O_WRONLY);
    SYSTEM_CALL(dup3, nothing, STDOUT_FILENO, 0);
    SYSTEM_CALL(dup3, nothing, STDERR_FILENO, 0);
    if (loader != NULL)
        SYSTEM_CALL(execve, loader->path, ((const char *[]){loader->path, "--list", library, NULL}),
                    environment);
    return 0;
}

// The loader would refuse to start the program without it, with a status that means something else.
static bool lacks_zydis(char **environment) {
    int status = system_wait_for(system_start_child(list_dependencies, environment));
    return status > 0 && WIFEXITED(status);
}

static bool is_running_executable(const char *path) {
    struct stat named = {0};
    struct stat running = {0};
    return SYSTEM_CALL(newfstatat, AT_FDCWD, path, &named, 0) == 0 &&
           SYSTEM_CALL(newfstatat, AT_FDCWD, "/proc/self/exe", &running, 0) == 0 &&
           named.st_dev == running.st_dev && named.st_ino == running.st_ino;
}

// Repeats the exec that started the program as nearly as it can, so that the process keeps its
// name.
static void execute_again(char **arguments, char **environment) {
    const char *path = (const char *)getauxval(AT_EXECFN);
    if (is_running_executable(path))
        SYSTEM_CALL(execve, path, arguments, environment);
    // The kernel has put a script's interpreter before its path.
    for (size_t index = 1; index <= SCRIPT_ARGUMENT_LIMIT && arguments[index - 1] != NULL;
         index++) {
        if (arguments[index] != NULL && strcmp(arguments[index], path) == 0)
            SYSTEM_CALL(execve, path, arguments + index, environment);
    }
    SYSTEM_CALL(execve, "/proc/self/exe", arguments, environment);
    SYSTEM_CALL(execve, path, arguments, environment);
}

const char *restart_in_exact_mode(char **arguments, char **environment) {
    const char *preload = environment_value(environment, "LD_PRELOAD");
    if (!HAS_TRANSLATOR)
        return "it works only on x86-64";
    if (!find_library())
        return EXACT_LIBRARY " is not beside the library; building it needs Zydis (libzydis-dev)";
    if (strpbrk(library, " :$") != NULL)
        return "LD_PRELOAD cannot hold the path of " EXACT_LIBRARY
               "; preload a symbolic link to it";
    if (preload != NULL && text_after(preload, library) != NULL)
        return "the default library is loaded before " EXACT_LIBRARY;
    if (getauxval(AT_BASE) == 0)
        return "the loader was run as the first program; put `env` before it";
    if (lacks_zydis(environment))
        return "the Zydis library (libZydis.so) cannot be loaded";
    char **with_library = children_environment_with(library, environment);
    if (with_library != NULL)
        execute_again(arguments, with_library);
    return "the program could not be started again with the translator";
}

static _Noreturn void refuse(const char *obstacle) {
    if (!record_is_collected())
        process_refuse(UNAVAILABLE, obstacle);
    char buffer[300];
    struct text text = TEXT_IN(buffer);
    text_format(&text, UNAVAILABLE ": %s", obstacle);
    record_notice(NOTICE_NOT_CHECKED, buffer);
    system_exit(EXIT_NOT_CHECKED);
}

void give_up_exact_mode(const char *obstacle) {
    if (!process.options.exact_is_optional)
        refuse(obstacle);
    process_drop_exact_option();
    settings.pages = (enum pages_mode)process.options.pages;
    char buffer[300];
    struct text text = TEXT_IN(buffer);
    text_format(&text, "most bad reads and uninitialised values go unseen, as " UNAVAILABLE ": %s",
                obstacle);
    record_notice(NOTICE_WARNING, buffer);
}
