"""`heapward report` on invented records: damaged ones, and what may be called clean."""
import os
import platform
from pathlib import Path

from invented import FINDING, Record
from support import FINDINGS, NOT_CHECKED, ROOT, Case, functions

CAVEAT = ("only --exact checks every access" if platform.machine() == "x86_64"
          else "not every access is checked")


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
                         f"process; {CAVEAT} (guard pages on 25% of 200 blocks)\n")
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
                    "is damaged": Record().entry(FINDING, b"short").end().content(),
                    "damaged": Record().end(exactness=3).content()}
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
        self.assertIn("100-1000.hwrecord is a record of version 4",
                      self.refusal(Record().save(self.folder, version=4)))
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

    def test_sample_of_version_2(self):
        result = self.judged("report", ROOT / "tests/samples/record-2.hwrecord", status=FINDINGS)
        self.assertEqual([(each["kind"], each["detected"], each["access"], each["length"],
                           each["access_offset"], each["offset"], functions(each["stack"])[0])
                          for each in result.json["findings"]],
                         [("overrun", "exact", "write", 4, 8, 10, "store"),
                          ("use-after-free", "exact", "read", 1, 3, 3, "load")])
        self.assertEqual(result.json["coverage"]["exact"], "all")

    def test_sample_of_version_3(self):
        result = self.judged("report", ROOT / "tests/samples/record-3.hwrecord", status=FINDINGS)
        self.assertEqual([(each["kind"], each["use"], each["offset"], functions(each["stack"])[0])
                          for each in result.json["findings"]],
                         [("uninitialized", "branch", 4, "main"),
                          ("uninitialized", "system-call", 8, "close")])

    def test_a_write_that_a_watchpoint_caught_still_reads(self):
        path = Record().finding("overrun", "watch", access=2, offset=48).end()
        result = self.judged("report", path.save(self.folder, version=1), status=FINDINGS)
        [finding] = result.json["findings"]
        self.assertEqual((finding["detected"], finding["late"]), ("watch", False))


class Exactness(Case):
    ALL, PARTLY = 1, 2

    def report_with_child(self, child):
        Record().end(self.ALL, guarded=0).save(self.folder)
        child.save(self.folder)
        return self.judged("report", self.folder, status=0)

    def child(self):
        return Record(process=101, parent=100, executable=b"/src/helper")

    def test_all_processes_were_exact(self):
        result = self.report_with_child(self.child().end(self.ALL, guarded=0))
        self.assertEqual(result.stderr, "heapward: no errors and no leaks, in 2 processes; "
                                        "checked every load and store\n")
        self.assertEqual(result.json["coverage"]["exact"], "all")

    def test_the_process_that_falls_short_is_named(self):
        children = {"was run without --exact": self.child().end(),
                    "had a warning: it uses gs":
                        self.child().notice(0, b"it uses gs").end(self.PARTLY),
                    "was killed": self.child(),
                    "was not checked: own": self.child().notice(2, b"own").end(self.ALL)}
        for reason, child in children.items():
            with self.subTest(reason):
                result = self.report_with_child(child)
                self.assertIn(f"/src/helper (process 101) {reason}", result.stderr)
                self.assertIn("every load and store in only 1 of 2 processes", result.stderr)
                self.assertEqual(result.json["coverage"]["exact"], "partly")
                self.assertEqual([each.get("exact") == "all" for each in result.json["processes"]],
                                 [True, False])
                self.assertIn("checked every load and store\n",
                              self.heapward("report", "--skip=helper", self.folder).stderr)

    def test_the_default_mode_says_nothing_of_it(self):
        result = self.judged("report", Record().end().save(self.folder), status=0)
        self.assertNotIn("exact", {**result.json["coverage"], **result.json["processes"][0]})
