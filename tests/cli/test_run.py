"""`heapward run` and the bare preload: statuses, children, and programs that cannot be checked."""
import json
import os
import shutil
import signal
import unittest

from support import FINDINGS, HEAPWARD, LIBRARY, NOT_CHECKED, Case, functions

EMPTY = "int main(void) { puts(\"ran\"); return 0; }"
TWICE = "void twice(void) { char *p = malloc(8); free(p); free(p); }\n"
BUGGY = TWICE + "int main(void) { twice(); return 3; }"


class Statuses(Case):
    def test_clean_run(self):
        result = self.heapward("run", "sh", "-c", "cat; exit 4", input="text", status=4)
        self.assertEqual(result.stdout, "text")
        self.assertRegex(result.stderr, r"^heapward: no errors[^\n]*\n$")
        self.assertEqual(self.heapward("run", "-q", "--", "true", status=0).stderr, "")

    def test_finding_wins_unless_told_otherwise(self):
        program = self.compile(BUGGY)
        self.heapward("run", program, status=FINDINGS)
        self.heapward("run", "--error-exitcode=0", program, status=3)
        defaults = {"HEAPWARD_OPTIONS": "--error-exitcode=9"}
        self.heapward("run", program, environment=defaults, status=9)
        self.heapward("run", "--error-exitcode=8", program, environment=defaults, status=8)

    def test_programs_that_cannot_be_run(self):
        (self.folder / "plain").write_text("")
        for name, text in ("script", "#!/absent\n"), ("binary", "true\0"):
            (self.folder / name).write_text(text)
            (self.folder / name).chmod(0o755)
        for name, status, reason in (("absent", 127, "not found"), ("./plain", 126, "denied"),
                                     ("./binary", 126, "format"), ("./tmp", 126, "folder"),
                                     ("./script", 127, "interpreter")):
            result = self.judged("run", name, status=status)
            self.assertIn(reason, result.stderr)
            self.assertEqual(result.json["verdict"], "not-checked")

    def test_killed_program_is_not_clean(self):
        result = self.judged("run", "--record=kept", "sh", "-c", "kill -KILL $$", status=137)
        self.assertEqual(result.json["verdict"], "not-checked")
        self.assertIn("killed by SIGKILL, so its final checks did not run", result.stderr)
        self.assertEqual(self.heapward("report", "kept", status=NOT_CHECKED).stderr, result.stderr)

    def test_crash_has_its_stack(self):
        program = self.compile("void boom(int *p) { *p = 1; }\nint main(void) { boom(0); }")
        result = self.judged("run", program, status=128 + signal.SIGSEGV)
        self.assertRegex(result.stderr, r"at boom +program.c:1\n")
        self.assertEqual(result.json["findings"], [])

    def test_bad_output_stops_the_run_before_it_starts(self):
        for option in "--json=absent/x", "--log=.", "--record=/dev/null/x":
            self.assertEqual(self.heapward("run", option, "echo", status=NOT_CHECKED).stdout, "")

    def test_full_disk(self):
        result = self.heapward("run", "--log=/dev/full", self.compile(BUGGY), status=NOT_CHECKED)
        self.assertIn("No space left", result.stderr)
        self.assertIn("double free", result.stderr)

    def test_process_id_in_a_file_name(self):
        number = self.heapward("run", "--log=%p.%%", "sh", "-c", "printf $$", status=0).stdout
        self.assertIn("no errors", (self.folder / f"{number}.%").read_text())


class Environment(Case):
    def test_options_and_preload_are_passed_on(self):
        script = 'echo "$LD_PRELOAD"; echo "$HEAPWARD_OPTIONS"'
        result = self.heapward("run", "-q", "--depth=5", "sh", "-c", script, environment={
            "LD_PRELOAD": "libm.so.6", "HEAPWARD_OPTIONS": "--pages=off --log=/dev/null"})
        self.assertEqual(result.stdout.split(),
                         [f"{LIBRARY}:libm.so.6", "--pages=off", "--depth=5"])

    def test_installed_under_a_path_with_spaces(self):
        prefix = self.folder / "my tools:1"
        for file in HEAPWARD, LIBRARY:
            (prefix / file.parent.name).mkdir(parents=True)
            shutil.copy(file, prefix / file.parent.name)
        (self.folder / "link").symlink_to(prefix / "bin/heapward")
        self.assertEqual(self.execute("./link", "run", self.compile(BUGGY)).returncode, FINDINGS)


class Children(Case):
    def test_finding_in_an_ignored_child(self):
        command = "sh", "-c", f"{self.compile(BUGGY)} one two; true"
        self.assertRegex(self.heapward("run", "--leaks=none", *command, status=FINDINGS).stderr,
                         r"in process \d+ \(program one two\)")
        self.heapward("run", "--leaks=none", "--skip=prog*", *command, status=0)

    def test_detached_daemon_counts(self):
        program = self.compile(TWICE + "int main() { daemon(0, 0); usleep(50000); twice(); }")
        self.heapward("run", "--linger=20", program, status=FINDINGS)

    def test_server_does_not_hang_the_run(self):
        program = self.compile("""int main() { int ready[2]; pipe(ready);
            if (fork() == 0) { closefrom(0); sleep(30); }
            close(ready[1]); read(*ready, ready, 1); }""")
        result = self.judged("run", "--linger=0", program, status=0)
        [server] = [process for process in result.json["processes"] if process.get("running")]
        os.kill(server["id"], signal.SIGKILL)
        self.assertIn(f"(process {server['id']}) is still running", result.stderr)

    @unittest.skipUnless(os.geteuid() == 0, "only root can drop privileges")
    def test_child_that_drops_privileges(self):
        program = self.compile(TWICE + """int main() { setuid(65534);
            if (fork() == 0) twice(); wait(0); }""")
        self.heapward("run", program, status=FINDINGS)


class NotChecked(Case):
    def assert_named(self, reason, *command):
        result = self.judged("run", *command, status=NOT_CHECKED)
        self.assertEqual((result.json["verdict"], result.stdout), ("not-checked", "ran\n"))
        self.assertRegex(result.stderr, f"was not checked: .*{reason}")

    def test_static_programs(self):
        self.assert_named("static-pie", self.compile(EMPTY, "-static-pie"))
        program = self.compile(EMPTY, "-static")
        self.assert_named("statically linked", program)
        self.assert_named("statically linked", "env", program)
        (self.folder / "script").write_text(f"#! {program} -x\n")
        (self.folder / "script").chmod(0o755)
        self.assert_named(f"its interpreter {program} is statically linked", "./script")
        command = "--leaks=none", "--record=kept", "sh", "-c", "./program; true"
        text = self.heapward("run", *command, status=0).stderr
        self.assertRegex(text, "warning: .*program .*statically linked")
        program.unlink()
        self.assertEqual(self.heapward("report", "--leaks=none", "kept", status=0).stderr, text)

    def test_another_word_size_or_machine(self):
        program = self.compile(EMPTY)
        original = program.read_bytes()
        for word_size, reason in (b"\1", "32-bit"), (b"\2", "another machine"):
            sparc = b"\2\0"
            program.write_bytes(original[:4] + word_size + original[5:18] + sparc + original[20:])
            self.assertIn(reason, self.heapward("run", program, status=NOT_CHECKED).stderr)

    def test_sanitizer(self):
        self.assert_named("AddressSanitizer", self.compile(EMPTY, "-fsanitize=address"))

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_setuid(self):
        program = self.compile(EMPTY)
        os.chown(program, 65534, 65534)
        program.chmod(0o4755)
        if os.statvfs(program).f_flag & os.ST_NOSUID:
            self.skipTest("the file system ignores setuid")
        self.assert_named("setuid", program)


class Pinpoint(Case):
    SPOIL = "void spoil(char *p) { p[24] = 1; }\n"

    def test_rerun_names_the_store(self):
        program = self.compile(self.SPOIL + """int main() { char *p = malloc(24); puts("ran");
            if (getchar() == 'y') spoil(p); free(p); }""")
        (self.folder / "input").write_text("ny")
        for method in "auto", "page":
            with (self.folder / "input").open("rb", buffering=0) as stream:
                stream.seek(1)
                result = self.judged("run", "--pages=off", "--pinpoint", f"--record={method}",
                                     f"--pinpoint-method={method}", program, stdin=stream)
            [finding] = result.json["findings"]
            self.assertEqual((functions(finding["stack"])[0], finding["late"]), ("spoil", False))
            self.assertEqual(result.stdout, "ran\n")
            self.assertEqual(self.heapward("report", method).stderr, result.stderr)
        result = self.heapward("run", "--pages=off", "--pinpoint", program, input="y")
        self.assertIn("did not reproduce this write; it had no standard input", result.stderr)

    def test_a_write_that_does_not_happen_again_suggests_exact_mode(self):
        program = self.compile(self.SPOIL + """int main() { char *p = malloc(24);
            if (symlink("ran", "once") == 0) spoil(p); free(p); }""")
        result = self.heapward("run", "--pages=off", "--pinpoint", program, status=FINDINGS)
        self.assertIn("did not reproduce this write; try --exact,", result.stderr)

    def test_bare_preload_cannot_rerun(self):
        program = self.compile(self.SPOIL + """int main() { char *p = malloc(24);
            spoil(p); free(p); }""")
        result = self.preloaded(program, options="--pages=off --pinpoint")
        self.assertIn("--pinpoint needs `heapward run`", result.stderr)


class BarePreload(Case):
    def test_report_at_exit(self):
        options = "--json='my report.json' --record=kept --error-exitcode=5"
        result = self.preloaded(self.compile(BUGGY), options=options)
        self.assertEqual(result.returncode, 5)
        self.assertRegex(result.stderr, r"twice +program.c:1")
        report = json.loads((self.folder / "my report.json").read_text())
        self.assertEqual(report["verdict"], "findings")
        self.assertEqual(self.heapward("report", "kept", status=FINDINGS).stderr, result.stderr)

    def test_skipped_program_is_left_alone(self):
        result = self.preloaded(self.compile(BUGGY), options="--skip=program")
        self.assertEqual((result.returncode, result.stderr), (3, ""))
