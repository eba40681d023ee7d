// What every test program shares. The harness's main() calls run() and then prints "end".
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NOINLINE __attribute__((noinline, noipa))
#define REQUIRE(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))
#define PLUGIN(name) PLUGIN_FOLDER "/" name ".so"

// The programs in elements/ are built once for each type.
#ifdef ELEMENT
typedef ELEMENT element;
#endif

extern bool fixed;          // run as the correct twin: the first argument is "fixed"
extern char **arguments;    // those after the program's name
extern volatile long sink;  // keeps a load from being optimised away
extern void *volatile root; // keeps a block reachable

void run(void);

__attribute__((noreturn)) void fail(int line, const char *condition);

// Returns its argument, out of the optimiser's sight.
void *hide(const void *pointer);

// Allocates and frees, so that nothing depends on a block being among the first.
void churn(long rounds);

// Wipes dead frames, so that no stale word keeps a lost block reachable.
void scrub(void);

// Thread bodies: one churns while `busy` is set, the other sleeps for good.
extern volatile bool busy;
void *churn_while_busy(void *unused);
__attribute__((noreturn)) void sleep_forever(void);

// Runs `body` in a thread of its own, and waits for it.
void run_in_thread(void *(*body)(void *), void *argument);

// Starts a thread, and returns when it has called announce().
void start_thread(void *(*body)(void *));
void announce(void);

// Waits for any child, which must exit with `status`.
void await_child(int status);

// Loads a plugin with `flags` besides RTLD_NOW, and finds a symbol in it.
void *load_plugin(const char *path, int flags);
void *find_symbol(void *plugin, const char *name);

// A figure from /proc/self/status, such as "VmRSS", in bytes.
long process_figure(const char *name);

#ifdef __cplusplus
}
#endif
