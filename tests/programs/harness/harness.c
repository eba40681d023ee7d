#include "harness.h"

#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/wait.h>
#include <unistd.h>

bool fixed;
char **arguments;
volatile long sink;
void *volatile root;
volatile bool busy = true;
static sem_t announced;

void fail(int line, const char *condition) {
    printf("line %d failed: %s\n", line, condition);
    fflush(stdout);
    _exit(1);
}

void *hide(const void *pointer) {
    return (void *)pointer;
}

void churn(long rounds) {
    for (long i = 0; i < rounds; i++)
        free(malloc(8 + i % 300));
}

NOINLINE void scrub(void) {
    char dead[8192];
    explicit_bzero(dead, sizeof dead);
}

void *churn_while_busy(void *unused) {
    while (busy)
        churn(100);
    return unused;
}

void sleep_forever(void) {
    for (;;)
        pause();
}

void run_in_thread(void *(*body)(void *), void *argument) {
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, body, argument) == 0);
    REQUIRE(pthread_join(thread, NULL) == 0);
}

void start_thread(void *(*body)(void *)) {
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, body, NULL) == 0);
    REQUIRE(sem_wait(&announced) == 0);
}

void announce(void) {
    sem_post(&announced);
}

void await_child(int status) {
    int seen = 0;
    REQUIRE(wait(&seen) > 0 && WIFEXITED(seen) && WEXITSTATUS(seen) == status);
}

void *load_plugin(const char *path, int flags) {
    void *plugin = dlopen(path, RTLD_NOW | flags);
    if (plugin == NULL)
        fail(__LINE__, dlerror());
    return plugin;
}

void *find_symbol(void *plugin, const char *name) {
    void *symbol = dlsym(plugin, name);
    REQUIRE(symbol != NULL);
    return symbol;
}

long process_figure(const char *name) {
    char text[4096] = "";
    FILE *status = fopen("/proc/self/status", "r");
    REQUIRE(status != NULL && fread(text, 1, sizeof text - 1, status) > 0);
    fclose(status);
    const char *line = strstr(text, name);
    REQUIRE(line != NULL);
    return strtol(line + strlen(name) + 1, NULL, 10) * 1024;
}

int main(int count, char **words) {
    arguments = words + 1;
    fixed = count > 1 && strcmp(words[1], "fixed") == 0;
    sem_init(&announced, 0, 0);
    run();
    scrub();
    puts("end");
    return 0;
}
