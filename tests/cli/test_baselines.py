"""--baseline and --write-baseline."""
from invented import Record
from support import FINDINGS, NOT_CHECKED, ROOT, Case

RECORD = ROOT / "tests/samples/record-1.hwrecord"
SAMPLE = ROOT / "tests/samples/baseline-1.txt"
READ, WRITE = "--baseline=known.txt", "--write-baseline=known.txt"

# Its arguments: blocks to lose, their size, double frees, and whether to lose one elsewhere.
PROGRAM = """void *volatile sink;
void lose(int size) { sink = malloc(size); }
void elsewhere(void) { sink = malloc(1); }
void twice(void) { void *block = malloc(1); free(block); free(block); }
int main(int count, char **arguments) {
    for (int left = atoi(arguments[1]); left > 0; left--) lose(atoi(arguments[2]));
    for (int left = atoi(arguments[3]); left > 0; left--) twice();
    if (count > 4) elsewhere();
    sink = 0;
}
"""


class Baselines(Case):
    def setUp(self):
        super().setUp()
        self.known = self.folder / "known.txt"

    def states(self, *arguments, status):
        result = self.judged("run", READ, *arguments, status=status)
        return {entry["where"].split()[0]: entry["state"] for entry in result.json["baseline"]}

    def test_a_lambda_above_does_not_make_a_finding_new(self):
        source = "int main() { %s [] { void *volatile block = malloc(1); block = 0; }(); }"
        for compiler in ("c++", "clang++"):
            for above, option, status in [("", WRITE, FINDINGS), ("[] {}();", READ, 0)]:
                program = self.compile(source % above, compiler=compiler, suffix=".cpp")
                self.heapward("run", option, program, status=status)

    def test_new_grown_and_fixed(self):
        program = self.compile(PROGRAM)
        self.heapward("run", WRITE, program, "2", "10", "2", status=FINDINGS)
        for arguments, changes, status in [
                ("2 10 2", {}, 0), ("1 5 1", {}, 0), ("3 1 2", {"lose": "grown"}, FINDINGS),
                ("2 11 2", {"lose": "grown"}, FINDINGS), ("2 10 3", {"twice": "grown"}, FINDINGS),
                ("0 0 2", {"lose": "fixed"}, 0), ("2 10 2 yes", {"elsewhere": "new"}, FINDINGS)]:
            with self.subTest(arguments):
                self.assertEqual(self.states(program, *arguments.split(), status=status),
                                 {"lose": "known", "twice": "known", **changes})
        text = self.heapward("run", READ, program, "3", "10", "0").stderr
        self.assertIn("grown: the baseline has blocks=2 bytes=20, and this run blocks=3", text)
        self.assertRegex(text, "fixed: double-free [0-9a-f]{16} count=2 twice < main")
        self.assertEqual(self.states("--leaks=none", program, "2", "10", "2", status=0)["lose"],
                         "untested")
        result = self.preloaded(program, "2", "10", "2", options=READ)
        self.assertEqual(result.returncode, 0, result.stderr)

    def test_same_after_a_rebuild_elsewhere(self):
        self.heapward("run", WRITE, self.compile(PROGRAM), "1", "1", "1", "yes")
        lines = self.known.read_text().splitlines()
        self.assertEqual((len(lines), lines), (4, sorted(lines)))
        moved = self.compile("\n\nint padding(void) { return 1; }\n" + PROGRAM, name="other/moved")
        self.heapward("run", READ, WRITE, moved, "1", "1", "1", "yes", status=0)
        self.assertEqual(self.known.read_text().splitlines(), lines)

    def test_read_and_written_at_once(self):
        self.heapward("report", READ, RECORD, status=NOT_CHECKED)
        self.heapward("report", READ, WRITE, RECORD, status=FINDINGS)
        self.assertEqual(self.known.read_text(), SAMPLE.read_text())
        lifted = SAMPLE.read_text().replace("count=1", "count=*")
        self.known.write_text(lifted + "overrun 0000000000000001 count=1 gone\n")
        self.heapward("report", READ, WRITE, "--leaks=none", RECORD, status=0)
        self.assertEqual(self.known.read_text(), lifted)

    def test_incomplete_run_fixes_nothing(self):
        self.known.write_text(SAMPLE.read_text())
        unfinished = Record().save(self.folder)
        result = self.heapward("report", READ, WRITE, unfinished, status=NOT_CHECKED)
        self.assertNotIn("fixed", result.stderr)
        self.assertEqual(self.known.read_text(), SAMPLE.read_text())

    def test_unrelated_free_is_not_in_a_fingerprint(self):
        record = Record()
        site = record.stack(b"malloc", (0, 1))
        record.finding("use-after-free", "quarantine", stack=record.stack(b"free", (0, 2)),
                       allocated=site)
        record.finding("use-after-free", "end", allocated=site)
        findings = self.judged("report", record.end().save(self.folder)).json["findings"]
        self.assertEqual(findings[0]["fingerprint"], findings[1]["fingerprint"])

    def test_sample_of_version_1(self):
        text = SAMPLE.read_text()
        for content in (text.encode(), text.replace("\n", "\r\n").encode("utf-16"),
                        (text + text).rstrip().encode("utf-8-sig")):
            self.known.write_bytes(content)
            self.heapward("report", READ, RECORD, status=0)

    def test_refusals(self):
        text = SAMPLE.read_text()
        for content, message in [
                ("", ":1: this is not a Heapward baseline"),
                ("leak:main\n", ":1: this is not a Heapward baseline"),
                (text.replace("version 1", "version 2"), ":1: this is a baseline of version 2"),
                ("<<<<<<< HEAD\n" + text, ":1: the baseline has a merge conflict"),
                (text + "<<<<<<< HEAD\n", ":4: the baseline has a merge conflict"),
                (text + "leaks 0", ":4: 'leaks' is not a kind"),
                (text + "overrun 12ab count=1", ":4: '12ab' is not a fingerprint"),
                (text.replace("count=1", "count=-1"), ":3: expected count=N")]:
            with self.subTest(message):
                self.known.write_text(content)
                result = self.heapward("run", READ, WRITE, "echo", "ran", status=NOT_CHECKED)
                self.assertIn("known.txt" + message, result.stderr)
                self.assertEqual((result.stdout, self.known.read_text()), ("", content))
