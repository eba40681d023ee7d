#include "preload/life/skipping.h"

#include "base/wildcards.h"
#include "os/system.h"
#include "preload/life/children.h"
#include "preload/state/process.h"

#include <fcntl.h>
#include <limits.h>
#include <sys/auxv.h>
#include <unistd.h>

static char path[PATH_MAX];

static bool may_skip(void) {
    return process.run_folder != NULL &&
           (process.options.left_programs != NULL || process.options.left_arguments != NULL);
}

// The main program is never skipped. It leaves this mark, by which the others know what they are.
static const char *mark_of_main(void) {
    struct text text = TEXT_IN(path);
    text_format(&text, "%s/begun", process.run_folder);
    return path;
}

static bool matches_patterns(void) {
    for (size_t index = 0; process.arguments[index] != NULL; index++) {
        if (index > 0 &&
            any_wildcard_matches(process.options.left_arguments, process.arguments[index]))
            return true;
    }
    struct text text = TEXT_IN(path);
    children_find_program((const char *)getauxval(AT_EXECFN), false, &text);
    return any_wildcard_matches(process.options.left_programs, path);
}

void skipping_decide(void) {
    if (!may_skip() || !matches_patterns() ||
        SYSTEM_CALL(faccessat, AT_FDCWD, mark_of_main(), F_OK) != 0)
        return;
    process.selection = SELECTION_LEFT_OUT;
    process.options.leave_children = true;
}

void skipping_start(char **environment) {
    if (may_skip())
        SYSTEM_CALL(mkdirat, AT_FDCWD, mark_of_main(), 0700);
    if (process.options.leave_children)
        children_leave_unchecked(environment);
}
