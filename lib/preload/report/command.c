#include "preload/report/command.h"

#include "format/environment.h"
#include "format/question.h"
#include "os/files.h"
#include "os/mappings.h"
#include "os/memory.h"
#include "os/modules.h"
#include "os/scratch.h"
#include "os/system.h"
#include "preload/report/error_stream.h"
#include "preload/report/plain_report.h"
#include "preload/report/record_file.h"
#include "preload/state/process.h"

#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { VARIABLE_LIMIT = 1000, ATTACH_TRIES = 3000, ATTACH_PAUSE = 10000000 };

struct helper {
    const char *arguments[9];
    bool lacks_error_stream;
};

static bool restore_error_stream(void) {
    file_close(STDIN_FILENO); // makes room, should the program have used every descriptor
    int stream = error_stream_open();
    SYSTEM_CALL(dup3, stream >= 0 ? stream : file_open("/dev/null", O_WRONLY), STDERR_FILENO, 0);
    SYSTEM_CALL(fcntl, STDERR_FILENO, F_SETFD, 0);
    return stream >= 0;
}

// Runs in the child, on a stack of its own.
static int become_helper(void *argument) {
    struct helper *helper = argument;
    const char *options = process.options_text != NULL ? process.options_text : "";
    size_t setting_size = sizeof OPTIONS_VARIABLE + strlen(options) + 1;
    char **environment = scratch_take((VARIABLE_LIMIT + 1) * sizeof *environment + setting_size);
    if (environment == NULL)
        return EXIT_NOT_FOUND;
    struct text setting = text_in((char *)(environment + VARIABLE_LIMIT + 1), setting_size);
    text_format(&setting, OPTIONS_VARIABLE "=%s", options);
    environment[0] = setting.bytes;
    size_t count = 1;
    for (char **next = environ; next != NULL && *next != NULL && count < VARIABLE_LIMIT; next++) {
        if (text_after(*next, "LD_") == NULL && text_after(*next, "HEAPWARD_") == NULL)
            environment[count++] = *next;
    }
    environment[count] = NULL;
    SYSTEM_CALL(close_range, 3, ~0U, 0);
    signals_change_mask(SIG_SETMASK, 0);
    SYSTEM_CALL(execve, helper->arguments[0], helper->arguments, environment);
    return EXIT_NOT_FOUND;
}

static int become_helper_as_at_start(void *argument) {
    struct helper *helper = argument;
    system_lift_limit(RLIMIT_NOFILE);
    system_lift_limit(RLIMIT_AS);
    helper->lacks_error_stream = !restore_error_stream();
    SYSTEM_CALL(chdir, process.first_directory);
    return become_helper(helper);
}

// Finds a file by the first of two ways from the library's folder that leads to it: as in a build
// folder, or as it was installed. The library for --exact lies one folder deeper.
static bool find_file(char path[PATH_MAX], const char *built, const char *installed, int access) {
    struct mapping mapping;
    if (mapping_around(own_module.start, &mapping, path, PATH_MAX)) {
        char *name = (char *)text_file_name(path);
        for (int way = 0; way < 4; way++) {
            struct text rest = text_in(name, (size_t)(path + PATH_MAX - name));
            text_format(&rest, "%s%s", way < 2 ? "" : "../", way % 2 == 0 ? built : installed);
            if (SYSTEM_CALL(faccessat, AT_FDCWD, path, access) == 0)
                return true;
        }
    }
    *path = '\0';
    return false;
}

bool command_locate(char path[PATH_MAX]) {
    return find_file(path, "../bin/heapward", HEAPWARD_COMMAND_FROM_LIBRARY, X_OK);
}

// A program that ignores SIGCHLD would have the kernel throw the status away.
static int run_to_end(struct helper *helper) {
    struct kernel_action program_action = signal_set_default(SIGCHLD);
    int status = system_wait_for(system_start_child(become_helper_as_at_start, helper));
    signal_change_action(SIGCHLD, &program_action);
    return status >= 0 && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int command_report(void) {
    record_open();
    static char command[PATH_MAX];
    struct helper helper = {{command, "report", PRELOADED_ARGUMENT, record_path()}, false};
    int status = record_path() != NULL && command_locate(command) ? run_to_end(&helper) : -1;
    if (status != 0 && status != EXIT_NOT_CHECKED && status != (int)process.options.error_exitcode)
        return record_contents() != NULL ? plain_report_print(record_contents()) : EXIT_NOT_CHECKED;
    if (!helper.lacks_error_stream || status == 0 || process.needs_command)
        record_remove_if_temporary();
    return status;
}

struct question {
    struct helper helper;
    int answer;
};

// The program runs on, so the command is the child of a child, whose end it is not told of.
static int ask_in_child(void *argument) {
    struct question *question = argument;
    question->answer = run_to_end(&question->helper);
    return 0;
}

static int ask(const char *argument, size_t number) {
    char buffer[48];
    struct text subject = TEXT_IN(buffer);
    text_format(&subject, "%s=%d:%zu", argument, process.id, number);
    char *command = scratch_take(PATH_MAX);
    struct question question = {
        {{command, "report", PRELOADED_ARGUMENT, buffer, record_path()}, false}, ANSWER_COUNTS};
    if (command != NULL && record_path() != NULL && command_locate(command))
        system_wait_for(system_start_child(ask_in_child, &question));
    scratch_release(command);
    return question.answer;
}

uint64_t command_ask_how_often_hidden(size_t number) {
    int answer = ask(ASK_ARGUMENT, number);
    bool is_hidden = answer >= ANSWER_HIDDEN && answer <= ANSWER_HIDDEN_FOR_GOOD;
    return is_hidden ? (uint64_t)1 << (answer - ANSWER_HIDDEN) : 0;
}

bool command_show_finding(size_t number) {
    return number != 0 && ask(SHOW_ARGUMENT, number) == ANSWER_SHOWN;
}

int command_attach_debugger(void) {
    static char script[PATH_MAX];
    char buffer[64];
    struct text attach = TEXT_IN(buffer);
    // Attaching would show whatever line a thread is at, most likely one of the library's.
    text_format(&attach, "--ex=pipe attach %d | cat >/dev/null", process.id);
    struct helper helper = {{"/usr/bin/env", "gdb", "--quiet", buffer, "--ex=continue"}, false};
    if (find_file(script, "../share/heapward/heapward.py", HEAPWARD_SCRIPT_FROM_LIBRARY, R_OK))
        helper = (struct helper){{"/usr/bin/env", "gdb", "--quiet", buffer, "--ex=continue",
                                  "--iex=set $_heapward_halt = 1", "--ix", script},
                                 false};
    SYSTEM_CALL(prctl, PR_SET_PTRACER, PR_SET_PTRACER_ANY);
    int child = system_start_child(become_helper, &helper);
    for (int tries = 0; tries < ATTACH_TRIES && !process_is_traced(); tries++) {
        if (child < 0 || SYSTEM_CALL(wait4, child, NULL, WNOHANG | __WALL) != 0)
            break;
        system_sleep(ATTACH_PAUSE);
    }
    SYSTEM_CALL(prctl, PR_SET_PTRACER, 0);
    return process_is_traced() ? child : -1;
}
