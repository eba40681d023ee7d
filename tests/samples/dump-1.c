// The program behind dump-1.hwdump (heapward run --dump) and dump-1-plain.hwdump (a bare preload).
// Both were taken with --pages=off --quarantine=1K, and the second with --dump-contents=16.
// dump-1-timeline.hwdump has the streams that were added later, and was taken with --timeline too.
#include <stdlib.h>
#include <string.h>

struct session {
    char *name;
    struct session *next;
};

struct session *session_cache;
static struct session *volatile dropped;

static struct session *new_session(struct session *next) {
    struct session *session = malloc(sizeof *session);
    *session = (struct session){strdup("guest"), next};
    return session;
}

int main(void) {
    for (int count = 0; count < 40; count++) {
        session_cache = new_session(session_cache);
        free(malloc(100));
    }
    dropped = new_session(new_session(NULL));
    dropped->next->next = dropped;
    dropped = NULL;
    return 0;
}
