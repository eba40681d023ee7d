"""--exact as the user sees it: its reports, each way to start it, and the features beside it."""
import json
import resource
import shlex
import shutil
from xml.etree import ElementTree

from dump_support import DumpCase, amount, site_through
from support import (EXACT_LIBRARY, FINDINGS, HEAPWARD, LIBRARY, NOT_CHECKED, Case, functions,
                     require_exact_mode, require_program)

BUGGY = """void store(char *p) { *(int *)(p + 8) = 1; }
char load(char *p) { return p[3]; }
int main() { char *p = malloc(10); store(p); free(p); load(p); }"""
STORE = ("write of 4 bytes from offset 8 goes out of bounds at offset 10, "
         "just past the end of a block of 10 bytes")
LOAD = "read of 1 byte at offset 3 in a freed block of 10 bytes"
CLEAN = "int main() { free(malloc(10)); free(malloc(1 << 20)); }"
ALL_CHECKED = "; checked every load and store\n"
USE_GS = "syscall(158, 0x1001, 0);"  # arch_prctl(ARCH_SET_GS), after which the thread runs natively


def setUpModule():
    require_exact_mode()


class Reports(Case):
    def test_every_format_names_access_width_and_offset(self):
        result = self.judged("run", "--exact", "--junit=j", "--sarif=s", "--html=h", "--record=r",
                             self.compile(BUGGY), status=FINDINGS)
        self.assertEqual([(each["detected"], each["late"], each["access"], each["length"],
                           each["access_offset"], each["offset"], each["stack"][0]["line"])
                          for each in result.json["findings"]],
                         [("exact", False, "write", 4, 8, 10, 1),
                          ("exact", False, "read", 1, 3, 3, 2)])
        self.assertEqual(functions(result.json["findings"][0]["stack"])[:2], ["store", "main"])
        for text in result.stderr, *((self.folder / name).read_text() for name in "jsh"):
            self.assertIn(STORE, text)
            self.assertIn(LOAD, text)
        self.assertEqual(self.heapward("report", "r").stderr, result.stderr)

    def test_the_stand_in_words_it_as_memcheck_does(self):
        stand_in, program = HEAPWARD.with_name("heapward-valgrind"), self.compile(BUGGY)
        self.assertRegex(self.execute(stand_in, program).stderr,
                         r"(?s)Invalid write of size 4\n.*is 8 bytes inside a block of size 10 all"
                         r".*Invalid read of size 1\n.*is 3 bytes inside a block of size 10 free'd")
        self.execute(stand_in, "--xml=yes", "--xml-file=x", program)
        self.assertEqual([what.text for what in ElementTree.parse(self.folder / "x").iter("what")],
                         ["Invalid write of size 4", "Invalid read of size 1"])

    def test_the_summary_does_not_depend_on_guard_pages(self):
        program = self.compile(CLEAN)
        for options in ([], ["--pages=after"]):
            self.assertEqual(self.heapward("run", "--exact", *options, program, status=0).stderr,
                             "heapward: no errors and no leaks, in 1 process" + ALL_CHECKED)

    def test_children_count(self):
        script = f"{self.compile(CLEAN)} | cat; (exit 0); exec true"
        result = self.heapward("run", "--exact", "--leaks=none", "sh", "-c", script, status=0)
        self.assertRegex(result.stderr, f"^heapward: no errors.*{ALL_CHECKED}$")

    def test_a_thread_that_goes_on_natively_is_owned_up_to(self):
        program = self.compile(f"int main() {{ {USE_GS} }}")
        result = self.judged("run", "--exact", program, status=0)
        self.assertEqual(result.json["coverage"]["exact"], "partly")
        for text in result.stderr, self.preloaded(program, options="--exact").stderr:
            self.assertRegex(text, "warning: .*it uses the gs register.*\n"
                                   ".*; did not check every load and store\n$")


class Starting(Case):
    def assert_found(self, result):
        self.assertEqual(result.returncode, FINDINGS, result.stderr)
        self.assertRegex(result.stderr, rf"(?s){STORE}\n  at store +program.c:1.*{ALL_CHECKED}$")

    def test_bare_preload(self):
        self.assert_found(self.preloaded(self.compile(BUGGY), options="--exact"))
        self.assertEqual(self.preloaded(self.compile(CLEAN), options="--exact").stderr,
                         "heapward: no errors and no leaks, in program" + ALL_CHECKED)

    def test_other_names_for_the_library(self):
        program = self.compile(BUGGY)
        (self.folder / "link.so").symlink_to(LIBRARY)
        for name in EXACT_LIBRARY, self.folder / "link.so", "./link.so", LIBRARY.name:
            with self.subTest(name):
                self.assert_found(self.execute(program, environment={
                    "LD_PRELOAD": str(name), "LD_LIBRARY_PATH": str(LIBRARY.parent),
                    "HEAPWARD_OPTIONS": "--exact"}))

    def test_linked_library(self):
        program = self.compile(BUGGY, f"-L{LIBRARY.parent}", f"-Wl,-rpath,{LIBRARY.parent}",
                               "-lheapward")
        self.assert_found(self.execute(program, environment={"HEAPWARD_OPTIONS": "--exact"}))
        self.assert_found(self.heapward("run", "--exact", program))

    def test_the_process_keeps_its_name_and_arguments(self):
        show = "cat /proc/$$/comm /proc/$$/cmdline; echo $0\n"
        scripts = {"plain": f"#!/bin/sh\n{show}", "option": f"#!/bin/sh -e\n{show}",
                   "nested": f"#!{self.folder}/option word\n", "no-line": show}
        for name, text in scripts.items():
            (self.folder / name).write_text(text)
            (self.folder / name).chmod(0o755)
        (self.folder / "alias").symlink_to("/bin/sh")
        for command in (*([f"./{name}", "a b", "", f"./{name}"] for name in scripts),
                        ["./alias", "-c", show], ["sh", "plain", "sh"]):
            with self.subTest(command):
                result = self.heapward("run", "--exact", "--leaks=none", *command, status=0)
                self.assertEqual(result.stdout, self.execute("env", *command).stdout)
                self.assertIn(ALL_CHECKED, result.stderr)

    def test_the_default_mode_loads_neither_zydis_nor_the_translator(self):
        for option, is_loaded in ("--exact=off", False), ("--exact", True):
            maps = self.heapward("run", option, "cat", "/proc/self/maps").stdout
            self.assertEqual(["libZydis" in maps, str(EXACT_LIBRARY) in maps, str(LIBRARY) in maps],
                             [is_loaded, is_loaded, not is_loaded])
        self.assertNotIn(b"ZydisDecoder", LIBRARY.read_bytes())


class Unavailable(Case):
    def copy_of_heapward(self):
        """Without the build for --exact."""
        for file in HEAPWARD, LIBRARY:
            (self.folder / file.parent.name).mkdir()
            shutil.copy(file, self.folder / file.parent.name)
        return self.folder / "bin/heapward", self.folder / "lib/libheapward.so"

    def assert_refused(self, cause, command, library, limit=":"):
        for way in ([command, "run"], [command, "sweep"], ["env", f"LD_PRELOAD={library}"]):
            result = self.execute("sh", "-c", f'{limit}; exec "$@"', "sh", *way, "echo", "ran",
                                  environment={"HEAPWARD_OPTIONS": "--exact"})
            self.assertEqual((result.returncode, result.stdout), (NOT_CHECKED, ""), result.stderr)
            self.assertRegex(result.stderr, f"^heapward: .*--exact is not available: .*{cause}")
            self.assertEqual(result.stderr.count("\n"), 1 + ("sweep" in way), result.stderr)

    def test_without_the_exact_build(self):
        self.assert_refused("is not beside the library", *self.copy_of_heapward())

    def test_without_zydis(self):
        command, library = self.copy_of_heapward()
        exact = library.parent / "heapward-exact/libheapward.so"
        exact.parent.mkdir()
        exact.write_bytes(EXACT_LIBRARY.read_bytes().replace(b"libZydis.so", b"libAbsnt.so"))
        self.assert_refused("Zydis library", command, library)

    def test_with_too_little_address_space(self):
        self.assert_refused("address space", HEAPWARD, LIBRARY, limit="ulimit -v 48000")
        result = self.execute("sh", "-c", 'ulimit -v 200000; "$0" run --exact true', HEAPWARD)
        self.assertIn(ALL_CHECKED, result.stderr)

    def test_when_the_loader_is_the_first_program(self):
        command = ["/lib64/ld-linux-x86-64.so.2", self.compile(BUGGY)]
        self.assertIn("put `env` before it",
                      self.heapward("run", "--exact", *command, status=NOT_CHECKED).stderr)
        self.assertIn(LOAD, self.heapward("run", "--exact", "env", *command).stderr)

    def test_pinpoint_then_uses_a_guard_page(self):
        command, _ = self.copy_of_heapward()
        program = self.compile("int main() { char *p = malloc(5); p[5] = 1; free(p); }")
        result = self.execute(command, "run", "--pinpoint", "--json=-", program)
        [finding] = json.loads(result.stdout)["findings"]
        self.assertEqual((finding["pinpoint"], finding["detected"]), ("found", "fault"))


class Pinpoint(Case):
    def test_one_rerun_names_every_store_with_its_width(self):
        blocks = "\n".join("p = aligned_alloc(64, 10); *(int *)(p + 8) = 1; free(p);"
                           for _ in range(9))
        program = self.compile(f"""int main() {{ char *p; {blocks}
            write(open("runs", O_WRONLY | O_CREAT | O_APPEND, 0600), "x", 1); }}""")
        findings = self.judged("run", "--pinpoint", program).json["findings"]
        self.assertEqual([(each["pinpoint"], each["detected"], each["message"],
                           each["stack"][0]["line"]) for each in findings],
                         [("found", "exact", STORE, line) for line in range(1, 10)])
        self.assertEqual((self.folder / "runs").read_text(), "xx")

    def test_the_block_is_told_from_others_that_the_line_overruns(self):
        program = self.compile("""int main() { for (int i = 0; i < 50; i++) {
            char *p = malloc(5); p[5] = i < 30 ? p[5] : 1; free(p); } }""")
        [finding] = self.judged("run", "--pages=off", "--pinpoint", program).json["findings"]
        self.assertEqual((finding["pinpoint"], finding["detected"]), ("found", "exact"))

    def test_a_guard_page_catches_what_the_mode_misses(self):
        program = self.compile(f"int main() {{ char *p = malloc(5); {USE_GS} p[5] = 1; free(p); }}")
        for option in "--exact", "--exact=off":
            [finding] = self.judged("run", option, "--pinpoint", program).json["findings"]
            self.assertEqual((finding["pinpoint"], finding["detected"]), ("found", "fault"))


class Sweep(Case):
    def test_an_over_read_on_an_error_path_and_its_command(self):
        program = self.compile("""int main() { char *p = calloc(1, 5), *q = malloc(7);
            int last = p == NULL ? 0 : p[q == NULL ? 5 : 4]; free(p); free(q); return 0; }""")
        result = self.judged("sweep", "--exact", program, status=FINDINGS)
        self.assertIn("; checked every load and store; 2 reruns", result.stderr)
        [finding] = result.json["findings"]
        again = self.execute(*shlex.split(finding["reproduce"]))
        self.assertEqual(again.returncode, FINDINGS)
        self.assertIn("read of 1 byte at offset 5, just past", again.stderr)

    def test_a_rerun_that_was_not_fully_checked_is_owned_up_to(self):
        program = self.compile(f"int main() {{ char *p = malloc(5); if (!p) {USE_GS} free(p); }}")
        self.assertRegex(self.heapward("sweep", "--exact", program, status=0).stderr,
                         "missed loads and stores in 1 of 1 rerun\n.*did not check every load")

    def test_a_crash_and_a_hang_show_the_programs_own_line(self):
        program = self.compile("""void crash(char *p) { *p = 1; }
            void spin(char *p) { while (p == NULL) continue; }
            int main() { char *p = malloc(5), *q = malloc(6);
                         crash(p); spin(q); free(p); free(q); }""")
        result = self.judged("sweep", "--exact", "--timeout=4", program, status=FINDINGS)
        self.assertEqual([(each["kind"], functions(each["stack"])[:2])
                          for each in result.json["findings"]],
                         [("crash", ["crash", "main"]), ("hang", ["spin", "main"])])


class Observing(DumpCase):
    KEEPER = """void *kept;
        void keep(void) { kept = malloc(100); }
        int main() { keep(); puts("ready"); fflush(stdout); getchar(); puts("done"); }"""

    def assert_holds_the_block(self, dump):
        self.assertEqual(amount(site_through(self.inspect(dump, "top")["sites"], "keep")), (1, 100))
        self.heapward("inspect", dump, "verify", status=0)

    def test_dump_at_each_moment(self):
        for moment in "exit", "peak":
            self.heapward("run", "--exact", f"--dump={moment}", f"--dump-at={moment}",
                          "--dump-contents", self.compile(self.KEEPER), status=0)
            self.assert_holds_the_block(moment)
        program = self.compile(self.KEEPER.replace("getchar()", "((char *)kept)[100] = 1"))
        self.heapward("run", "--exact", "--dump=finding", "--dump-at=finding", program,
                      status=FINDINGS)
        sites = self.inspect("finding", "top")["sites"]
        self.assertEqual(amount(site_through(sites, "keep")), (1, 100))

    def test_dump_of_a_running_process(self):
        process = self.serve(HEAPWARD, "run", "--exact", self.compile(self.KEEPER), preload=False)
        self.ask(process)
        self.assert_holds_the_block("asked.hwdump")
        self.assertEndsWell(process)

    def test_trace(self):
        program = self.compile("int main() { for (int i = 1; i < 99; i++) free(malloc(i)); }")
        for mode in "on", "off":
            self.heapward("run", f"--exact={mode}", f"--trace={mode}", program, status=0)
        exact, default = (json.loads(self.heapward("fit", mode, "--json=-", status=0).stdout)
                          for mode in ("on", "off"))
        self.assertEqual((exact["events"], exact["peak_live"]), (196, 98))
        self.assertEqual(exact, default)


class Halting(Case):
    USERS_FRAMES = r"(?s) store \(.*program.c:1\n#\d+ +\w+ in main \(\) at program.c:3\n"

    def setUp(self):
        super().setUp()
        require_program("gdb")
        self.environment["HOME"] = str(self.folder)

    def test_core_dump(self):
        def allow_cores():
            _, most = resource.getrlimit(resource.RLIMIT_CORE)
            resource.setrlimit(resource.RLIMIT_CORE, (most, most))

        program = self.compile(BUGGY)
        result = self.heapward("run", "--exact", "--halt", program, status=FINDINGS,
                               preexec_fn=allow_cores)
        self.assertIn(STORE, result.stderr)
        self.assertNotIn(LOAD, result.stderr)
        cores = list(self.folder.glob("core*"))
        if not cores:
            self.skipTest("this machine does not write core dumps into the working directory")
        self.assertRegex(self.execute("gdb", "-batch", "-ex", "bt", program, *cores).stdout,
                         self.USERS_FRAMES)

    def test_breakpoint_of_a_debugger_that_is_itself_checked(self):
        program = self.compile("int twice(int n) { return 2 * n; }\n"
                               "int main() { return twice(21) - 42; }")
        gdb = ("gdb", "-nx", "-batch", "-ex", "break twice", "-ex", "run", "-ex", "print n",
               "-ex", "continue", program)
        if "= 21" not in self.execute(*gdb).stdout:
            self.skipTest("this machine refuses ptrace")
        result = self.heapward("run", "--exact", "--leaks=none", "--", *gdb)
        self.assertRegex(result.stdout, "(?s)= 21.*exited normally")
        self.assertIn("it reached a debugger's breakpoint", result.stderr)
        self.assertNotIn(ALL_CHECKED, result.stderr)

    def test_debugger(self):
        result = self.heapward("run", "--exact", "--halt=gdb", self.compile(BUGGY),
                               input="bt\ncontinue\nbt\ncontinue\n", status=FINDINGS)
        if "gdb could not be attached" in result.stderr:
            self.skipTest("this machine refuses ptrace")
        self.assertRegex(result.stdout, self.USERS_FRAMES)
        self.assertRegex(result.stdout, r"(?s) load \(.*program.c:2\n")
