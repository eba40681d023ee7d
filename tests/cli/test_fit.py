"""heapward fit: its figures, its outputs, and traces that are cut short or damaged."""
import json
import os
import pty
import random
import struct
import subprocess
import unittest

from support import HEAPWARD, NOT_CHECKED, ROOT, Case, functions

SAMPLE = ROOT / "tests/samples/trace-1.hwtrace"
HEADER_SIZE = 48
NAMES = ["first-fit", "next-fit", "best-fit", "worst-fit", "binned", "fastest-fit", "buddy",
         "fibonacci-buddy", "power-of-two", "slab", "compacting"]
EXACT = ("--tag-size=0", "--alignment=1")

# The sample is a trace of this. It leaves five holes of 100 bytes, and then needs 300 in one piece.
CHECKERED = """void *grow(void) { return malloc(300); }
int main(void) {
    void *blocks[10];
    for (int i = 0; i < 10; i++) blocks[i] = malloc(100);
    for (int i = 0; i < 10; i += 2) free(blocks[i]);
    free(grow());
    for (int i = 1; i < 10; i += 2) free(blocks[i]);
}"""


def by_name(result):
    return {strategy["name"]: strategy for strategy in result.json["strategies"]}


class Figures(Case):
    def fit(self, *arguments):
        return self.judged("fit", *arguments, status=0)

    def traced(self, source):
        self.heapward("run", "--trace=trace", self.compile(source), status=0)
        return "trace"

    def test_every_strategy_is_sized(self):
        result = self.fit(SAMPLE)
        self.assertEqual((result.json["peak_live"], result.json["events"]), (1000, 22))
        self.assertEqual((list(by_name(result)), result.stderr), (NAMES, ""))
        bound = by_name(result)["compacting"]["smallest_heap"]
        for name, strategy in by_name(result).items():
            self.assertGreaterEqual(strategy["smallest_heap"], max(bound, 1000))
            self.assertAlmostEqual(strategy["utilization"], 1000 / strategy["smallest_heap"])
            shares = ("utilization", "internal_fragmentation", "external_fragmentation", "overhead")
            self.assertAlmostEqual(sum(strategy[share] for share in shares), 1)
            self.assertEqual(len(strategy["footprint"]), len(result.json["live"]))
            self.assertRegex(result.stdout, rf"(?m)^{name} +{strategy['smallest_heap']:,} ")

    def test_figures_worked_out_by_arithmetic(self):
        exact = by_name(self.fit(SAMPLE, *EXACT))
        self.assertEqual([exact[name]["smallest_heap"] for name in ("first-fit", "power-of-two")],
                         [1000 + 300, 10 * 128 + 512])
        self.assertEqual((exact["first-fit"]["worst_steps"], max(exact["first-fit"]["footprint"])),
                         (6, 1300))
        self.assertEqual((exact["compacting"]["smallest_heap"], exact["compacting"]["bytes_moved"]),
                         (1000, 500))
        narrow = by_name(self.fit(SAMPLE, "--tag-size=4", "--alignment=8"))["first-fit"]
        self.assertEqual(narrow["smallest_heap"], 10 * 112 + 312)
        self.assertAlmostEqual(narrow["overhead"] * narrow["smallest_heap"], 10 * 8)

    def test_the_smallest_heap_is_where_failure_ends(self):
        for merging in ("--merging=prompt", "--merging=lazy"):
            for name, strategy in by_name(self.fit(SAMPLE, merging)).items():
                for less, serves in ((0, True), (1, False)):
                    result = self.fit(SAMPLE, merging, f"--strategies={name}",
                                      f"--heap={strategy['smallest_heap'] - less}")
                    self.assertEqual(by_name(result)[name]["serves"], serves, name)

    def test_a_failing_request_has_its_stack_and_a_map(self):
        result = self.fit(self.traced(CHECKERED), *EXACT, "--heap=1K")
        failure = by_name(result)["first-fit"]["failure"]
        self.assertEqual(functions(failure["stack"])[:3], ["malloc", "grow", "main"])
        self.assertEqual([failure[key] for key in ("event", "size", "free", "largest_gap")],
                         [16, 300, 524, 100])
        self.assertIn("first-fit fails at event 16: thread 1 asks for 300 bytes", result.stdout)
        self.assertIn("program.c:1", result.stdout)
        self.assertIn("." * 25 + "#" * 25, result.stdout)
        self.assertIn("compacting serves every request", result.stdout)

    def test_an_empty_heap_fails_at_once(self):
        for strategy in by_name(self.fit(SAMPLE, "--heap=0")).values():
            self.assertEqual(strategy["failure"]["event"], 1)

    def test_realloc_grows_in_place_and_alignment_costs_padding(self):
        trace = self.traced("""int main(void) {
            free(realloc(malloc(1000), 3000));
            free(aligned_alloc(4096, 100));
        }""")
        result = self.fit(trace, *EXACT)
        self.assertEqual(result.json["peak_live"], 3000)
        self.assertEqual(by_name(result)["first-fit"]["smallest_heap"], 100 + 4095)

    def test_the_recommendation_has_a_reason_and_is_no_bound(self):
        result = self.fit(SAMPLE, *EXACT)
        advice = result.json["recommendation"]
        self.assertEqual(by_name(result)[advice["name"]]["smallest_heap"], 1300)
        self.assertIn("steps a request", advice["reason"])
        self.assertIn(f"Recommendation: {advice['name']}, in a heap of 1,300 bytes", result.stdout)
        self.assertNotIn("name", self.fit(SAMPLE, "--strategies=compacting").json["recommendation"])

    def test_standard_input_and_output(self):
        with SAMPLE.open("rb") as trace:
            result = self.heapward("fit", "--json=-", "-", stdin=trace, status=0)
        self.assertEqual(json.loads(result.stdout)["peak_live"], 1000)

    def test_a_terminal_shows_progress(self):
        # The bar waits until the work has taken a while, so the trace comes late and never ends.
        header = bytearray(SAMPLE.read_bytes())
        struct.pack_into("<IQ", header, 12, 0, 1 << 40)
        process_id, terminal = pty.fork()
        if process_id == 0:
            (self.folder / "start").write_bytes(header)
            script = '(cat "$1"; while head -c 64K /dev/zero; do sleep 0.05; done) | "$0" fit -'
            os.execve("/bin/sh", ["sh", "-c", script, HEAPWARD, self.folder / "start"],
                      self.environment)
        self.addCleanup(os.waitpid, process_id, 0)
        self.addCleanup(os.close, terminal)
        self.assertIn(b"reading the trace [", os.read(terminal, 200))


class BadInput(Case):
    def fit_bytes(self, content, status):
        (self.folder / "trace").write_bytes(content)
        return self.heapward("fit", "trace", "--strategies=binned", status=status)

    def test_a_truncated_trace_is_used_as_far_as_it_goes(self):
        whole = SAMPLE.read_bytes()
        for cut in range(1, 12):
            result = self.fit_bytes(whole[:-cut], 0)
            self.assertIn("warning: the trace is truncated", result.stderr)
            self.assertIn("1,000 bytes live", result.stdout)
        self.assertIn("no allocation", self.fit_bytes(whole[:HEADER_SIZE + 5], NOT_CHECKED).stderr)

    def test_what_is_no_trace_is_refused_with_the_cause(self):
        whole = SAMPLE.read_bytes()
        for content, cause in ((b"", "empty"), (b"malloc 12\n", "not a trace"),
                               (whole[:20], "truncated within its header"),
                               (whole[:8] + b"\x07" + whole[9:], "version 7"),
                               (whole[:16] + bytes(8) + whole[24:], "header is damaged"),
                               (whole[:HEADER_SIZE] + b"\xff" * 99, "number is too long")):
            self.assertIn(cause, self.fit_bytes(content, NOT_CHECKED).stderr)
        for path, cause in (("absent", "No such file"), (".", "Is a directory")):
            self.assertIn(cause, self.heapward("fit", path, status=NOT_CHECKED).stderr)

    def test_a_flipped_bit_is_noticed(self):
        chance = random.Random(9)
        for _ in range(40):
            content = bytearray(SAMPLE.read_bytes())
            content[chance.randrange(HEADER_SIZE, len(content))] ^= 1 << chance.randrange(8)
            self.assertIn("damaged", self.fit_bytes(content, NOT_CHECKED).stderr)

    def test_bad_usage(self):
        (self.folder / "trace").write_bytes(SAMPLE.read_bytes())
        for argument, cause in (("--strategies=bin", "is not one of"), ("trace", "one trace"),
                                ("--strategies=none", "at least one"),
                                ("--alignment=12", "power of two"),
                                ("--json=trace", "overwrite the trace")):
            result = self.heapward("fit", "trace", argument, status=NOT_CHECKED)
            self.assertIn(cause, result.stderr)

    def test_a_full_output_is_an_error(self):
        with open("/dev/full", "w", encoding="utf-8") as full:
            self.heapward("fit", SAMPLE, stdout=full, stderr=subprocess.PIPE, status=NOT_CHECKED)


if __name__ == "__main__":
    unittest.main()
