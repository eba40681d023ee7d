"""--suppressions and --gen-suppressions, on real programs and beside real Valgrind."""
import re
from pathlib import Path

from support import (FINDINGS, NOT_CHECKED, ROOT, Case, require_exact_mode, require_package,
                     require_program)

SAMPLE = ROOT / "tests/samples/record-1.hwrecord"  # a use after free, and a leak
DEFAULT_RULES = Path("/usr/libexec/valgrind/default.supp")

LISTS = """void *volatile sink;
void *node(void) { return calloc(1, 16); }
void *first(void) { void **head = malloc(100); *head = node(); return head; }
void *second(void) { void **head = malloc(200); *head = node(); return head; }
int main(void) { sink = first(); sink = second(); sink = 0; }
"""

BUGS = """#include <fcntl.h>
#include <pthread.h>
void *volatile sink;
static inline __attribute__((always_inline)) void *inlined(int size) { return malloc(size); }
static __attribute__((noinline)) void cloned(int size, int more) { sink = inlined(size + more); }
void *thread(void *unused) { sink = calloc(1, 5); sink = 0; return 0; }
int main(int count, char **arguments) {
    pthread_t id;
    pthread_create(&id, 0, thread, 0);
    pthread_join(id, 0);
    cloned(10, count);
    sink = strdup("text");
    asprintf((char **)&sink, "%d", count);
    posix_memalign((void **)&sink, 64, 8);
    sink = aligned_alloc(64, 64);
    sink = 0;
    char *volatile block = malloc(16);
    write(open("/dev/null", O_WRONLY), block, 16);
    strcpy(block, "abcd");
    strcpy(block, block + 1);
    free(block);
    sink = (void *)strlen(block);
    free(block);
    free(block = malloc(16));
    sink = (void *)(long)*(volatile int *)block;
    sink = 0;
}
"""

CXX_BUGS = """#include <string>
#include <vector>
void *volatile sink;
namespace shop {
struct Cart { std::vector<int> items; Cart(int size) : items(size) {} };
template <class T> __attribute__((noinline)) void fill(T size) { sink = new Cart(size); sink = 0; }
}
int main(int count, char **) {
    shop::fill(count);
    sink = new std::string(40, 'x');
    [](int size) __attribute__((noinline)) { sink = new char[size]; }(count);
    int *volatile array = new int[3];
    operator delete(array); // with a size, newer Valgrinds would report a second error
    sink = 0;
}
"""


def braced(kind, *lines):
    return "{\n  name\n  " + "\n  ".join([kind, *lines]) + "\n}\n"


class Suppressing(Case):
    def rules(self, content):
        path = self.folder / "rules.supp"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return "--suppressions=rules.supp"

    def left(self, content, source=SAMPLE, *options):
        result = self.judged("report", self.rules(content), *options, source)
        return [finding["kind"] for finding in result.json["findings"]]

    def recorded(self, program, *options):
        self.heapward("run", "--record=records", *options, program, status=FINDINGS)
        return self.folder / "records"


class Matching(Suppressing):
    def test_rules_for_a_leak(self):
        records = self.recorded(self.compile(
            "void *volatile sink;\nvoid inner(void) { sink = malloc(9); }\n"
            "void outer(void) { inner(); }\nint main(void) { outer(); sink = 0; }"))
        for frames, matches in [
                ("fun:malloc|fun:inner", True), ("fun:inner", False), ("...|fun:outer", True),
                ("fun:malloc|fun:outer", False), ("fun:calloc|...|fun:main", False),
                ("fun:m*c|fun:inn?r|...|fun:outer", True), ("fun:malloc|fun:inn?", False),
                ("obj:*/vgpreload_memcheck*|obj:*/program", True), ("...|obj:*/libz*", False),
                ("fun:*|src:program.c:2|src:prog*", True), ("fun:*|src:program.c:3", False),
                ("fun:malloc|fun:inner.constprop.0", True), ("...|fun:absent", False),
                ("...|fun:main|fun:(below main)", True), ("...|fun:outer|fun:(below main)", False),
                ("...|fun:main|fun:caller", False),
                ("match-leak-kinds: possible, definite|fun:malloc", True),
                ("match-leak-kinds: reachable|fun:malloc", False)]:
            with self.subTest(frames):
                self.assertEqual(self.left(braced("Memcheck:Leak", *frames.split("|")), records),
                                 [] if matches else ["leak"])
        for line, matches in [
                ("leak:nne", True), ("leak:^inner$", True), ("leak:^nner", False),
                ("leak:inne$", False), ("leak:o*r", True), ("leak:inn?r", False),
                ("leak:program.c", True), ("leak:/program$", True), ("leak:libc.so", False),
                ("overrun:inner", False), ("race:inner", False)]:
            with self.subTest(line):
                self.assertEqual(self.left(line, records), [] if matches else ["leak"])

    def test_kinds(self):
        for kind, left in [("Memcheck:Leak", ["use-after-free"]), ("Memcheck:Addr4", ["leak"]),
                           ("drd,Memcheck:Addr1", ["leak"]), ("Heapward:use-after-free", ["leak"]),
                           *[(other, ["use-after-free", "leak"]) for other in (
                               "Memcheck:Free", "Memcheck:Cond", "Memcheck:Value8", "Helgrind:Race",
                               "Memcheck:Overlap", "Memcheck:Param\nwrite(buf)")]]:
            with self.subTest(kind):
                self.assertEqual(self.left(braced(kind, "...", "fun:main")), left)
        self.assertEqual(self.left("use-after-free:drop_user"), ["leak"])

    def test_a_rule_for_read_covers_only_the_calls_that_read_data(self):
        rule = braced("Memcheck:Param\nread(buf)", "...", "fun:main")
        for call, left in [("pread(0, block, 8, 0)", []), ('readlink("/", block, 8)', ["overrun"])]:
            program = self.compile(f"int main(void) {{ char *block = malloc(4); {call}; }}")
            result = self.judged("run", "--leaks=none", self.rules(rule), program)
            self.assertEqual([finding["kind"] for finding in result.json["findings"]], left)

    def test_rule_deeper_than_the_stack(self):
        records = self.recorded(self.compile(LISTS), "--depth=2", "--leaks=definite")
        for frames, count in [(["fun:first", "fun:main"], 1), (["...", "fun:absent"], 2)]:
            rule = braced("Memcheck:Leak", "fun:malloc", *frames)
            self.assertEqual(len(self.left(rule, records, "--leaks=definite")), count)

    def test_lost_block_covers_what_it_holds(self):
        records = self.recorded(self.compile(LISTS))
        rule = self.rules(braced("Memcheck:Leak", "fun:malloc", "fun:first") + "leak:absent")
        for classes in ("definite,indirect", "definite", "indirect"):
            result = self.judged("report", rule, f"--leaks={classes}", records, status=FINDINGS)
            self.assertEqual(result.json["leaks"]["indirect"], {"blocks": 1, "bytes": 16})
        result = self.judged("report", rule, records)
        self.assertEqual([each["bytes"] for each in result.json["findings"]], [200, 16])
        self.assertEqual(result.json["leaks"]["definite"], {"blocks": 1, "bytes": 200})
        self.assertEqual([(each["line"], each["findings"], each["bytes"])
                          for each in result.json["suppressions"]], [(2, 2, 116), (7, 0, 0)])
        self.assertIn("suppressed 116 bytes in 2 blocks by name (rules.supp:2)", result.stderr)
        self.assertIn("unused suppression: leak:absent (rules.supp:7)", result.stderr)

    def test_unused_rules_of_the_system_are_not_listed(self):
        require_package("valgrind", DEFAULT_RULES.exists())
        result = self.judged("report", f"--suppressions={DEFAULT_RULES}", SAMPLE)
        self.assertNotIn("unused suppression", result.stderr)
        self.assertIn(0, [rule["findings"] for rule in result.json["suppressions"]])

    def test_holder_forgets_what_is_suppressed(self):
        result = self.judged("run", self.rules("leak:node"), self.compile(LISTS))
        self.assertEqual([each["held"]["bytes"] for each in result.json["findings"]], [0, 0])

    def test_late_finding_goes_by_its_block(self):
        records = self.recorded(self.compile(
            "char *make(void) { return malloc(9); }\n"
            "int main(void) { char *block = make(); block[9] = 0; free(block); }"), "--pages=off")
        generated = self.heapward("report", "--write-suppressions=-", records).stdout
        self.assertIn("Heapward:overrun\n   fun:malloc\n   fun:make\n", generated)
        for rule in (generated, "overrun:make", braced("Memcheck:Addr1", "fun:main")):
            self.assertEqual(self.left(rule, records), [])
        self.assertEqual(self.left(braced("Memcheck:Addr1", "fun:other"), records), ["overrun"])

    def test_bare_preload(self):
        program = self.compile(LISTS)
        for rule, status in [("leak:main", 0), ("leak:first", FINDINGS), ("leek:x", NOT_CHECKED)]:
            result = self.preloaded(program, options=self.rules(rule))
            self.assertEqual(result.returncode, status, result.stderr)


class BothTools(Suppressing):
    def exchange_rules(self, program):
        printed = self.heapward("run", "--gen-suppressions", "--write-suppressions=ours", program,
                                status=FINDINGS).stderr
        ours = "--suppressions=ours"
        for rules in (ours, self.rules("".join(re.findall(r"(?ms)^\{\n.*?^\}\n", printed)))):
            self.assertNotIn("unused suppression: use-after-free",
                             self.heapward("run", rules, program, status=0).stderr)
        require_program("valgrind")
        valgrind = ["valgrind", "-q", "--leak-check=full", "--error-exitcode=9",
                    "--show-leak-kinds=definite,indirect", "--gen-suppressions=all"]
        theirs = self.execute(*valgrind, program).stderr
        result = self.execute(*valgrind, ours, program)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.heapward("run", self.rules(re.sub(r"(?m)^==.*\n", "", theirs)), program, status=0)

    def test_c(self):
        self.exchange_rules(self.compile(BUGS, "-O2", "-pthread"))

    def test_cxx(self):
        self.exchange_rules(self.compile(CXX_BUGS, "-O2", compiler="g++", suffix=".cpp"))

    def test_a_generated_rule_outlives_new_lambdas_above(self):
        source = """template <class Job> __attribute__((noinline)) void call(Job job) { job(1); }
        void *volatile sink;
        int main() { %s call([](int size) { sink = malloc(size); sink = 0; }); }"""
        for compiler in ("c++", "clang++"):
            program = self.compile(source % "", compiler=compiler, suffix=".cpp")
            self.heapward("run", "--write-suppressions=ours", program, status=FINDINGS)
            self.compile(source % ("[](int) {}(0);" * 12), compiler=compiler, suffix=".cpp")
            self.heapward("run", "--suppressions=ours", program, status=0)

    def test_among_many_rules_the_first_that_matches_gets_the_credit(self):
        idle = "".join(f"leak:main{index}\n" + braced("Memcheck:Leak", "...", f"fun:f{index}")
                       for index in range(300))
        matching = [braced("Memcheck:Leak", "fun:only_in_glibc", "fun:__libc_malloc"),
                    "leak:^m*n$\n", "leak:main\n", braced("Memcheck:Leak", "...", "fun:main")]
        for first in range(len(matching)):
            rules = self.rules(idle + "".join(matching[first:]))
            uses = self.judged("report", rules, SAMPLE).json["suppressions"]
            self.assertEqual([index for index, use in enumerate(uses) if use["findings"]], [600])

    def test_valgrinds_own_file(self):
        require_package("valgrind", DEFAULT_RULES.exists())
        self.assertEqual(self.left(DEFAULT_RULES.read_bytes()), ["use-after-free", "leak"])


class Files(Suppressing):
    def test_encodings(self):
        text = "# café\n" + braced("Memcheck:Leak", "...", "fun:main") + "use-after-free:main\n"
        variants = [text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.rstrip(),
                    text.replace("  ", "\t").replace("\n", " \t\n"), text.replace("  ", "\xa0" * 2)]
        variants += [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be",
                                                    "utf-32", "latin-1")]
        for variant in variants:
            with self.subTest(variant):
                self.assertEqual(self.left(variant), [])

    def test_malformed_file_stops_the_run(self):
        for content, message in [
                ("\r\nleek:x", ":2: 'leek' is not a kind of finding; did you mean 'leak'?"),
                ("leak:", ":1: 'leak:' needs a pattern"),
                ("}", ":1: expected { or a rule"),
                ("{\n}", ":2: expected the rule's name"),
                ("{\nMemcheck:Leak\nfun:x\n}", ":3: expected the rule's name, then"),
                ("{\nname\nMemcheck:Leak\nfun:x\n", ":4: the rule of line 2 has no closing }"),
                (braced("Memcheck:Lek", "fun:x"), ":3: 'Lek' is not one of Memcheck's kinds"),
                (braced("Memcheck:Leak", "func:x"), ":4: expected fun:NAME"),
                (braced("Memcheck:Leak", "..."), ":5: the rule needs a fun:"),
                (braced("Memcheck:Param", "fun:x"), ":4: Param needs a line"),
                (braced("Memcheck:Leak", "match-leak-kinds: lost"), ":4: 'lost' is not a class"),
                (braced("Memcheck:Leak", *["fun:x"] * 501), ":504: a rule may have up to 500"),
                ("leak:x\nleak:\0", ":2: this is not a text file"),
                ("leak:" + "x" * 70000, ":1: the line is over the limit of 64 KiB")]:
            with self.subTest(message):
                result = self.heapward("run", self.rules(content), "echo", status=NOT_CHECKED)
                self.assertIn("rules.supp" + message, result.stderr)
                self.assertEqual(result.stdout, "")

    def test_unreadable_and_huge_files(self):
        with open(self.folder / "huge", "wb") as huge:
            huge.truncate(1 << 30)
        for name, message in [("absent", "No such file"), (".", "Is a directory"),
                              ("huge", "over the limit of 64 MiB")]:
            self.assertIn(message, self.heapward("report", f"--suppressions={name}", SAMPLE,
                                                 status=NOT_CHECKED).stderr)

    def test_pipe(self):
        self.heapward("report", "--suppressions=/dev/stdin", SAMPLE, status=0,
                      input="leak:main\nuse-after-free:main")

    def test_output_never_replaces_the_rules(self):
        self.heapward("report", self.rules("leak:main"), "--write-suppressions=./rules.supp",
                      SAMPLE, status=NOT_CHECKED)
        self.assertEqual((self.folder / "rules.supp").read_text(), "leak:main")


class UninitializedValues(Case):
    def setUp(self):
        require_exact_mode()
        super().setUp()

    def lines_left(self, program, *rules):
        (self.folder / "rules").write_text("".join(braced(*rule.split("|")) for rule in rules))
        result = self.judged("run", "--exact", "--leaks=none", "--suppressions=rules", program)
        return [next(frame["line"] for frame in finding["stack"] if "line" in frame
                     and frame["file"].endswith("program.c"))
                for finding in result.json["findings"]]

    def test_each_kind_of_rule_hides_its_own_use(self):
        program = self.compile("""char table[256]; int *fresh(void) { return malloc(4); }
            int main(void) {
                if (*fresh()) table[0] = 1;
                volatile char byte = table[*fresh() & 255];
                lseek(0, *fresh(), SEEK_CUR);
                write(open("/dev/null", O_WRONLY), fresh(), 4);
            }""")
        for kind, left in [("Cond", [4, 5, 6]), ("Value8", [3, 5, 6]),
                           ("Param\nlseek(offset)", [3, 4, 6]), ("Param\nwrite(buf)", [3, 4, 5]),
                           ("Param\nlseek(whence)", [3, 4, 5, 6]), ("Addr4", [3, 4, 5, 6])]:
            with self.subTest(kind):
                self.assertEqual(self.lines_left(program, f"Memcheck:{kind}|...|fun:main"), left)

    def test_a_rule_for_a_flush_covers_what_the_stream_was_given(self):
        program = self.compile("""void put(FILE *file) { fwrite(malloc(4), 1, 4, file); }
            void save(void) { FILE *file = fopen("/dev/null", "w"); put(file); fclose(file); }
            int main(void) { save(); }""")
        flush = "Memcheck:Param\nwrite(buf)|fun:write|fun:_IO_file_write@@GLIBC_2.2.5|...|"
        for rule, left in [(flush + "fun:fclose@@GLIBC_2.2.5|fun:save|fun:main", []),
                           (flush + "fun:_IO_cleanup|fun:__run_exit_handlers|fun:exit", []),
                           (flush + "fun:fclose|fun:other|fun:main", [1]),
                           ("Memcheck:Param\nwrite(buf)|fun:write|fun:save", [1])]:
            with self.subTest(rule):
                self.assertEqual(self.lines_left(program, rule), left)

    def test_the_default_rules_cover_deflate(self):
        self.compile("""static int match(int *block) { if (*block) return 1; return 0; }
            int deflate(int *block) { return match(block); }""", "-shared", name="libz.so.1")
        program = self.compile("int deflate(int *); int main(void) { deflate(malloc(4)); }",
                               self.folder / "libz.so.1")
        self.heapward("run", "--exact", "--leaks=none", program, status=0)
        self.heapward("run", "--exact", "--leaks=none", "--default-suppressions=off", program,
                      status=FINDINGS)

    def test_the_default_rules_cover_the_function_that_php_replaces(self):
        for name, status in ("zend_string_equal_val", 0), ("zend_other", FINDINGS):
            program = self.compile(f"""int {name}(long *text) {{ if (*text) return 1; return 0; }}
                int main(void) {{ {name}(malloc(8)); }}""")
            self.heapward("run", "--exact", "--leaks=none", program, status=status)
