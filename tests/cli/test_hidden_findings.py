"""A finding that is suppressed or in the baseline decides nothing about the others."""
import signal

from support import FINDINGS, Case, functions

# The first blocks have guard pages, so known_bug is caught in the act, and new_bug is found late.
TWO_WRITERS = """void known_bug(char *block) { block[16] = 1; }
void new_bug(char *block) { block[16] = 2; }
int main(int count, char **arguments) {
    for (int round = 0; round < 5000; round++) {
        char *block = malloc(16);
        if (round == 0) known_bug(block);
        if (round == 4990 && count > 1) new_bug(block);
        free(block);
    }
}"""

# With no quarantine, the stale write breaks the links of a free chunk.
FREE_MEMORY = """void known_bug(void) { char *block = malloc(8); free(block); free(block); }
void *kept[3];
int main(int count, char **arguments) {
    known_bug();
    kept[2] = malloc(9000);
    char *stale = malloc(9000);
    kept[0] = malloc(9000);
    free(stale);
    if (count > 1) for (int i = -8; i < 16; i++) stale[i] = 1;
    kept[1] = malloc(9000);
}"""

RUNS_INTO_FREE_MEMORY = """void known_bug(char *block) { memset(block, 1, 400); }
int main(void) {
    for (int round = 0; round < 300; round++) {
        char *block = malloc(round % 2 ? 16 : 9000);
        if (round % 50 == 1) known_bug(block);
        free(block);
    }
}"""

IN_TURN = """void *kept;
void on_child(int number) { puts("child"); }
void known_bug(void) { char *block = malloc(8); free(block); free(block); }
void new_bug(void) { char *block = malloc(8); free(block); free(block); }
int main(int count, char **arguments) {
    setbuf(stdout, NULL);
    signal(SIGCHLD, on_child);
    chdir("/");
    for (int round = 0; round < atoi(arguments[1]); round++) known_bug();
    kept = malloc(77);
    puts("known");
    if (count > 2) new_bug();
    puts("end");
}"""


def summary(result):
    return [(finding["kind"], finding["count"]) for finding in result.json["findings"]]


class Hiding(Case):
    def rules(self, text):
        (self.folder / "rules").write_text(text + "\n")
        return "--suppressions=rules"

    def baseline(self, *command):
        self.heapward("run", "--write-baseline=baseline", *command, status=FINDINGS)
        return "--baseline=baseline"


class LateDamage(Hiding):
    def setUp(self):
        super().setUp()
        self.program = self.compile(TWO_WRITERS)

    def test_it_joins_a_write_that_is_shown(self):
        result = self.judged("run", self.program, "both", status=FINDINGS)
        self.assertEqual(summary(result), [("overrun", 2)])
        self.assertEqual(functions(result.json["findings"][0]["stack"])[0], "known_bug")

    def test_it_outlives_a_rule_for_the_write(self):
        rules = self.rules("overrun:known_bug")
        self.heapward("run", rules, self.program, status=0)
        result = self.judged("run", rules, "--record=kept", self.program, "both", status=FINDINGS)
        self.assertEqual(summary(result), [("overrun", 1)])
        self.assertEqual(summary(self.judged("report", "kept")), [("overrun", 2)])
        self.assertEqual(self.preloaded(self.program, "both", options=rules).returncode, FINDINGS)

    def test_pinpoint_then_names_its_writer(self):
        result = self.judged("run", self.rules("overrun:known_bug"), "--pinpoint", self.program,
                             "both", status=FINDINGS)
        self.assertEqual([functions(each["stack"])[0] for each in result.json["findings"]],
                         ["new_bug"])

    def test_it_outgrows_a_baseline(self):
        self.heapward("run", self.baseline(self.program), self.program, "both", status=FINDINGS)
        self.heapward("run", self.baseline(self.program, "both"), self.program, "both", status=0)

    def test_generated_rules_cover_it(self):
        self.heapward("run", "--write-suppressions=made", self.program, "both", status=FINDINGS)
        self.heapward("run", "--suppressions=made", self.program, "both", status=0)
        printed = self.heapward("run", "--gen-suppressions", self.program, "both").stderr
        self.assertIn("Heapward:overrun", printed)


class FreeMemory(Hiding):
    OPTIONS = "--pages=off", "--quarantine=0"

    def test_its_damage_is_shown_when_other_errors_are_hidden(self):
        program = self.compile(FREE_MEMORY)
        shown = self.judged("run", *self.OPTIONS, program, "stale", status=FINDINGS)
        self.assertEqual(summary(shown), [("double-free", 1)])
        for hiding in self.rules("double-free:known_bug"), self.baseline(*self.OPTIONS, program):
            self.heapward("run", hiding, *self.OPTIONS, program, status=0)
            result = self.judged("run", hiding, *self.OPTIONS, program, "stale", status=FINDINGS)
            self.assertEqual(summary(result), [("use-after-free", 1)])
        self.heapward("run", self.baseline(*self.OPTIONS, program, "stale"), *self.OPTIONS, program,
                      "stale", status=0)

    def test_a_rule_for_an_overrun_covers_the_free_memory_that_it_runs_into(self):
        self.heapward("run", self.rules("overrun:known_bug"), *self.OPTIONS,
                      self.compile(RUNS_INTO_FREE_MEMORY), status=0)


class Halting(Hiding):
    def setUp(self):
        super().setUp()
        self.program = self.compile(IN_TURN)

    def check(self, hiding, arguments, output):
        """Under run and under a bare preload. Only a halted program does not print "end"."""
        halts = "end" not in output
        result = self.heapward("run", "--halt", hiding, self.program, *arguments,
                               status=FINDINGS if halts else 0)
        self.assertEqual(result.stdout.split(), output)
        result = self.preloaded(self.program, *arguments, options=f"--halt {hiding}")
        self.assertEqual((result.returncode, result.stdout.split()),
                         (-signal.SIGABRT if halts else 0, output), result.stderr)

    def test_a_suppressed_finding_does_not_halt(self):
        rules = self.rules("double-free:known_bug")
        self.check(rules, ["100000"], ["known", "end"])
        self.check(rules, ["3", "new"], ["known"])

    def test_a_baseline_halts_at_one_more_than_it_accepts(self):
        baseline = self.baseline(self.program, "1000")
        self.check(baseline, ["1000"], ["known", "end"])
        self.check(baseline, ["1001"], [])
        self.check(baseline, ["1000", "new"], ["known"])

    def test_a_skipped_program_does_not_halt(self):
        result = self.heapward("run", "--halt", "--skip=program", "sh", "-c", "./program 1; true",
                               status=0)
        self.assertEqual(result.stdout.split(), ["known", "end"])

    def test_the_dump_is_of_the_first_finding_that_is_shown(self):
        options = "--dump=d", "--dump-at=finding", self.rules("double-free:known_bug\nleak:lose")
        self.heapward("run", *options, self.program, "2", status=0)
        self.heapward("run", *options, self.compile("void lose(void) { malloc(9); }\n"
                                                    "int main(void) { lose(); }", name="leaky"),
                      status=0)
        self.assertFalse((self.folder / "d").exists())
        self.heapward("run", *options, self.program, "2", "new", status=FINDINGS)
        self.assertEqual(self.judged("inspect", "d").json["live"]["bytes"], 77)
