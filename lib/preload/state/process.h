// The process's identity and options.
#pragma once

#include "base/options.h"
#include "format/record.h"

struct process {
    int id; // a child of vfork shares this structure, and is not checked itself
    struct options options;
    const char *options_text; // as given, or NULL
    const char *run_folder;   // NULL under a bare preload
    const char *temporary_folder;
    const char *first_directory;
    char **arguments;
    void (*note_refusal)(void); // once there is a record
    enum selection selection;
    bool is_forked;         // a copy of its parent, not a newly executed program
    bool is_secure;         // setuid or the like: the environment is not to be trusted
    bool needs_command;     // an option asks for something that only the command can do
    bool handlers_run_last; // no exit handler was registered before ours
    bool is_bystander;      // the program has its own malloc, or runs natively
};

extern struct process process INTERNAL;

// At start-up, says why the program cannot be checked, and exits.
_Noreturn void process_refuse(const char *subject, const char *cause);

// Reads the options, once, and refuses a bad one.
void process_read_options(void);

// Leaves the options as they would be without --exact.
void process_drop_exact_option(void);

bool process_is_self(void);

// See selection.h.
static inline bool process_runs_natively(void) {
    return is_native_selection(process.selection);
}

// The value of a variable in an environment, which may be NULL.
const char *environment_value(char *const *environment, const char *name);
