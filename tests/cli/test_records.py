"""`heapward report` on invented records: damaged ones, and what may be called clean."""
import os
from pathlib import Path

from invented import FINDING, Record
from support import FINDINGS, NOT_CHECKED, ROOT, Case, functions


def double_free(**settings):
    record = Record(**settings)
    return record.finding("double-free", stack=record.stack(b"free", (0, 0x1234)))


class Reading(Case):
    def refusal(self, path):
        return self.heapward("report", path, status=NOT_CHECKED).stderr

    def test_clean_record_is_one_line(self):
        path = Record().end().save(self.folder)
        os.truncate(path, 1 << 20)
        self.assertEqual(self.heapward("report", path, status=0).stderr,
                         "heapward: no errors and no leaks, in 1 "
                         "process; guarded 25% of 200 blocks and 100% of 4 sites\n")
        self.assertEqual(self.heapward("report", "-q", path, status=0).stderr, "")

    def test_truncated_record_yields_what_it_has(self):
        path = double_free().end().save(self.folder)
        os.truncate(path, path.stat().st_size - 5)
        result = self.judged("report", path, status=FINDINGS)
        self.assertIn(f"{path.name} is truncated", result.stderr)
        self.assertEqual([finding["kind"] for finding in result.json["findings"]], ["double-free"])

    def test_incomplete_records_are_not_clean(self):
        whole = Record().end().content()
        contents = {"is truncated": whole[:-1], "is empty": b"",
                    "lost entries": Record().end().content(flags=1),
                    "no scan": Record().notice(1, b"no scan").end().content(),
                    "own malloc": double_free().notice(2, b"own malloc").end().content(),
                    "final checks did not run": Record().content(),
                    "is damaged": Record().entry(FINDING, b"short").end().content()}
        for reason, content in contents.items():
            with self.subTest(reason):
                path = self.folder / "7-7.hwrecord"
                path.write_bytes(content)
                result = self.judged("report", path, status=NOT_CHECKED)
                self.assertIn(reason, result.stderr)
                self.assertEqual(result.json["verdict"], "not-checked")

    def test_foreign_files_are_refused_by_name(self):
        (self.folder / "notes.txt").write_text("some text that is long enough for a header")
        self.assertIn("notes.txt is not a Heapward record", self.refusal("notes.txt"))
        self.assertIn("100-1000.hwrecord is a record of version 2",
                      self.refusal(Record().save(self.folder, version=2)))
        self.assertIn("cannot read absent", self.refusal("absent"))
        self.assertIn("holds no records", self.refusal(self.temporary))

    def test_links_and_fifos_in_a_folder_are_not_followed(self):
        target = Record().end().save(self.folder)
        for name, make in ("link", lambda path: path.symlink_to(target)), ("fifo", os.mkfifo):
            (self.folder / name).mkdir()
            make(self.folder / name / "1-1.hwrecord")
            self.assertIn("not a regular file", self.refusal(name))

    def test_unknown_entries_are_skipped(self):
        record = Record().entry(99, b"future").entry(0, b"unfinished").end()
        self.heapward("report", record.save(self.folder), status=0)

    def test_unlisted_leak_class_does_not_pass(self):
        path = Record().end(reachable=(1, 8)).save(self.folder)
        self.heapward("report", "--leaks=possible", path, status=0)
        self.assertIn("without its reachable leaks",
                      self.heapward("report", "--leaks=all", path, status=NOT_CHECKED).stderr)

    def test_unchecked_child_is_a_warning(self):
        record = Record().launch(101, Path("/absent/child")).launch(0, Path("/failed")).end()
        text = self.heapward("report", record.save(self.folder), status=0).stderr
        self.assertIn("warning: /absent/child (process 101) was not checked", text)
        self.assertNotIn("/failed", text)

    def test_findings_merge_across_processes_and_a_file_counts_once(self):
        first = double_free().end().save(self.folder)
        double_free(process=101, parent=100).end().save(self.folder)
        result = self.judged("report", self.folder, first, status=FINDINGS)
        self.assertEqual([(each["count"], each["processes"]) for each in result.json["findings"]],
                         [(2, [100, 101])])
        self.assertIn("in process 100 (app) and 1 other\n", result.stderr)

    def test_only_and_skip(self):
        Record().end().save(self.folder)
        double_free(process=101, parent=100, executable=b"/src/helper").end().save(self.folder)
        for option, status in (("--skip=help*", 0), ("--only=/src/a*", 0),
                               ("--only=helper", FINDINGS),
                               ("--only=other", NOT_CHECKED), ("--error-exitcode=7", 7),
                               ("--error-exitcode=0", 0)):
            self.heapward("report", option, self.folder, status=status)

    def test_sample_of_version_1(self):
        sample = ROOT / "tests/samples/record-1.hwrecord"
        findings = self.judged("report", sample, status=FINDINGS).json["findings"]
        self.assertEqual([(each["kind"], each["fingerprint"]) for each in findings],
                         [("use-after-free", "a0bcd53af3b10a18"), ("leak", "c3053b63663c2434")])
        self.assertEqual(functions(findings[0]["freed"])[:3], ["free", "drop_user", "main"])
