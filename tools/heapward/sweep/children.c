#include "sweep/children.h"

#include "launch/descendants.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static char **earlier_children;

static char **list_children(void) {
    g_autofree char *text = NULL;
    g_file_get_contents("/proc/thread-self/children", &text, NULL, NULL);
    return g_strsplit(text != NULL ? g_strstrip(text) : "", " ", -1);
}

void descendants_note_earlier(void) {
    earlier_children = list_children();
}

GArray *descendants_children(void) {
    GArray *ids = g_array_new(false, false, sizeof(pid_t));
    g_auto(GStrv) children = list_children();
    for (char **child = children; *child != NULL; child++) {
        pid_t id = (pid_t)strtol(*child, NULL, 10);
        if (!g_strv_contains((const char *const *)earlier_children, *child))
            g_array_append_val(ids, id);
    }
    return ids;
}

bool descendants_include(pid_t id) {
    while (id > 1 && id != getpid()) {
        g_autofree char *parent = status_field(id, "PPid");
        id = parent != NULL ? (pid_t)strtol(parent, NULL, 10) : 0;
    }
    return id == getpid();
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

void launch_stop(struct launch *launch) {
    kill(-launch->id, SIGKILL);
    if (!launch->ended && kill(launch->id, SIGKILL) == 0) // it may have left its group
        launch->ended = waitpid(launch->id, &launch->wait_status, 0) > 0;
}
