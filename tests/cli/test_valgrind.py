"""heapward-valgrind: its flags, statuses and files."""
import os
import re
import resource
import shutil
import signal
import xml.etree.ElementTree as ElementTree

from support import HEAPWARD, LIBRARY, NOT_CHECKED, Case, require_exact_mode

STAND_IN = HEAPWARD.with_name("heapward-valgrind")

LEAKS = """
void *volatile kept, *volatile middle;
__attribute__((noinline)) void lose(void) { *(void **)malloc(24) = malloc(2000); }
int main(void) { lose(); kept = malloc(5); middle = (char *)malloc(40) + 7; puts(""); return 3; }
"""
TWICE = "int main(void) { char *block = malloc(8); free(block); free(block); }"
FORKS = """
int main(void) {
    if (fork() == 0) { char *block = malloc(8); free(block); free(block); exit(0); }
    wait(NULL);
}
"""


class StandInCase(Case):
    def setUp(self):
        super().setUp()
        self.environment.pop("VALGRIND_OPTS", None)
        self.environment["HOME"] = str(self.folder / "home")

    def stand_in(self, *arguments, status=0, **settings):
        result = self.execute(STAND_IN, *arguments, **settings)
        self.assertEqual(result.returncode, status, result.stderr)
        return result


class Verdicts(StandInCase):
    def test_leaks_are_errors_only_with_a_full_check(self):
        program = self.compile(LEAKS)
        log = self.stand_in("--error-exitcode=9", program, status=3).stderr
        self.assertIn("definitely lost: 24 bytes in 1 blocks", log)
        self.assertIn("still reachable: 5 bytes in 1 blocks", log)
        self.assertIn("ERROR SUMMARY: 0 errors from 0 contexts", log)
        self.assertNotIn("loss record", log)
        log = self.stand_in("--error-exitcode=9", "--leak-check=full", program, status=9).stderr
        self.assertEqual(re.findall(r"are (.*) in loss", log), ["possibly lost", "definitely lost"])
        self.assertIn("ERROR SUMMARY: 2 errors from 2 contexts", log)
        self.assertNotIn("SUMMARY:\n", self.stand_in("--leak-check=no", program, status=3).stderr)

    def test_showing_a_leak_and_counting_it_are_separate(self):
        common = ["-q", "--leak-check=yes", "--error-exitcode=9", self.compile(LEAKS)]
        self.assertEqual(self.stand_in("--show-leak-kinds=none", *common, status=9).stderr, "")
        log = self.stand_in("--errors-for-leak-kinds=none", "--show-reachable=yes", *common,
                            status=3).stderr
        self.assertEqual(log.count("loss record"), 4)

    def test_the_main_stack_can_be_made_larger(self):
        size = 40 << 20
        if 0 <= resource.getrlimit(resource.RLIMIT_STACK)[1] < 2 * size:
            self.skipTest("the hard limit on the stack is too low")
        program = self.compile(f"int main(void) {{ volatile char a[{size}]; return a[0] = 3; }}")
        log = self.stand_in("-q", f"--main-stacksize={2 * size}", program, status=3).stderr
        self.assertEqual(log, "")

    def test_an_overlap_has_the_count_that_the_call_was_given(self):
        program = self.compile("""int main(void) {
            char text[40] = "overlapping", *volatile start = text;
            volatile size_t count = 9;
            strncpy(start, start + 2, count); }""")
        self.assertRegex(self.stand_in("-q", program).stderr,
                         r"overlap in strncpy\(0x\w+, 0x\w+, 9\)")

    def test_an_error_leaves_the_status_alone_by_default(self):
        self.assertIn("Invalid free()", self.stand_in("-q", self.compile(TWICE)).stderr)

    def test_the_libraries_own_blocks_are_no_leaks(self):
        program = self.compile("""#include <iostream>
            #include <thread>
            int main() { time_t now = 0; localtime(&now); setlocale(LC_ALL, "C.UTF-8");
                         std::thread([] { std::cout << 1; }).join(); }""",
                               compiler="c++", suffix=".cpp")
        strict = ["--leak-check=full", "--errors-for-leak-kinds=all", "--error-exitcode=9", program]
        self.assertIn("All heap blocks were freed", self.stand_in(*strict).stderr)
        self.stand_in("--run-libc-freeres=no", *strict, status=9)

    def test_an_unchecked_program_is_never_clean(self):
        program = self.compile("int main(void) { return 0; }", "-static")
        log = self.stand_in(program, status=NOT_CHECKED).stderr
        self.assertRegex(log, "was not checked: .*static")
        self.assertNotIn("SUMMARY", log)
        self.stand_in("-q", "--xml=yes", "--xml-file=out.xml", program, status=NOT_CHECKED)
        self.assertIn("not checked", ElementTree.parse(self.folder / "out.xml").findtext("*/what"))
        self.assertIn("not found", self.stand_in("no-such-program", status=127).stderr)

    def test_it_dies_of_the_programs_signal(self):
        program = self.compile("int main(void) { *(volatile int *)8 = 1; }")
        log = self.stand_in("-q", program, status=-signal.SIGSEGV).stderr
        self.assertRegex(log, r"action of signal 11 \(SIGSEGV\)\n.* main \(program.c:1\)")

    def test_a_crash_after_a_refusal_is_no_invalid_access(self):
        program = self.compile("int main(void) { char *text = malloc(8); *text = 0; free(text); }")
        [crash] = self.judged("sweep", "--depth=12", program).json["findings"]
        settings = {"environment": {"HEAPWARD_OPTIONS": f"--fail={crash['site']}"},
                    "status": -signal.SIGSEGV}
        log = self.stand_in(program, **settings).stderr
        self.assertNotIn("Invalid", log)
        self.assertRegex(log, r"SIGSEGV.* after a refused allocation\n.* main ")
        self.assertRegex(log, r"refused at\n.* malloc ")
        self.assertRegex(log, r"default action of signal 11 .*\n.* main ")
        self.assertIn("ERROR SUMMARY: 1 errors", log)
        self.stand_in("--xml=yes", "--xml-file=xml", program, **settings)
        document = ElementTree.parse(self.folder / "xml")
        self.assertEqual(document.findtext("error/kind"), "ClientCheck")
        self.assertEqual(document.findtext("fatal_signal/stack/frame/fn"), "main")

    def test_generated_rules_suppress(self):
        common = ["--leak-check=full", "--error-exitcode=9", self.compile(LEAKS)]
        log = self.stand_in("--gen-suppressions=all", *common, status=9).stderr
        (self.folder / "rules").write_text(re.sub(r"(?m)^==.*\n", "", log))
        log = self.stand_in("-s", "--suppressions=rules", *common, status=3).stderr
        self.assertIn("suppressed: 2,064 bytes in 3 blocks", log)
        self.assertEqual(log.count("used_suppression:"), 2)

    def test_records_serve_heapward_report(self):
        self.stand_in(self.compile(TWICE), environment={"HEAPWARD_OPTIONS": "--record=records"})
        self.assertIn("double free", self.heapward("report", "records", status=23).stderr)


class AsTheyHappen(StandInCase):
    def test_errors_are_in_order_with_the_programs_output(self):
        program = self.compile("""int main(void) {
            char *block = malloc(8);
            free(block);
            for (int round = 0; round < 2; round++) {
                fputs("one\\n", stderr); free(block);
                fputs("two\\n", stderr); free(block + 1);
            } }""")
        for options in "", "--exact=off":
            log = self.stand_in(program, environment={"HEAPWARD_OPTIONS": options}).stderr
            self.assertEqual(re.findall(r"Command|one|two|Invalid|\d errors from \d", log),
                             ["Command", "one", "Invalid", "two", "Invalid", "one", "two",
                              "4 errors from 2"])

    def test_a_run_that_is_killed_has_shown_them(self):
        program = self.compile("""int main(void) {
            char *block = malloc(8); free(block); free(block);
            kill(getppid(), SIGKILL); pause(); }""")
        self.environment["TMPDIR"] = str(self.folder / ("long" * 40))
        (self.folder / ("long" * 40)).mkdir()
        for flags in ["--log-file=out"], ["--xml=yes", "--xml-file=out"]:
            self.stand_in(*flags, program, status=-signal.SIGKILL)
            self.assertEqual((self.folder / "out").read_text().count("Invalid free()"), 1)

    def test_threads_and_forks_are_each_shown_once(self):
        program = self.compile("""#include <pthread.h>
            #define BAD free((char *)malloc(8) + 1);
            void *work(void *unused) { BAD BAD BAD return 0; }
            int main(void) {
                pthread_t threads[4];
                fork();
                for (int index = 0; index < 4; index++) pthread_create(&threads[index], 0, work, 0);
                for (int index = 0; index < 4; index++) pthread_join(threads[index], 0);
                wait(NULL);
            }""".replace("BAD BAD BAD", "BAD\nBAD\nBAD"))
        log = self.stand_in(program).stderr
        self.assertEqual(log.count("Invalid free()"), 6)
        self.assertEqual(log.count("12 errors from 3 contexts"), 2)

    def test_one_place_is_one_context_whatever_the_block(self):
        program = self.compile("""void bad(char *block) { free(block + 1); }
            int main(void) { char *blocks[] = {malloc(8),
                                               malloc(8)};
                             for (int index = 0; index < 2; index++) bad(blocks[index]); }""")
        self.assertIn("2 errors from 1 contexts", self.stand_in(program).stderr)
        self.stand_in("--xml=yes", "--xml-file=xml", program)
        counts = ElementTree.parse(self.folder / "xml").iterfind("errorcounts/pair/count")
        self.assertEqual([count.text for count in counts], ["2"])


class ExactMode(StandInCase):
    def setUp(self):
        require_exact_mode()
        super().setUp()
        self.program = self.compile("""int main(void) {
            char *block = calloc(1, 12);
            volatile long word = *(long *)(block + 8);
            volatile char byte = block[12];
            free(block); }""")

    def reads(self, *flags, options=""):
        log = self.stand_in(*flags, self.program, environment={"HEAPWARD_OPTIONS": options}).stderr
        self.assertNotIn("Warning", log)
        return re.findall(r"Invalid read of size (\d)", log)

    def test_it_is_on_unless_it_is_turned_off(self):
        self.assertEqual(self.reads(), ["1"])
        self.assertEqual(self.reads(options="--exact=off"), [])

    def test_partial_loads_are_errors_on_request(self):
        self.assertEqual(self.reads("--partial-loads-ok=no"), ["8", "1"])

    def test_a_partial_load_of_two_bytes_is_always_an_error(self):
        self.program = self.compile("""int main(void) {
            char *block = calloc(1, 5);
            volatile int word = *(int *)(block + 4);
            volatile short half = *(short *)(block + 4);
            free(block); }""")
        self.assertEqual(self.reads(), ["2"])

    def test_a_read_and_a_write_on_one_line_are_two_contexts(self):
        program = self.compile("int main(void) { char *p = calloc(1, 4); p[4] = p[5]; free(p); }")
        self.assertRegex(self.stand_in(program).stderr,
                         "(?s)Invalid read.*Invalid write.*2 errors from 2 contexts")

    def test_without_it_there_is_a_warning_and_the_default_checks_go_on(self):
        program = self.compile("int main(void) { return ((volatile char *)malloc(16))[16] & 0; }")
        for original in STAND_IN, LIBRARY:
            (self.folder / original.parent.name).mkdir()
            shutil.copy(original, self.folder / original.parent.name)
        command = [self.folder / "bin" / STAND_IN.name, "-q", program]
        result = self.execute(*command)
        self.assertEqual(result.returncode, 0)
        self.assertRegex(result.stderr, "(?s)Invalid read.*Warning: .*--exact is not available")
        result = self.execute(*command, environment={"HEAPWARD_OPTIONS": "--exact"})
        self.assertEqual(result.returncode, NOT_CHECKED)


class NegativeSizes(StandInCase):
    def test_they_are_findings_of_run_only_on_request(self):
        program = self.compile("int main(void) { return malloc(-7) || calloc(-1, 2); }")
        self.heapward("run", program, status=0)
        [finding] = self.judged("run", "--negative-sizes", program, status=23).json["findings"]
        self.assertEqual((finding["kind"], finding["message"]),
                         ("negative-size", "malloc was given -7 for a size"))

    def test_a_failing_new_is_one_error(self):
        program = self.compile("""#include <new>
            volatile size_t size = -7;
            int main() { return operator new[](size, std::nothrow) != nullptr; }""",
                               compiler="c++", suffix=".cpp")
        self.assertEqual(re.findall(r"function (\w+) has a fishy", self.stand_in(program).stderr),
                         ["__builtin_vec_new"])


class Descriptors(StandInCase):
    def listed(self, program, **settings):
        log = self.stand_in("-q", "--track-fds=yes", program, **settings).stderr
        return re.findall(r"Open .* (\d+):.*\n(?:.*\n)*?.* (<.*>|\w+ \(program)", log)

    def test_each_thread_gets_its_own_stack(self):
        require_exact_mode()
        program = self.compile("""#include <pthread.h>
            void *closes(void *unused) { for (int n = 0; n < 999; n++) close(dup(0)); return 0; }
            int main(void) {
                pthread_t thread;
                pthread_create(&thread, 0, closes, 0);
                for (int n = 0; n < 99; n++) open("/", O_RDONLY);
                pthread_join(thread, 0);
            }""")
        self.assertEqual([where for _, where in self.listed(program)], ["main (program"] * 99)

    def test_a_call_that_waits_can_be_interrupted(self):
        require_exact_mode()
        os.mkfifo(self.folder / "fifo")
        program = self.compile("""void wake(int number) {}
            int main(void) {
                sigaction(SIGALRM, &(struct sigaction){.sa_handler = wake}, 0);
                ualarm(10000, 10000);
                open("fifo", O_RDONLY);
                ualarm(0, 0);
                open("fifo", O_RDWR);
            }""")
        self.assertEqual(self.listed(program), [("3", "main (program")])

    def test_without_exact_they_have_no_stack(self):
        program = self.compile('int main(void) { open("/", O_RDONLY); }')
        self.assertEqual(self.listed(program, environment={"HEAPWARD_OPTIONS": "--exact=off"}),
                         [("3", "<not seen being opened>")])
        self.assertEqual(self.stand_in("-q", "--track-fds=yes", "true").stderr, "")


class Children(StandInCase):
    def test_exec_is_followed_on_request(self):
        command = ["-q", "--error-exitcode=9", "sh", "-c", f"{self.compile(TWICE)}; true"]
        self.assertNotIn("==", self.stand_in(*command).stderr)
        self.stand_in("--trace-children=yes", *command, status=9)
        skipping = self.stand_in("--trace-children=yes", "--trace-children-skip=*/x,*/prog*",
                                 *command)
        self.assertNotIn("==", skipping.stderr)

    def test_a_program_that_is_not_followed_has_glibcs_heap(self):
        program = self.compile("""#include <malloc.h>
            int main(int count, char **words) {
                printf("%s ", malloc_usable_size(malloc(1)) == 1 ? "checked" : "native");
                fflush(stdout);
                if (count > 1) execv(words[0], (words[count - 1] = 0, words));
            }""")
        follow = "--trace-children=yes"
        for flags, heaps in [([], "checked native native "),
                             ([follow], "checked checked checked "),
                             ([follow, "--trace-children-skip=*"], "checked native native "),
                             ([follow, "--trace-children-skip-by-arg=on?"],
                              "checked native native "),
                             ([follow, "--trace-children-skip-by-arg=two"],
                              "checked checked checked ")]:
            with self.subTest(flags):
                self.assertEqual(self.stand_in(*flags, program, "one", "two").stdout, heaps)

    def test_a_child_keeps_the_users_preload(self):
        result = self.stand_in("-q", "sh", "-c", "printenv LD_PRELOAD; true",
                               environment={"LD_PRELOAD": "libm.so.6"})
        self.assertEqual(result.stdout, "libm.so.6\n")

    def test_a_program_that_replaces_itself_gets_no_verdict(self):
        log = self.stand_in("sh", "-c", f"exec {self.compile(LEAKS)}", status=3).stderr
        self.assertIn("what it became was not checked", log)
        self.assertNotIn("ERROR SUMMARY", log)

    def test_each_fork_has_its_own_log(self):
        program = self.compile(FORKS)
        self.stand_in("--log-file=%q{NAME}.%p.%%", program, environment={"NAME": "a%p"})
        errors = []
        for log in self.folder.glob("a%p.*.%"):
            self.assertEqual(set(re.findall(r"(?m)^==(\d+)== ", log.read_text())),
                             {log.name.split(".")[1]})
            errors += re.findall(r"SUMMARY: (\d+) errors", log.read_text())
        self.assertCountEqual(errors, ["0", "1"])
        self.assertEqual(self.stand_in("-q", "--child-silent-after-fork=yes", program).stderr, "")

    def test_one_document_takes_the_errors_of_all_processes(self):
        result = self.stand_in("--xml=yes", "--xml-fd=1", self.compile(FORKS), "<&\x01\udcff>")
        document = ElementTree.fromstring(result.stdout)
        self.assertEqual([kind.text for kind in document.iter("kind")], ["InvalidFree"])
        self.assertEqual(document.findtext("args/argv/arg"), r"<&\x01\xff>")
        self.assertEqual(result.stderr, "")


class Flags(StandInCase):
    def test_the_version_is_valgrinds(self):
        self.assertRegex(self.stand_in("--version").stdout, r"\Avalgrind-3\.\d+\.\d+\n\Z")
        self.assertIn("-heapward-", self.stand_in("-v", "--version").stdout)

    def test_one_warning_names_what_is_not_honoured(self):
        result = self.stand_in("-q", "--time-stamp=yes", "--vgdb-error=0", "--vgdb-error=1",
                               "--vgdb=no", "--error-limit=no", "--helgrind:history-level=none",
                               "--memcheck:leak-check=full", "--vex-iropt-level=0",
                               "--show-error-list=all", "--show-error-list=no", "--", "true")
        self.assertRegex(result.stderr, r"\A[^\n]*warning[^\n]*: --time-stamp, --vgdb-error\n\Z")

    def test_bad_flags_are_named_before_the_program_starts(self):
        for flag, cause in [("--tool=helgrind", "memcheck only"), ("--leak-chek=full", "check?"),
                            ("--leak-check=maybe", "summary"), ("--num-callers=0", "1 to 500"),
                            ("--num-callers", "needs a value"), ("--xml=yes", "--xml-file"),
                            ("--log-file=%q{UNSET}", "not set"), ("--log-file=a%", "follow"),
                            ("--log-file=none/log", "cannot write"), ("--log-fd=77", "77"),
                            ("--show-leak-kinds=lost", "definite"), ("-x", "unknown"),
                            ("--suppressions=none.supp", "none.supp")]:
            with self.subTest(flag):
                result = self.stand_in(flag, "echo", "started", status=NOT_CHECKED)
                self.assertIn(cause, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_later_sources_win(self):
        program = self.compile(TWICE)
        (self.folder / "home").mkdir()
        (self.folder / "home/.valgrindrc").write_text("# mine\n--error-exitcode=1 -q\n")
        self.stand_in(program, status=1)
        self.environment["VALGRIND_OPTS"] = "--error-exitcode=2"
        self.stand_in(program, status=2)
        local = self.folder / ".valgrindrc"
        local.write_text("--error-exitcode=3\r\n", encoding="utf-16")
        self.stand_in(program, status=3)
        self.stand_in("--error-exitcode=4", program, status=4)
        self.stand_in("--command-line-only=yes", program)
        local.chmod(0o666)
        self.assertIn("was not read", self.stand_in(program, status=2).stderr)

    def test_the_shape_of_the_log(self):
        result = self.stand_in("-q", "--log-fd=1", "--num-callers=2", "--error-markers=IN,OUT",
                               f"--fullpath-after={self.folder.parent}/", self.compile(
                                   "void bad(void) { free(bad); }\nint main(void) { bad(); }"))
        lines = re.sub(r"==\d+== |\b0x[0-9A-Fa-f]+\b", "", result.stdout).splitlines()
        self.assertEqual(lines, ["IN", "Invalid free() / delete / delete[] / realloc()",
                                 "   at : free (in libheapward.so)",
                                 f"   by : bad ({self.folder.name}/program.c:1)",
                                 ' Address  is inside data symbol "bad"', "", "OUT"])
