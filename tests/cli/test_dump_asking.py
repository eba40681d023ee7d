"""`heapward dump`: the process answers whatever it is doing, and goes on as if nothing happened."""
import os
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from dump_support import DumpCase, amount, is_packed, site_through
from support import HEAPWARD, NOT_CHECKED, wait_until

NOBODY = 65534
SERVER = """#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sys/epoll.h>
#include <sys/select.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
struct entry { struct entry *next; char text[40]; } *cache;
volatile int is_over;
void remember(void) { struct entry *e = calloc(1, sizeof *e); e->next = cache; cache = e; }
void ready(void) { write(1, "ready\\n", 6); }
void *end_on_input(void *unused) { read(0, &(char){0}, 1); write(1, "done\\n", 5); _exit(0); }
void *churn(void *unused) { for (;;) free(realloc(malloc(rand() % 2000), rand() % 9000 + 1)); }
void *idle(void *unused) { for (;;) pause(); }
void in_thread(void *(*routine)(void *)) { pthread_create(&(pthread_t){0}, NULL, routine, NULL); }
void on_fault(int number) { _exit(9); }
#define IS(name) (strcmp(arguments[1], name) == 0)
int main(int count, char **arguments) {
    sigset_t all;
    sigfillset(&all);
    char line[200];
    for (int i = 0; i < 100; i++) remember();
    if (count == 1) {
        for (ready(); read(0, line, 1) == 1 && *line == '+'; ready())
            for (int i = 0; i < 50; i++) remember();
        return write(1, "done\\n", 5) != 5;
    }
    if (IS("sigwait") || IS("signalfd") || IS("blocked")) sigprocmask(SIG_BLOCK, &all, NULL);
    if (IS("handler")) sigaction(SIGSEGV, &(struct sigaction){.sa_handler = on_fault}, NULL);
    if (IS("cancelled")) {
        for (int i = 0; i < 2; i++) {
            pthread_t thread;
            pthread_create(&thread, NULL, idle, NULL);
            pthread_cancel(thread);
            pthread_join(thread, NULL);
        }
    }
    int pipes[2], events = epoll_create(1), signals = signalfd(-1, &all, 0);
    pipe(pipes);
    if (IS("socket") || IS("recvfrom")) {
        socketpair(AF_UNIX, SOCK_STREAM, 0, pipes);
        struct timeval limit = {1000, 0};
        setsockopt(pipes[0], SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    }
    in_thread(end_on_input);
    if (IS("busy")) { in_thread(churn); in_thread(churn); }
    if (IS("full")) while (dup(0) > 0);
    ready();
    if (IS("busy")) churn(NULL);
    else if (IS("leaves")) pthread_exit(NULL);
    else if (IS("sleep")) sleep(1000);
    else if (IS("usleep")) usleep(1000000000);
    else if (IS("poll")) poll(NULL, 0, 1000000);
    else if (IS("select")) select(0, NULL, NULL, NULL, NULL);
    else if (IS("epoll")) epoll_wait(events, &(struct epoll_event){0}, 1, -1);
    else if (IS("pselect")) pselect(0, NULL, NULL, NULL, NULL, NULL);
    else if (IS("epoll_pwait")) epoll_pwait(events, &(struct epoll_event){0}, 1, -1, NULL);
    else if (IS("recvfrom")) recvfrom(pipes[0], line, 1, 0, NULL, NULL);
    else if (IS("pause")) pause();
    else if (IS("sigwait")) sigwaitinfo(&all, NULL);
    else if (IS("signalfd")) read(signals, line, sizeof line);
    else read(pipes[0], line, 1);
    return 1;
}"""


def state_of(process):
    return Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[0]


class Asking(DumpCase):
    def setUp(self):
        super().setUp()
        self.server = self.compile(SERVER, "-pthread")

    def test_whatever_it_is_doing(self):
        for doing in ("read", "socket", "recvfrom", "pselect", "epoll_pwait",
                      "sleep", "usleep", "poll", "select", "epoll", "pause", "blocked",
                      "sigwait", "signalfd", "handler", "cancelled", "busy", "leaves", "full"):
            with self.subTest(doing):
                process = self.serve("prlimit", "--nofile=64", self.server, doing)
                wait_until(lambda: doing == "busy" or state_of(process) in "SZ")
                self.ask(process)
                [site] = self.inspect("asked.hwdump", "why", "remember")["sites"]
                self.assertEqual(amount(site), (100, 4800))
                self.assertEqual(site["holders"][0]["root"]["name"], "cache")
                self.heapward("inspect", "asked.hwdump", "verify", status=0)
                self.assertEndsWell(process)

    def test_growth_between_two_dumps_under_run(self):
        process = self.serve_under_run(self.server)
        self.ask(process, name="old")
        print("+", end="", file=process.stdin, flush=True)
        self.assertEqual(process.stdout.readline(), "ready\n")
        self.ask(process, name="new")
        self.assertEndsWell(process)
        self.server.unlink()
        self.assertTrue(is_packed(self.folder / "new"))
        result = self.judged("diff", "old", "new", status=0)
        self.assertEqual(amount(site_through(result.json["sites"], "remember")), (50, 2400))
        self.assertIn("held by the global cache", result.stdout)
        self.assertEqual(amount(self.judged("diff", "new", "old").json["sites"][0]), (-50, -2400))
        self.assertEqual(self.judged("diff", "new", "new").json["sites"], [])

    def test_a_run_is_given_time_to_start_its_program(self):
        os.mkfifo(self.folder / "rules")
        run = self.start("run", "--suppressions=rules", "--leaks=none", self.server,
                         stdin=subprocess.PIPE)
        with open(self.folder / "rules", "w"):  # the run waits for the end of its rules
            asking = self.start("dump", str(run.pid), "--output=first", "--timeout=30")
            self.assertIn("is heapward itself, and runs no checked program",
                          self.ask(run, "--timeout=1", status=NOT_CHECKED).stderr)
        self.assertIn("wrote the heap dump first", asking.communicate(timeout=30)[1])
        self.assertEqual(run.stdout.readline(), "ready\n")
        self.assertEndsWell(run)

    def test_default_name_and_contents(self):
        process = self.serve(self.server)
        self.heapward("dump", str(process.pid), status=0)
        self.assertFalse(self.inspect(f"heapward-{process.pid}.hwdump")["has_contents"])
        self.ask(process, "--dump-contents")
        self.assertTrue(self.inspect("asked.hwdump")["has_contents"])
        self.assertEndsWell(process)

    def test_other_processes_are_left_alone(self):
        own_malloc = self.compile(SERVER + """char arena[1 << 20], *next = arena;
            void *malloc(size_t size) { return (next += size + 15 & ~15) - (size + 15 & ~15); }
            void *calloc(size_t count, size_t size) { return malloc(count * size); }
            void free(void *block) {}""", "-pthread", name="bystander")
        for process in (self.serve(self.server, "pause", preload=False),
                        self.serve(own_malloc, "pause", stderr=subprocess.DEVNULL)):
            self.assertIn("is not running under Heapward",
                          self.ask(process, status=NOT_CHECKED).stderr)
            self.assertEqual(process.communicate("\n")[0], "done\n")
        self.assertFalse((self.folder / "asked.hwdump").exists())
        self.assertIn("there is no process", self.ask(process, status=NOT_CHECKED).stderr)
        for word in ("0", "12x", "99999999999"):
            self.assertIn("no process id", self.heapward("dump", word, status=NOT_CHECKED).stderr)

    def test_a_stopped_process_times_out(self):
        process = self.serve(self.server)
        process.send_signal(signal.SIGSTOP)
        wait_until(lambda: state_of(process) == "T")
        self.assertIn("within 1 second (--timeout): it is stopped",
                      self.ask(process, "--timeout=1", status=NOT_CHECKED).stderr)
        process.send_signal(signal.SIGCONT)
        self.assertEndsWell(process)

    @unittest.skipUnless(os.geteuid() == 0, "only root can act as another user")
    def test_users(self):
        command = shutil.copy(HEAPWARD, self.folder)
        roots = self.serve(self.server)
        result = self.execute(command, "dump", str(roots.pid), "--output=/dev/null", user=NOBODY)
        self.assertEqual(result.returncode, NOT_CHECKED)
        self.assertIn("belongs to another user", result.stderr)
        self.assertEndsWell(roots)
        dropped = self.serve(self.compile("""int main(void) {
            setuid(65534); write(1, "ready\\n", 6); getchar(); puts("done"); }""", name="dropped"))
        self.ask(dropped)
        self.assertEqual((self.folder / "asked.hwdump").stat().st_uid, 0)
        self.assertEndsWell(dropped)
