#include "pipeline/launch/launch.h"

#include "base/options.h"
#include "format/environment.h"
#include "pipeline/launch/descendants.h"
#include "pipeline/launch/diagnosis.h"
#include "pipeline/launch/process_tree.h"
#include "pipeline/launch/signals.h"
#include "pipeline/records/reader.h"
#include "support/complain.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

static void add_option(GString *line, const char *word) {
    size_t capacity = 2 * strlen(word) + 2; // every byte escaped, a space and a zero
    g_autofree char *buffer = g_malloc(capacity);
    struct text text = text_in(buffer, capacity);
    options_add_word(&text, word);
    g_string_append(line, buffer);
}

static char **environment_for(const struct launch *launch, const struct launch_plan *plan) {
    char **environment = g_get_environ();
    if (diagnose(launch->path).refuses_library)
        return environment;
    g_autoptr(GString) options = g_string_new(NULL);
    for (unsigned index = 0; index < plan->library_options->len; index++)
        add_option(options, plan->library_options->pdata[index]);
    for (char *const *word = plan->more_options; word != NULL && *word != NULL; word++)
        add_option(options, *word);
    const char *users = g_getenv("LD_PRELOAD");
    g_autofree char *preload = g_strjoin(":", launch->folder.library,
                                         users != NULL && *users != '\0' ? users : NULL, NULL);
    environment = g_environ_setenv(environment, "LD_PRELOAD", preload, true);
    environment = g_environ_setenv(environment, SLICE_VARIABLE, SLICE_VALUE, false);
    environment = g_environ_setenv(environment, OPTIONS_VARIABLE, options->str, true);
    return g_environ_setenv(environment, RUN_FOLDER_VARIABLE, launch->folder.records, true);
}

// This runs after vfork(), in the command's memory, so it may make only system calls.
_Noreturn static void become_program(struct launch *launch, const struct launch_plan *plan,
                                     char **environment, pid_t parent, bool is_binary) {
    die_with_parent(parent);
    if (plan->isolated)
        setpgid(0, 0);
    for (int stream = 0; plan->streams != NULL && stream <= STDERR_FILENO; stream++)
        dup2(plan->streams[stream], stream);
    signals_restore();
    // execvpe() hands whatever the kernel cannot run to the shell.
    if (is_binary)
        execve(launch->path, plan->arguments, environment);
    else
        execvpe(plan->arguments[0], plan->arguments, environment);
    launch->start_error = errno;
    _exit(errno == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
}

// posix_spawn() can set neither the parent-death signal nor an ignored SIGCHLD, and fork() copies
// page tables for nothing.
static bool spawn(struct launch *launch, const struct launch_plan *plan, char **environment) {
    pid_t parent = getpid();
    bool is_binary = strchr(launch->path, '/') != NULL && is_binary_file(launch->path);
    launch->started = g_get_monotonic_time();
    launch->deadline = plan->time_limit != 0 ? launch->started + plan->time_limit : NO_DEADLINE;
    pid_t id = vfork(); // NOLINT(clang-analyzer-security.insecureAPI.vfork)
    if (id == 0)
        become_program(launch, plan, environment, parent, is_binary); // NOLINT(*.Vfork)
    launch->id = id;
    if (launch->start_error != 0)
        launch->ended = waitpid(id, &launch->wait_status, 0) > 0;
    return id > 0 || complain("cannot start a process: %s", strerror(errno));
}

struct launch *launch_start(const struct launch_plan *plan) {
    signals_hold();
    descendants_adopt();
    struct launch *launch = g_new0(struct launch, 1);
    g_autofree char *found = g_find_program_in_path(plan->arguments[0]);
    g_autoptr(GString) path = g_string_new(found != NULL ? found : plan->arguments[0]);
    g_string_replace(path, "/./", "/", 0);
    launch->path = g_strdup(path->str);
    launch->isolated = plan->isolated;
    if (run_folder_create(&launch->folder)) {
        g_auto(GStrv) environment = environment_for(launch, plan);
        if (plan->before_start != NULL)
            plan->before_start(launch->folder.records, plan->context);
        if (spawn(launch, plan, environment))
            return launch;
    }
    launch_free(launch);
    return NULL;
}

static void kill_launch(const struct launch *launch) {
    if (launch->isolated)
        kill(-launch->id, SIGKILL);
    if (!launch->ended)
        kill(launch->id, SIGKILL); // it may have left its group
}

void launch_stop(struct launch *launch) {
    kill_launch(launch);
    if (!launch->ended)
        launch->ended = waitpid(launch->id, &launch->wait_status, 0) > 0;
}

void launch_free(struct launch *launch) {
    if (launch->id > 0)
        launch_stop(launch);
    run_folder_remove(&launch->folder);
    g_free(launch->path);
    g_free(launch);
}

void launch_reap(struct launch *const *launches, size_t count) {
    int status = 0;
    for (pid_t id = 0; (id = waitpid(-1, &status, WNOHANG)) > 0;) {
        for (size_t index = 0; index < count; index++) {
            if (launches[index]->id == id && !launches[index]->ended) {
                launches[index]->ended = true;
                launches[index]->wait_status = status;
            }
        }
    }
}

// Kills the program if its time is up. Returns the deadline that is still to come, if any.
static int64_t enforce_deadline(struct launch *launch) {
    if (launch->deadline != NO_DEADLINE && g_get_monotonic_time() >= launch->deadline) {
        launch->timed_out = true;
        launch->deadline = NO_DEADLINE;
        kill_launch(launch);
    }
    return launch->deadline;
}

bool launch_wait(struct launch *launch) {
    for (;;) {
        launch_reap(&launch, 1);
        if (launch->ended)
            return true;
        siginfo_t info;
        if (signal_interrupts(signals_next(enforce_deadline(launch), &info)))
            return false;
    }
}

bool launch_linger(struct launch *launch, uint64_t seconds) {
    int64_t deadline = g_get_monotonic_time() + (int64_t)seconds * G_USEC_PER_SEC;
    for (bool waiting = true, interrupted = false;;) {
        launch_reap(NULL, 0);
        launch->left_descendants = descendants_remain();
        if (!launch->left_descendants || !waiting)
            return !interrupted;
        siginfo_t info;
        interrupted = signal_interrupts(signals_next(deadline, &info));
        waiting = !interrupted && g_get_monotonic_time() < deadline;
    }
}

int launch_status(const struct launch *launch) {
    int status = launch->wait_status;
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

static const char *why_not_started(const struct launch *launch) {
    if (launch->start_error == ENOENT)
        return strchr(launch->path, '/') != NULL && access(launch->path, F_OK) == 0
                   ? "its interpreter or loader was not found"
                   : "it was not found";
    return g_file_test(launch->path, G_FILE_TEST_IS_DIR) ? "it is a folder"
                                                         : strerror(launch->start_error);
}

GPtrArray *launch_read(const struct launch *launch) {
    GPtrArray *processes = processes_new();
    bool signalled = WIFSIGNALED(launch->wait_status);
    struct launch_facts facts = {
        .main_id = (uint32_t)launch->id,
        .has_whole_tree = true,
        .may_still_run = launch->left_descendants,
        .main_fate = signalled ? FATE_SIGNALLED : FATE_EXITED,
        .main_value = (unsigned)(signalled ? WTERMSIG(launch->wait_status) : launch_status(launch)),
        .main_path = launch->path,
        .main_started = (uint64_t)launch->started * 1000,
    };
    // A program for another machine is named as such, whether or not this one can run it.
    if (launch->start_error != 0 && !diagnose(launch->path).is_foreign) {
        struct process *process =
            process_invent(processes, facts.main_id, 0, facts.main_started, launch->path);
        process_add_notice(process, NOTICE_NOT_CHECKED, why_not_started(launch));
        process_set_outcome(process, true, FATE_NOT_STARTED, facts.main_value);
    }
    records_read_run(launch->folder.records, processes);
    complete_process_tree(processes, &facts);
    return processes;
}
