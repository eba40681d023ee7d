// A server that answers requests for ever, and grows.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUCKETS = 64, CACHED_PAGES = 200 };

struct session {
    struct session *next;
    char *user;
    char *basket;
};

static struct session *session_cache[BUCKETS];
static char *page_cache[CACHED_PAGES];

static struct session *open_session(const char *user, unsigned bucket) {
    struct session *session = malloc(sizeof *session);
    *session = (struct session){.next = session_cache[bucket], .user = strdup(user)};
    return session_cache[bucket] = session;
}

static void close_session(unsigned bucket) {
    struct session *session = session_cache[bucket];
    session_cache[bucket] = session->next;
    free(session->basket);
    free(session->user);
    free(session);
}

static void render_page(unsigned request) {
    free(page_cache[request % CACHED_PAGES]);
    page_cache[request % CACHED_PAGES] = calloc(1, 32768);
}

static void handle_request(unsigned request) {
    unsigned bucket = request % BUCKETS;
    struct session *session = open_session("guest", bucket);
    session->basket = calloc(1, 512);
    if (request % 7 == 0)
        return; // the client has hung up
    render_page(request);
    close_session(bucket);
}

int main(void) {
    for (unsigned request = 0;; request++) {
        handle_request(request);
        usleep(100);
    }
}
