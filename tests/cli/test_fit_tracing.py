"""--trace: whose allocations go to which file, and what is left when something goes wrong."""
import os
import resource
import signal
import unittest

from support import NOT_CHECKED, Case

CHURN = "void churn(int count, int size) { while (count--) free(malloc(size)); }\n"

# Each process has a peak of its own. The last child starts only when its parent has gone.
FAMILY = CHURN + """int main(int count, char **arguments) {
    if (count > 1) return churn(1, atoi(arguments[1])), 0;
    int ends[2];
    char byte;
    churn(1, 1000);
    if (fork() == 0) return churn(1, 2000), 0;
    wait(NULL);
    if (_Fork() == 0) churn(100, 9000), _exit(0);
    wait(NULL);
    pipe(ends);
    if (fork() == 0) {
        close(ends[1]), read(ends[0], &byte, 1), chdir("/");
        execle(arguments[0], arguments[0], "3000", NULL, (char *[]){NULL});
    }
    churn(1, 10);
}"""


class Tracing(Case):
    def summary(self, name="trace"):
        return self.judged("fit", name, "--strategies=compacting", status=0).json

    def figures(self, name="trace"):
        summary = self.summary(name)
        return summary["events"], summary["peak_live"], summary["warnings"]

    def traces(self):
        return sorted(path.name for path in self.folder.glob("trace*"))

    def each_way(self, option, *command):
        yield self.heapward("run", option, *command)
        for name in self.traces():
            (self.folder / name).unlink()
        yield self.preloaded(*command, options=option)

    def test_a_long_trace_is_whole_and_compact(self):
        program = self.compile(CHURN + "int main(void) { churn(200000, 24); return dup(0); }")
        self.heapward("run", "--trace=trace", program, status=3)
        self.assertEqual(self.figures(), (400000, 24, []))
        self.assertLess((self.folder / "trace").stat().st_size, 400000 * 5)

    def test_every_alignment_of_guarded_blocks_keeps_them_apart(self):
        program = self.compile("""int main(void) {
            void *blocks[50];
            for (int i = 0; i < 50; i++) blocks[i] = calloc(i, 1);
            for (int i = 0; i < 50; i++) free(blocks[i]);
        }""")
        for options in (["--pages=after", "--align=1"], ["--pages=off", "--guard=0"]):
            self.heapward("run", "--trace=trace", *options, program, status=0)
            self.assertEqual(self.figures(), (100, sum(range(50)), []))

    def test_children_leave_the_trace_alone(self):
        for _ in self.each_way("--trace=trace", self.compile(FAMILY)):
            self.assertEqual((self.traces(), self.figures()), (["trace"], (4, 1000, [])))

    def test_a_child_does_not_take_over_the_name_of_a_trace_that_was_moved(self):
        program = self.compile(
            CHURN + 'int main(void) { rename("trace", "moved"), system("true"), churn(1, 9000); }')
        for _ in self.each_way("--trace=trace", program):
            self.assertEqual((self.traces(), self.figures("moved")[1]), ([], 9000))

    def test_a_child_that_is_given_another_name_is_traced(self):
        program = self.compile(CHURN + "int main(void) { churn(1, 9000); }")
        self.heapward("run", "--trace=trace", "--leaks=none", "sh", "-c",
                      'HEAPWARD_OPTIONS="$HEAPWARD_OPTIONS --trace=trace-own" "$0"; true', program,
                      status=0)
        self.assertEqual((self.traces(), self.figures("trace-own")),
                         (["trace", "trace-own"], (2, 9000, [])))

    def test_with_the_process_id_children_have_their_own(self):
        for _ in self.each_way("--trace=trace-%p-%%", self.compile(FAMILY)):
            names = self.traces()
            self.assertEqual(len(names), 5)
            used = [name for name in names if name + ".2" not in names]
            self.assertEqual(sorted(self.figures(name)[1] for name in used),
                             [1000, 2000, 3000, 9000])
            self.assertTrue(all("%" in name and "%%" not in name for name in names))

    def test_exec_starts_the_next_file_and_a_new_run_replaces_both(self):
        program = self.compile(CHURN + """int main(int count, char **arguments) {
            churn(1, 100 * count);
            execl("/absent", "absent", NULL);
            churn(2000, 1);
            if (count == 1) execl(arguments[0], arguments[0], "again", NULL);
        }""")
        for _ in range(2):
            self.heapward("run", "--trace=trace", program, status=0)
            self.assertEqual(self.traces(), ["trace", "trace.2"])
            self.assertEqual(self.figures()[:2], (4002, 100))
            self.assertIn("execute another program", self.figures()[2][0])
            self.assertEqual(self.figures("trace.2"), (4002, 200, []))

    def test_a_killed_program_leaves_all_its_events(self):
        program = self.compile(CHURN + "int main(void) { churn(5000, 7); raise(SIGKILL); }")
        result = self.preloaded(program, options="--trace=trace")
        self.assertEqual(result.returncode, -signal.SIGKILL)
        events, peak, warnings = self.figures()
        self.assertEqual((events, peak), (10000, 7))
        self.assertIn("killed", warnings[0])

    def test_after_a_failed_exec_the_trace_is_unfinished_again(self):
        program = self.compile(CHURN + """int main(int count, char **arguments) {
            churn(1, 7);
            execl(arguments[0], memset(calloc(1, 200001), 'x', 200000), NULL);
            rename("trace", "moved"), churn(atoi(arguments[1]), 7), raise(SIGKILL);
        }""")
        for later in (0, 5000):
            result = self.preloaded(program, str(later), options="--trace=trace")
            self.assertEqual(result.returncode, -signal.SIGKILL)
            events, _, (warning,) = self.figures("moved")
            self.assertEqual(events, 3 + 2 * later)
            self.assertIn("killed", warning)

    def test_a_child_forked_in_the_middle_of_an_event_finishes_it_harmlessly(self):
        program = self.compile("""#include <time.h>
            volatile int status, is_child, has_forked;
            void split(int number) {
                if (fork() == 0) is_child = 1;
                else wait((int *)&status);
                has_forked = 1;
            }
            int main(void) {
                timer_t timer;
                struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMIN};
                signal(SIGRTMIN, split), timer_create(CLOCK_MONOTONIC, &event, &timer);
                for (int i = 0; i < 60 && status == 0; i++) {
                    has_forked = 0;
                    timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 100000}, NULL);
                    while (!has_forked) free(malloc(8));
                    if (is_child) _exit(0);
                }
                return status != 0;
            }""")
        self.heapward("run", "--trace=trace", "--leaks=none", "--pages=off", program, status=0)
        self.assertEqual(self.figures()[2], [])

    def test_a_program_that_closes_descriptors_and_drops_privileges(self):
        program = self.compile(CHURN + """int main(void) {
            closefrom(0), chdir("/"), setuid(65534), churn(100000, 5);
        }""")
        self.heapward("run", "--trace=trace", program, status=0)
        self.assertEqual(self.figures(), (200000, 5, []))

    def test_a_file_that_cannot_grow_is_named_and_the_program_goes_on(self):
        program = self.compile(CHURN + "int main(void) { churn(100000, 5); return 7; }")
        result = self.heapward(
            "run", "--trace=trace", program, status=7,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000)))
        self.assertIn("trace stops early", result.stderr)
        events, _, warnings = self.figures()
        self.assertIn(events, range(10000, 200000))
        self.assertIn("could not grow", warnings[0])

    def test_a_trace_that_stops_at_a_new_stack_is_usable(self):
        program = self.compile(CHURN + """void branch(int depth, int bits) {
            if (depth == 0) churn(1, 8);
            else if (bits & 1) branch(depth - 1, bits / 2);
            else branch(depth - 1, bits / 2);
        }
        int main(void) { for (int i = 0; i < 1000; i++) branch(10, i); }""")
        for limit in (20000, 50000):
            result = self.heapward(
                "run", "--trace=trace", program, status=0,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
            self.assertIn("trace stops early", result.stderr)
            _, peak, (warning,) = self.figures()
            self.assertEqual(peak, 8)
            self.assertIn("could not grow", warning)

    def test_a_file_with_no_room_for_a_header_is_not_left_behind(self):
        result = self.preloaded(
            "/bin/true", options="--trace=trace",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)))
        self.assertEqual((result.returncode, self.traces()), (NOT_CHECKED, []))
        self.assertIn("File too large", result.stderr)

    def test_a_path_that_cannot_take_a_trace_stops_the_program_from_starting(self):
        os.mkfifo(self.folder / "pipe")
        (self.folder / "link").symlink_to("target")
        for path, cause in (("absent/file", "absent/file: No such file"), ("-", "standard output"),
                            ("pipe", "regular file"), ("link", "regular file"),
                            (".", "regular file"), ("x" * 5000, "too long")):
            for result in self.each_way(f"--trace={path}", "/bin/echo", "ran"):
                self.assertEqual((result.returncode, result.stdout), (NOT_CHECKED, ""))
                self.assertIn(cause, result.stderr)

    def test_a_trace_never_replaces_a_file_that_another_option_names(self):
        (self.folder / "mine").write_text("leak:main\n")
        for other in ("--suppressions=mine", "--json=./mine", "--baseline=mine", "--dump=mine"):
            result = self.heapward("run", "--trace=mine", other, "/bin/true", status=NOT_CHECKED)
            self.assertIn("another option both name mine", result.stderr)
        self.assertEqual((self.folder / "mine").read_text(), "leak:main\n")

    def test_a_trace_never_replaces_the_program(self):
        program = self.compile("int main(void) { return 0; }")
        result = self.heapward("run", "--trace=program", program, status=NOT_CHECKED)
        self.assertIn("the program itself", result.stderr)
        self.assertEqual(self.execute(program).returncode, 0)


if __name__ == "__main__":
    unittest.main()
