#include "launch/descendants.h"

#include <glib.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static bool adopting;
static char **earlier_children;

static bool has_children(void) {
    siginfo_t info;
    return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

// Their ids as text, or NULL if the kernel does not list them.
static char **list_children(void) {
    g_autofree char *text = NULL;
    if (!g_file_get_contents("/proc/thread-self/children", &text, NULL, NULL))
        return NULL;
    return g_strsplit(g_strstrip(text), " ", -1);
}

void descendants_adopt(void) {
    if (adopting)
        return;
    adopting = true;
    earlier_children = has_children() ? list_children() : NULL;
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

bool descendants_remain(void) {
    if (!has_children())
        return false;
    g_auto(GStrv) children = earlier_children != NULL ? list_children() : NULL;
    for (char **child = children; child != NULL && *child != NULL; child++) {
        if (!g_strv_contains((const char *const *)earlier_children, *child))
            return true;
    }
    return children == NULL;
}

void die_with_parent(pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        kill(getpid(), SIGKILL);
}

char *status_field(pid_t id, const char *name) {
    g_autofree char *path = g_strdup_printf("/proc/%d/status", id);
    g_autofree char *label = g_strdup_printf("\n%s:\t", name);
    g_autofree char *text = NULL;
    const char *line = g_file_get_contents(path, &text, NULL, NULL) ? strstr(text, label) : NULL;
    if (line == NULL)
        return NULL;
    const char *value = line + strlen(label);
    return g_strndup(value, strcspn(value, "\n"));
}
