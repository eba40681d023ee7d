// Cancelling a thread runs the destructors in a C program's C++ plugin.
// expect: clean
#include "harness.h"

#include <pthread.h>

void run(void) {
    void *(*body)(void *) =
        find_symbol(load_plugin(PLUGIN("throwing"), 0), "plugin_await_cancellation");
    pthread_t thread;
    int destructors = 0;
    void *result = NULL;
    REQUIRE(pthread_create(&thread, NULL, body, &destructors) == 0);
    REQUIRE(pthread_cancel(thread) == 0 && pthread_join(thread, &result) == 0);
    REQUIRE(result == PTHREAD_CANCELED && destructors == 1);
}
