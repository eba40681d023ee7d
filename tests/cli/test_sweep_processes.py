"""heapward sweep: hangs, threads, children, standard streams and interruption."""
import os
import pty
import signal
import unittest
from pathlib import Path

from support import FINDINGS, HEAPWARD, TIME_LIMIT, Case, functions, wait_until

# Once it is refused, it starts a daemon under another program's name, writes its id and hangs.
STUBBORN = """
void stall(void) {
    if (fork() == 0) {
        setsid();
        if (fork() != 0) _exit(0);
        FILE *ids = fopen("ids", "a");
        fprintf(ids, "%d\\n", getpid());
        fclose(ids);
        execle("/bin/sleep", "sleep", "100", NULL, (char *[]){NULL});
    }
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    pause();
}
int main(void) {
    char *first = malloc(1);
    *first = 0;
    char *second = malloc(2), *third = malloc(3);
    if (!second || !third) stall();
    free(first); free(second); free(third);
}
"""

# Crashes if its input differs from its argument.
READER = """
int main(int count, char **words) {
    char input[6] = "";
    read(0, input, 5);
    if (strcmp(input, words[1]) != 0) return *(int *)8;
    write(1, "out\\n", 4);
    write(2, "err\\n", 4);
    free(malloc(1)); free(malloc(2)); free(malloc(3));
}
"""


class Processes(Case):
    def daemons(self):
        path = self.folder / "ids"
        return path.read_text().split() if path.exists() else []

    def assert_all_gone(self):
        self.assertTrue(self.daemons())
        self.assertEqual([each for each in self.daemons() if Path("/proc", each).exists()], [])

    def test_a_hang_is_found_once_and_leaves_nothing_behind(self):
        program = self.compile(STUBBORN)
        (self.folder / "rules").write_text("crash:main\n")
        result = self.judged("sweep", "--timeout=2", "--jobs=3", "--suppressions=rules", program,
                             status=FINDINGS)
        [hang] = result.json["findings"]
        self.assertEqual((hang["kind"], hang["reruns"]), ("hang", 2))
        self.assertIn("stall", functions(hang["stack"]))
        self.assert_all_gone()

    def test_an_interruption_reports_what_is_done(self):
        sweep = self.start("sweep", "--timeout=100", self.compile(STUBBORN))
        wait_until(self.daemons)
        sweep.send_signal(signal.SIGINT)
        errors = sweep.communicate(timeout=TIME_LIMIT)[1]
        self.assertEqual(sweep.returncode, FINDINGS)
        self.assertIn("the sweep was interrupted", errors)
        self.assertIn("1 faulty, 2 untested", errors)
        self.assert_all_gone()

    def test_a_terminal_gets_a_progress_bar_and_ctrl_c(self):
        program = self.compile("""int main(void) {
            if (!malloc(1)) usleep(600000);
            if (!malloc(2)) pause();
        }""")
        child, terminal = pty.fork()
        if child == 0:
            os.execve(HEAPWARD, [HEAPWARD, "sweep", "--timeout=20", program], self.environment)
        self.addCleanup(os.close, terminal)
        shown = b""
        while b"50%" not in shown:
            shown += os.read(terminal, 999)
        os.write(terminal, b"\x03")
        while b"1 recovered, 1 untested" not in shown:
            shown += os.read(terminal, 999)
        self.assertEqual(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), -signal.SIGINT)

    def test_threads_children_and_daemons_are_swept(self):
        program = self.compile("""#include <pthread.h>
            void *in_thread(void *unused) { char *block = malloc(1); *block = 0; free(block); }
            void in_child(void) { char *block = malloc(2); *block = 0; free(block); }
            void in_daemon(void) { char *block = malloc(3); *block = 0; free(block); }
            int main(void) {
                if (fork() == 0) { in_child(); exit(0); }
                if (fork() == 0) { setsid(); usleep(30000); in_daemon(); exit(0); }
                pthread_t threads[4];
                for (int each = 0; each < 4; each++)
                    pthread_create(threads + each, 0, in_thread, 0);
                for (int each = 0; each < 4; each++) pthread_join(threads[each], 0);
            }""", "-pthread")
        result = self.judged("sweep", "--jobs=3", "--linger=20", "--only=program", "sh", "-c",
                             f"{program}; true", "--", status=FINDINGS)
        crashed = {finding["stack"][0]["function"] for finding in result.json["findings"]}
        self.assertEqual(crashed, {"in_thread", "in_child", "in_daemon"})

    def test_a_forked_child_counts_for_itself(self):
        program = self.compile("""
            int main(void) {
                for (int is_child = 0; is_child < 2; is_child++) {
                    char *block = malloc(1);
                    if (is_child) *block = 0;
                    free(block);
                    if (!is_child && fork() != 0) return wait(NULL) < 0;
                }
            }""")
        result = self.judged("sweep", "--hits=2", program, status=FINDINGS)
        self.assertEqual(len(result.json["sweep"]["reruns"]), 1)

    def test_every_run_gets_the_same_input_and_only_the_first_is_shown(self):
        program = self.compile(READER)
        result = self.heapward("sweep", "-q", "--jobs=2", program, "piped", input="piped", status=0)
        self.assertEqual((result.stdout, result.stderr), ("out\n", "err\n"))
        (self.folder / "input").write_text("skip filed")
        with open(self.folder / "input", "rb", buffering=0) as stream:
            stream.seek(5)
            self.heapward("sweep", "--jobs=2", program, "filed", stdin=stream, status=0)
        reading, writing = os.pipe()
        self.addCleanup(os.close, reading)
        self.addCleanup(os.close, writing)
        os.write(writing, b"stays")
        self.heapward("sweep", program, "stays", stdin=reading, status=0)


if __name__ == "__main__":
    unittest.main()
