"""--halt=gdb and Heapward's commands, in real gdb."""
import functools
import re
import subprocess

from consumer import examples
from dump_support import DumpCase, is_packed
from support import FINDINGS, HEAPWARD, LIBRARY, TIME_LIMIT, require_exact_mode, require_program

SCRIPT = HEAPWARD.parents[1] / "share/heapward/heapward.py"

USERS = """struct user { char *name; int age; };
struct user *current, **table;
void lose(void) { *(char *)malloc(77) = 0; }
int age_of(struct user *user) {
    return user->age;
}
int main(void) {
    table = calloc(4, sizeof *table);
    struct user *user = calloc(1, sizeof *user);
    current = table[2] = user;
    lose();
    free(user);
    for (int turn = 0; turn < 3; turn++) age_of(current);
    free(user);
    puts("end");
}
"""
THREADS = """#include <pthread.h>
pthread_barrier_t barrier; char *late; volatile int done;
void *work(void *unused) {
    char *volatile own = malloc(33);
    pthread_barrier_wait(&barrier);
    while (!done) free(malloc(40)), usleep(100);
    free(own);
}
void ready(void) {}
int main(void) {
    pthread_t thread;
    pthread_barrier_init(&barrier, NULL, 2);
    pthread_create(&thread, NULL, work, NULL);
    pthread_barrier_wait(&barrier);
    char *text = malloc(5);
    ready();
    text[5] = 0;
    free(text);
    done = 1;
    pthread_join(thread, NULL);
    late = malloc(6);
    late[6] = 0;
}
"""
NOTHING_LOST = "lost: 0 bytes in 0 blocks definitely"


@functools.cache
def gdb_can_call_functions():
    """It needs ptrace, and on a processor with AMX a recent release."""
    return "= 21" in subprocess.run(
        ["gdb", "-nx", "-batch", "-readnever", "-ex", "set breakpoint pending on", "-ex",
         "break exit", "-ex", "run", "-ex", "print (int) abs(-21)", "/bin/true"],
        stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=TIME_LIMIT).stdout


class Debugging(DumpCase):
    def setUp(self):
        super().setUp()
        require_program("gdb")
        if not gdb_can_call_functions():
            self.skipTest("gdb cannot call a program's functions on this machine")
        self.environment["HOME"] = str(self.folder)
        # Reading glibc's debug symbols would take most of the time.
        (self.folder / ".gdbinit").write_text("set debug-file-directory\nset confirm off\n")

    def converse(self, command, *lines):
        """What is printed before the first line is typed, and after each."""
        result = self.execute(*command, input="".join(line + "\n" for line in lines),
                              stderr=subprocess.STDOUT)
        if "gdb could not be attached" in result.stdout:
            self.skipTest("this machine refuses ptrace")
        self.status = result.returncode
        return result.stdout.split("(gdb) ")[:len(lines) + 1]

    def halt(self, text, options, *lines):
        program = self.compile(text, "-pthread", name="users")
        return self.converse([HEAPWARD, "run", "--halt=gdb", *options, program], *lines)

    def check_users(self, *options):
        stop, age, described, pointers, holders, leaks, dumped, second, end = self.halt(
            USERS, options, "print user == current", "heapward describe", "heapward pointers user",
            "heapward pointers table", "heapward leaks", "heapward dump 'at 100%p'", "continue",
            "continue")
        self.assertRegex(stop, r"use after free: read .*at offset 8 in a freed block of 16 bytes\n"
                               r"  at age_of +users.c:5\n")
        self.assertRegex(stop, r" age_of \(user=\w+\) at users.c:5\n5\t    return user->age;\n$")
        self.assertEqual(age, "$1 = 1\n")
        self.assertRegex(described, r"(?s)is 8 bytes into a freed block of 16 bytes.*"
                                    r"freed by.*users.c:12.*allocated by.*users.c:9")
        self.assertIn("32 bytes from main (users.c:8), through offset 16\n", pointers)
        self.assertIn("the global current\n", pointers)
        self.assertRegex(holders, r"(?s)live block of 32 bytes.*the global table\n")
        self.assertRegex(leaks, r"(?s)^lost: 77 bytes in 1 block definitely.* lose +users.c:3\n")
        self.assertIn("wrote the heap dump", dumped)
        self.assertTrue(is_packed(self.folder / "at 100%p"))
        self.assertTrue(self.inspect("at 100%p", "leaks")["sites"])
        self.assertNotIn("use after free", second)
        self.assertRegex(second, r"(?s)double free.* main \(\) at users.c:14\n")
        self.assertRegex(end, r"(?s)end\n.*2 errors and 77 bytes lost")
        self.assertEqual(self.status, FINDINGS)
        return stop + "(gdb) heapward pointers user\n" + pointers

    def test_halt_as_the_manual_shows_it(self):
        def shape(text):
            return re.sub(r"0x\w+|#\d+|\d+ dangling", "N", text)

        session = shape(self.check_users())
        shown = examples("gdb.md", "Debugging in gdb", "")[0].partition("\n")[2]
        for line in shown.replace("...\n", "").splitlines():
            self.assertIn(shape(line), session)

    def test_halt_in_exact_mode(self):
        require_exact_mode()
        self.assertIn("read of 4 bytes", self.check_users("--exact"))

    def test_with_threads_in_a_free_and_in_the_final_check(self):
        _, leaks, described, last, late, end = self.halt(
            THREADS, [], "heapward leaks", "heapward describe", "continue", "heapward describe",
            "quit")
        self.assertTrue(leaks.startswith(NOTHING_LOST), leaks)
        self.assertNotIn("may not be", leaks)
        self.assertRegex(described, "(?s)0 bytes after a live block of 5 bytes.*rear guard zone")
        self.assertIn("noticed in the final check", last)
        self.assertRegex(late, "(?s)live block of 6 bytes.*the global late")
        self.assertIn("2 errors and no leaks", end)

    def test_a_crash_stops_too_and_a_program_that_was_left_runs_on(self):
        text = "int main() {\n char *p = malloc(1); free(p); free(p);\n *(volatile int *)8 = 1; }"
        _, crash, _ = self.halt(text, [], "continue", "continue")
        self.assertRegex(crash, r"(?s)stopped at a segmentation fault.* main \(\) at users.c:3\n")
        _, end = self.halt(USERS, [], "detach")
        self.assertRegex(end, r"(?s)end\n.*2 errors and 77 bytes lost")
        self.assertNotIn("(gdb)", end)

    def test_plain_gdb_as_the_manual_starts_it(self):
        self.compile(THREADS, "-pthread", name="users")
        [command] = examples("gdb.md", "Starting in gdb", "sh")
        command = command.replace("/path/to/share/heapward/heapward.py", f"'{SCRIPT}'")
        command = command.replace("/path/to/lib/libheapward.so", f'"{LIBRARY}"')
        answers = self.converse(
            ["sh", "-c", command], "heapward leaks", "break ready", "run",
            "set scheduler-locking on", "up", "heapward pointers text + 1", "heapward leaks",
            "heapward inspect top --match=work --limit=0", "print text != 0", "heapward describe",
            "heapward describe barrier", "heapward describe nobody", "heapward dump tmp",
            "heapward leak-check", "show scheduler-locking", "info signals SIGSEGV",
            "info breakpoints", "set scheduler-locking off", "continue", "continue", "continue")
        (_, early, _, _, _, _, pointers, leaks, top, selected, bare, structure, unknown, folder,
         misspelt, locking, signals, breakpoints, _, stop, _, end) = answers
        self.assertIn("the program is not running", early)
        self.assertRegex(pointers, "(?s)1 byte into a live block of 5 bytes.*thread 1's stack")
        self.assertTrue(leaks.startswith(NOTHING_LOST), leaks)
        self.assertRegex(top, "(?s)33 bytes in 1 block.*held by thread 2's")
        self.assertEqual(selected, "$1 = 1\n")
        self.assertIn("give a pointer or an address", bare)
        self.assertIn("try '&barrier'", structure)
        self.assertIn('No symbol "nobody"', unknown)
        self.assertIn("Is a directory", folder)
        self.assertIn("unknown command 'leak-check'", misspelt)
        self.assertIn('"on"', locking)
        self.assertRegex(signals, r"SIGSEGV\s+Yes\s+Yes\s+Yes")
        self.assertRegex(breakpoints, r"keep y .* in ready")
        self.assertRegex(stop, r"(?s)heapward: overrun.* main \(\) at users.c:18\n")
        self.assertIn("2 errors and no leaks", end)

    def test_gdb_loads_the_commands_with_the_library_in_each_run(self):
        link = self.folder / f"auto-load/{LIBRARY}-gdb.py"
        link.parent.mkdir(parents=True)
        link.symlink_to(SCRIPT)
        program = self.compile("int main() {\n char *p = malloc(1); free(p);\n free(p); }")
        answers = self.converse(
            ["gdb", "-q", "-iex", f"set auto-load scripts-directory {self.folder}/auto-load",
             "-iex", "set auto-load safe-path /", "-ex",
             f'set exec-wrapper env LD_PRELOAD="{LIBRARY}" HEAPWARD_OPTIONS=--halt=gdb', program],
            *["run", "heapward describe", "continue"] * 2)
        for stop, described in answers[1:3], answers[4:6]:
            self.assertEqual(stop.count(" main () at program.c:3"), 1, stop)
            self.assertIn("the start of a freed block of 1 byte", described)

    def test_without_the_commands_a_finding_stops_by_a_signal(self):
        _, stop, *_ = self.converse(
            ["gdb", "-q", "-ex", "handle SIGSEGV noprint", "-ex",
             f'set exec-wrapper env LD_PRELOAD="{LIBRARY}" HEAPWARD_OPTIONS=--halt=gdb',
             self.compile(USERS)], "run", "continue", "continue")
        self.assertRegex(stop, r"(?s)use after free.* age_of +program.c:5.*SIGTRAP")
