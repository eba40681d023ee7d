// A thread that waits for the processes of a run to say that their records have news; see
// LISTENER_NAME. The first thread stays free to pass signals on.
#pragma once

// The process waits until this returns.
typedef void news_handler(const char *record_path, void *context);

struct listener;

// NULL if it cannot listen, and the processes then do not wait.
struct listener *listener_start(const char *folder, news_handler *handle, void *context);

// Waits for the handler to return, if it is running. Takes NULL.
void listener_stop(struct listener *listener);
