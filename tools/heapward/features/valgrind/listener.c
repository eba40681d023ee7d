#include "features/valgrind/listener.h"

#include "base/basics.h"
#include "format/environment.h"

#include <fcntl.h>
#include <glib.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

struct listener {
    char *folder;
    news_handler *handle;
    void *context;
    int socket;
    int stop; // readable once the thread is to end
    GThread *thread;
};

// From within the folder, whose path may be too long for an address. A child that has dropped its
// privileges must be able to connect; the folder keeps others out.
static bool bind_in(const char *folder, int socket) {
    static const struct sockaddr_un address = {AF_UNIX, LISTENER_NAME};
    int here = open(".", O_PATH | O_CLOEXEC);
    if (here < 0)
        return false;
    bool is_bound = chdir(folder) == 0 &&
                    bind(socket, (const struct sockaddr *)&address, sizeof address) == 0 &&
                    chmod(LISTENER_NAME, 0666) == 0;
    if (fchdir(here) != 0)
        g_error("cannot return to the working directory");
    close(here);
    return is_bound;
}

// False if the thread is to end instead.
static bool wait_for(const struct listener *listener, int descriptor) {
    struct pollfd watched[] = {{descriptor, POLLIN, 0}, {listener->stop, POLLIN, 0}};
    while (poll(watched, COUNT_OF(watched), -1) <= 0)
        continue;
    return watched[1].revents == 0;
}

static void serve(const struct listener *listener, int connection) {
    char name[NAME_MAX + 1] = "";
    if (!wait_for(listener, connection) || recv(connection, name, NAME_MAX, 0) <= 0 ||
        strchr(name, '/') != NULL)
        return;
    g_autofree char *path = g_build_filename(listener->folder, name, NULL);
    listener->handle(path, listener->context);
}

// It closes the socket, so that no process waits for a thread that has given up.
static void *listen_until_stopped(void *argument) {
    const struct listener *listener = argument;
    while (wait_for(listener, listener->socket)) {
        int connection = accept4(listener->socket, NULL, NULL, SOCK_CLOEXEC);
        if (connection < 0)
            break;
        serve(listener, connection);
        shutdown(connection, SHUT_RDWR); // a fork of the first thread may hold a copy
        close(connection);
    }
    close(listener->socket);
    return NULL;
}

static void listener_free(struct listener *listener) {
    close(listener->stop);
    g_free(listener->folder);
    g_free(listener);
}

struct listener *listener_start(const char *folder, news_handler *handle, void *context) {
    struct listener *listener = g_new(struct listener, 1);
    *listener = (struct listener){g_strdup(folder), handle, context,
                                  .socket = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0),
                                  .stop = eventfd(0, EFD_CLOEXEC)};
    if (listener->stop >= 0 && bind_in(folder, listener->socket) &&
        listen(listener->socket, SOMAXCONN) == 0)
        listener->thread = g_thread_try_new("listener", listen_until_stopped, listener, NULL);
    if (listener->thread != NULL)
        return listener;
    close(listener->socket);
    listener_free(listener);
    return NULL;
}

void listener_stop(struct listener *listener) {
    if (listener == NULL)
        return;
    eventfd_write(listener->stop, 1);
    g_thread_join(listener->thread);
    listener_free(listener);
}
