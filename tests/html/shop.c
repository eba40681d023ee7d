// A small server with a cache that only grows, some leaks and, if asked, two heap errors.
// Usage: shop REQUESTS [careless]
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct session {
    char *user;
    char *cart;
    struct session *next;
};

struct session *session_cache;
char *templates[32];
static void *volatile last_result;

static char *copy_text(const char *text, size_t room) {
    return strcpy(calloc(1, room), text);
}

static struct session *open_session(const char *user) {
    struct session *session = malloc(sizeof *session);
    session->user = copy_text(user, 16);
    session->cart = calloc(12, 16);
    session->next = session_cache;
    return session_cache = session;
}

static void load_templates(size_t count) {
    for (size_t index = 0; index < count; index++)
        templates[index] = copy_text("<h1>Receipt</h1>", 4096);
}

static void parse_headers(void) {
    last_result = copy_text("Accept: text/html", 96);
    last_result = malloc(40);
}

static void render_receipt(void) {
    last_result = malloc(640);
}

static void handle_request(int number) {
    void *scratch = malloc(200 + (size_t)number % 7 * 100);
    open_session("guest");
    if (number % 4 == 0)
        parse_headers();
    if (number % 16 == 0)
        render_receipt();
    free(scratch);
}

static void close_session(struct session *session) {
    session_cache = session->next;
    free(session->user);
    free(session->cart);
    free(session);
}

static void log_out(void) {
    struct session *session = open_session("ada");
    close_session(session);
    session->user = NULL;
}

static void greet(const char *user) {
    char *greeting = malloc(strlen(user));
    strcpy(greeting, user);
    free(greeting);
}

int main(int count, char **arguments) {
    int requests = count > 1 ? (int)strtol(arguments[1], NULL, 10) : 0;
    load_templates(requests < 500 ? 8 : 6);
    for (int number = 0; number < requests; number++)
        handle_request(number);
    if (count > 2) {
        log_out();
        greet("Grace");
    }
    last_result = NULL;
    return 0;
}
