"""What reports say and where they go, on invented records."""
import json
import os
import pty
import resource
import threading
from pathlib import Path

from invented import BLOCK, Record
from support import FINDINGS, NOT_CHECKED, Case

SENTENCES = [
    (b"", dict(kind="use-after-free", detection="fault", access=2, offset=20, length=1),
     "use after free: write of 1 byte at offset 20 in a freed block of 48 bytes"),
    (b"memcpy", dict(kind="overrun", access=1, offset=48, length=60, source=BLOCK),
     "overrun: read of 60 bytes by memcpy goes out of bounds at offset 48, "
     "just past the end of a block of 48 bytes"),
    (b"free", dict(kind="underrun", detection="free", access=2, offset=-2, length=2),
     "underrun: write of 2 bytes at offset -2, 2 bytes before a block of 48 bytes\n"
     "  noticed when the block was freed"),
    (b"", dict(kind="overrun", detection="end", offset=50), "run again with --pinpoint"),
    (b"realloc", dict(kind="double-free", count=1200),
     "double free: realloc of a block of 48 bytes that was already freed (1,200 times)"),
    (b"free", dict(kind="invalid-free", offset=8),
     "free of 0x10008, which is 8 bytes inside a block of 48 bytes"),
    (b"free", dict(kind="invalid-free", block=0, size=0, place=1),
     "free of 0x10000, which is on a thread's stack"),
    (b"_ZdlPv", dict(kind="mismatched-free", mismatch=1),
     "a block of 48 bytes from operator new[] was given to operator delete, but needs delete[]"),
    (b"_ZdaPvm", dict(kind="mismatched-free", mismatch=2, claimed=8),
     "given to operator delete[] with a size of 8"),
    (b"_ZdaPv", dict(kind="mismatched-free", mismatch=3, expected=64),
     "with no alignment, but was allocated with an alignment of 64"),
    (b"strcpy", dict(kind="overlap", offset=4, source=BLOCK),
     "the destination starts 4 bytes after the source"),
    (b"write", dict(kind="uninitialized", offset=8, length=16),
     "write was given 16 never-written bytes at offset 8"),
    (b"", dict(kind="uninitialized", detection="pointer"),
     "crash on a pointer that was read from a never-written"),
]


class Wording(Case):
    def test_every_kind_has_its_sentence(self):
        for call, fields, sentence in SENTENCES:
            with self.subTest(sentence):
                record = Record()
                record.finding(stack=record.stack(call, (0, 1)),
                               allocated=record.stack(b"_Znam", (0, 2)), **fields)
                self.assertIn(sentence, self.heapward("report", record.end().save(self.folder),
                                                      status=FINDINGS).stderr)

    def test_errors_come_first_then_leaks_by_size(self):
        record = Record()
        small, head, other, node = (record.stack(b"malloc", (0, address))
                                    for address in range(1, 5))
        record.leak("definite", small, (1, 30), sample=b"hello\0\1")
        record.leak("definite", head, (1, 16), held=(2, 64), cycles=1, sample=b"\1\2")
        record.leak("indirect", node, (2, 64), holder=head).leak("indirect", node, (1, 6),
                                                                 holder=other)
        record.finding("double-free").end(definite=(2, 46), indirect=(3, 70))
        result = self.judged("report", record.save(self.folder), status=FINDINGS)
        self.assertEqual([(each.get("leak"), each.get("bytes"))
                          for each in result.json["findings"]],
                         [(None, None), ("definite", 16), ("indirect", 70), ("definite", 30)])
        self.assertEqual(result.json["leaks"]["possible"], {"blocks": 0, "bytes": 0})
        for text in ('starts with "hello"\n', "starts with 01 02\n",
                     "holding 64 more bytes in 2 blocks",
                     "a cycle of 2 blocks, which reference counting cannot free",
                     "heapward: 1 error and 116 bytes lost in 5 blocks, in 1 process"):
            self.assertIn(text, result.stderr)

    def test_crash_is_no_finding(self):
        record = Record()
        record.crash(11, record.stack(b"", (record.module(Path("/absent/app")), 0x1235))).end()
        result = self.judged("report", record.save(self.folder), status=0)
        self.assertRegex(result.stderr, r"got SIGSEGV at address 0x40.*\n  at \?\? +app\+0x1234\n")
        self.assertEqual(result.json["findings"], [])

    def test_any_bytes_stay_text(self):
        record = Record(executable=b"/a\xff\x1b[2J\n\xe2\x80\xae\xc3\xa9").notice(0,
                                                                                  b"careful").end()
        result = self.judged("report", record.save(self.folder), status=0)
        self.assertIn("/a\\xff\\x1b[2J\\x0a\\xe2\\x80\\xae\u00e9", result.stderr)
        self.assertEqual(result.json["processes"][0]["executable"], "/a\\xff\x1b[2J\n\u202e\u00e9")


class Files(Case):
    def setUp(self):
        super().setUp()
        self.record = Record().finding("double-free").end().save(self.folder)

    def test_colour_is_for_terminals(self):
        self.assertNotIn("\033", self.heapward("report", self.record).stderr)
        for environment, coloured in ({}, True), ({"NO_COLOR": "1"}, False):
            outer, inner = pty.openpty()
            self.heapward("report", self.record, stderr=inner, environment=environment)
            self.assertEqual(b"\033[" in os.read(outer, 4096), coloured)
            os.close(inner)
            os.close(outer)

    def test_standard_output_is_appended_to(self):
        for name in "-", "/dev/stdout", "/dev/fd/1":
            path = self.folder / "out"
            path.write_text("before\n")
            with path.open("a") as out:
                result = self.heapward("report", f"--log={name}", self.record, stdout=out,
                                       status=FINDINGS)
            self.assertEqual(result.stderr, "")
            self.assertTrue(path.read_text().startswith("before\nheapward: double free"))

    def test_link_and_mode_are_kept(self):
        (self.folder / "link").symlink_to("target")
        self.heapward("report", "--json=link", self.record, status=FINDINGS)
        (self.folder / "target").chmod(0o600)
        self.heapward("report", "--log=link", self.record, status=FINDINGS)
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertIn("heapward: double free", (self.folder / "target").read_text())
        self.assertEqual((self.folder / "target").stat().st_mode & 0o777, 0o600)

    def test_fifo(self):
        fifo, received = self.folder / "fifo", []
        os.mkfifo(fifo)
        reader = threading.Thread(target=lambda: received.append(fifo.read_text()), daemon=True)
        reader.start()
        self.heapward("report", "--json=fifo", self.record, status=FINDINGS)
        reader.join()
        self.assertEqual(json.loads(received[0])["verdict"], "findings")

    def test_failed_write_keeps_the_old_file_and_the_text_arrives(self):
        (self.folder / "old").write_text("old")
        before = set(self.folder.iterdir())
        result = self.heapward("report", "--log=old", self.record, status=NOT_CHECKED,
                               preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE,
                                                                     (10, 10)))
        self.assertIn("cannot write old: File too large", result.stderr)
        self.assertIn("double free", result.stderr)
        self.assertEqual((self.folder / "old").read_text(), "old")
        self.assertEqual(set(self.folder.iterdir()), before)

    def test_two_outputs_cannot_share_a_file(self):
        self.assertIn("cannot both",
                      self.heapward("report", "--log=x", "--json=./x", self.record).stderr)
