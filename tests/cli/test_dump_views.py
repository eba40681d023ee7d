"""`heapward inspect`: each view on a program whose heap is known, and on files that are no good."""
import gzip
import json
import shutil
import subprocess
from pathlib import Path

from dump_support import (CHUNKS, END, FREE_LISTS, PACKED_SAMPLE, PLAIN_SAMPLE, POINTERS, SAMPLES,
                          DumpCase, amount, dump_of, sections_of, site_through)
from support import (FINDINGS, HEAPWARD, NOT_CHECKED, functions, require_exact_mode,
                     require_package, require_program)

PPROF_PROTO = Path("/usr/share/gocode/src/github.com/google/pprof/proto/profile.proto")
HEAP = """#include <pthread.h>
#include <sys/mman.h>
struct node { struct node *next; void *payload; };
struct node *list, *left, *right;
static __thread void *scratch;
pthread_barrier_t started;
void *payload(size_t size) { return calloc(1, size); }
struct node *node(struct node *next, void *payload) {
    struct node *made = malloc(sizeof *made);
    *made = (struct node){next, payload};
    return made;
}
void *owner(void *held) { void **made = malloc(8); *made = held; return made; }
void *on_stack(void) { return calloc(1, 77); }
void *in_thread_local(void) { return calloc(1, 78); }
void *in_mapping(void) { return calloc(1, 79); }
void *work(void *unused) {
    void *volatile held = on_stack();
    pthread_barrier_wait(&started);
    for (;;) pause();
}
void lose_ring(void) {
    struct node *last = node(0, payload(500));
    last->next = node(node(last, 0), 0);
}
void drop(void *block) { free(block); }
int main(void) {
    void *deep = payload(1000);
    for (int i = 0; i < 50; i++) list = node(list, i == 0 ? deep : NULL);
    void *shared = payload(9000);
    left = owner(owner(payload(3000))), right = owner(shared), list->payload = shared;
    scratch = in_thread_local();
    *(void **)mmap(0, 4096, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) = in_mapping();
    pthread_barrier_init(&started, NULL, 2);
    pthread_create(&(pthread_t){0}, NULL, work, NULL);
    pthread_barrier_wait(&started);
    lose_ring();
    void *freed = payload(24);
    drop(freed);
    dprintf(1, "%p %p %p %p", deep, shared, freed, &list);
}"""


class Views(DumpCase):
    def test_known_heap(self):
        program = self.compile(HEAP, "-pthread")
        for pages in ("off", "after"):
            result = self.heapward("run", "--dump=d", f"--pages={pages}", program, status=FINDINGS)
            self.deep, self.shared, self.freed, self.variable = result.stdout.split()
            for check in (self.check_top, self.check_filters, self.check_why, self.check_leaks,
                          self.check_block, self.check_health):
                with self.subTest(check.__name__, pages=pages):
                    check()

    def check_top(self):
        self.assertEqual([site["bytes"] for site in self.inspect("d", "top")["sites"][:3]],
                         [9000, 3000, 1000])
        self.assertEqual(amount(self.inspect("d", "top", "--by=blocks")["sites"][0]), (50, 800))
        sites = self.inspect("d", "top", "--by=retained")["sites"]
        # What two sites share, neither retains; a list counts once, not once for each node.
        self.assertEqual([(site["bytes"], site["retained"]["bytes"]) for site in sites[:4]],
                         [(9000, 9000), (24, 3024), (3000, 3000), (800, 1800)])
        holders = {name: site_through(sites, name)["holders"][0]["root"]
                   for name in ("on_stack", "in_thread_local", "in_mapping")}
        self.assertEqual(holders["on_stack"]["description"], "thread 2's stack")
        self.assertEqual(holders["in_thread_local"]["description"],
                         "thread 1's thread-local storage")
        self.assertEqual(holders["in_mapping"]["kind"], "mapping")

    def check_filters(self):
        for option, expected in (("--match=lose_r", (4, 548)), ("--match=l*ring", (4, 548)),
                                 ("--class=indirect", (3, 532)), ("--thread=2", (1, 77)),
                                 ("--min-size=2K", (2, 12000)), ("--match=absent", (0, 0))):
            self.assertEqual(amount(self.inspect("d", "top", option)["live"]), expected, option)
        self.assertEqual(len(self.inspect("d", "top", "--limit=2")["sites"]), 2)

    def check_why(self):
        chain = self.inspect("d", "why", self.deep)
        chain = chain.get("variable_chain", chain["chain"])
        self.assertEqual((chain["root"]["name"], chain["length"]), ("list", 51))
        self.assertEqual([amount(step) for step in chain["steps"]], [(50, 800), (1, 1000)])
        self.assertIn("a list of 50 blocks from node (program.c:9), linked at offset 0",
                      self.heapward("inspect", "d", "why", self.deep).stdout)
        for subject, cause in (("absent", "no live block was allocated"),
                               (self.freed, "is in no live block")):
            self.assertIn(cause,
                          self.heapward("inspect", "d", "why", subject, status=NOT_CHECKED).stderr)

    def check_leaks(self):
        [loss] = self.inspect("d", "leaks")["sites"]
        self.assertEqual((amount(loss), loss["cycles"], loss["cycle_length"]), ((1, 16), 1, 3))
        self.assertEqual([site["bytes"] for site in loss["holds"]["sites"]], [500, 32])

    def check_block(self):
        block = self.inspect("d", "block", hex(int(self.shared, 16) + 100))
        self.assertEqual((block["address"], block["offset"], block["size"], block["damage"]),
                         (self.shared, 100, 9000, []))
        self.assertEqual(sorted((each["size"], each["through_offset"])
                                for each in block["pointers_in"] if "root" not in each),
                         [(8, 0), (16, 8)])
        self.assertEqual((block["thread"], block["sequence"], block["pointers_out"]), (1, 52, []))
        freed = self.inspect("d", "block", self.freed)
        self.assertEqual((freed["state"], functions(freed["freed"])[:2]),
                         ("quarantined", ["free", "drop"]))
        self.assertIn("before", freed)
        self.assertIn("is not in the heap, but at program+0x",
                      self.heapward("inspect", "d", "block", self.variable, status=0).stdout)

    def check_health(self):
        summary = self.inspect("d", "summary")
        health = summary["health"]
        self.assertEqual(sum(row["bytes"] for row in summary["histogram"]), health["in_use"])
        self.assertAlmostEqual(health["utilization"], health["in_use"] / health["committed"])
        self.assertIn("L", "".join(strip["cells"] for strip in self.inspect("d", "map")["strips"]))
        self.assertTrue(self.inspect("d", "verify")["sound"])

    def test_holes(self):
        program = self.compile("""void *blocks[1000];
            int main(void) {
                for (int i = 0; i < 1000; i++) blocks[i] = malloc(985);
                for (int i = 0; i < 1000; i += 2) free(blocks[i]);
            }""")
        self.heapward("run", "--dump=d", "--pages=off", "--quarantine=0", program, status=0)
        health = self.inspect("d")["health"]
        self.assertEqual((health["in_use"], health["overhead"]), (500 * 985, 500 * 32))
        self.assertAlmostEqual(health["internal_fragmentation"], 7 / 1024)
        self.assertGreater(health["holes"], 490)
        self.assertAlmostEqual(health["external_fragmentation"],
                               1 - health["largest_hole"] / health["free"])

    def test_damage_to_the_heap(self):
        program = self.compile("char *kept; int main(void) { (kept = malloc(10))[10] = 1; }")
        for pages in ("off", "auto"):
            self.heapward("run", "--dump=d", f"--pages={pages}", program, status=FINDINGS)
            [flaw] = self.inspect("d", "verify", status=FINDINGS)["flaws"]
            self.assertEqual((flaw["flaw"], flaw["size"]),
                             ("the guard zone after a block is damaged", 10))
            self.assertIn("!", self.heapward("inspect", "d", "map").stdout.splitlines()[1])

    def check_damage_after_free(self, *options):
        for access, flaws in (("seen = block[3]", []),
                              ("seen = strlen(block + 9)", []),
                              ("block[3] = 1", ["a block was written after it was freed"]),
                              ("block[3] = ~block[3]", ["a block was written after it was freed"])):
            program = self.compile(f"""int main(void) {{
                char *block = calloc(1, 16), seen; free(block); {access}; }}""")
            self.heapward("run", "--dump=d", *options, program, status=FINDINGS)
            found = self.inspect("d", "verify", status=FINDINGS if flaws else 0)["flaws"]
            self.assertEqual([flaw["flaw"] for flaw in found], flaws, access)

    def test_a_read_of_a_freed_block_is_no_damage(self):
        self.check_damage_after_free("--pages=after")

    def test_a_read_of_a_freed_block_is_no_damage_in_exact_mode(self):
        require_exact_mode()
        self.check_damage_after_free("--exact")

    def test_a_million_nodes_need_no_stack(self):
        program = self.compile("""struct node { struct node *next, *previous; } *list;
            void *end(void) { return calloc(1, 16); }
            int main(void) {
                list = end();
                for (int i = 0; i < 1000000; i++) {
                    struct node *node = malloc(sizeof *node);
                    *node = (struct node){list, NULL};
                    list = list->previous = node;
                }
            }""")
        self.heapward("run", "--dump=d", program, status=0)
        self.assertLess((self.folder / "d").stat().st_size, 20 * 1000000)
        top = self.execute("prlimit", "--stack=262144", HEAPWARD,
                           "inspect", "d", "top", "--by=retained", "--json=-")
        self.assertEqual(amount(json.loads(top.stdout)["sites"][0]["retained"]),
                         (1000001, 16000016))
        self.assertIn("a list of 1,000,000 blocks",
                      self.heapward("inspect", "d", "why", "end", status=0).stdout)


class Files(DumpCase):
    def refusal(self, data):
        (self.folder / "d").write_bytes(data)
        return self.heapward("inspect", "d", status=NOT_CHECKED).stderr

    def test_samples_of_version_1(self):
        for sample in (PLAIN_SAMPLE, PACKED_SAMPLE):
            summary = self.inspect(sample)
            self.assertEqual([amount(each) for each in summary["leaks"].values()],
                             [(1, 16), (3, 28), (0, 0), (80, 880)])
            self.assertTrue(self.inspect(sample, "verify")["sound"])
        self.assertIn("held by the global session_cache",
                      self.heapward("inspect", PACKED_SAMPLE, "why", "new_session").stdout)

    def test_bad_files_are_refused_with_the_cause(self):
        data = PACKED_SAMPLE.read_bytes()
        for bad, cause in ((b"", "is empty"), (b"\x7fELF" + data, "is not a Heapward heap dump"),
                           ((SAMPLES / "record-1.hwrecord").read_bytes(), "is a record"),
                           (data[:5], "is truncated"), (data[:-1], "is truncated"),
                           (data[:8] + b"\2" + data[9:], "format version 2"),
                           (data[:30] + bytes([data[30] ^ 1]) + data[31:], "fails its checksum"),
                           (data + b"\0", "bytes after its end")):
            self.assertIn(cause, self.refusal(bad))
        for stream, cause in ((CHUNKS, "list of chunks"), (POINTERS, "list of pointers")):
            self.assertIn(cause, self.refusal(dump_of(
                section for section in sections_of(data) if section[0] != stream)))
        for arguments in (("inspect", "absent"), ("inspect", "tmp"), ("diff", PACKED_SAMPLE, "d")):
            self.heapward(*arguments, status=NOT_CHECKED)

    def test_unknown_streams_are_skipped(self):
        (self.folder / "d").write_bytes(
            dump_of([(99, 0, 3, b"new"), *sections_of(PACKED_SAMPLE.read_bytes())]))
        self.assertEqual(self.inspect("d"), self.inspect(PACKED_SAMPLE))

    def test_free_lists_that_disagree_with_the_tags(self):
        sections = [section for section in sections_of(PLAIN_SAMPLE.read_bytes())
                    if section[0] not in (FREE_LISTS, END)]
        empty_lists = bytes([0, 0, 0, 0, 1])
        (self.folder / "d").write_bytes(
            dump_of([*sections, (FREE_LISTS, 0, 5, empty_lists), (END, 0, 0, b"")]))
        flaws = {flaw["flaw"] for flaw in self.inspect("d", "verify", status=FINDINGS)["flaws"]}
        self.assertEqual(flaws, {"a free chunk is in no free list",
                                 "an arena's totals and its tags disagree"})

    def test_usage(self):
        for arguments, cause in ((["sumary"], "did you mean 'summary'"), (["why"], "why ADDRESS"),
                                 (["top", "x"], "is used as"), (["block", "xyz"], "no address"),
                                 (["--json=-", "--folded=-"], "only one output"),
                                 (["--json=/dev/fd/1", "--pprof=-"], "only one output"),
                                 (["map", "--match=x"], "map takes no filter"),
                                 (["verify", "--thread=1"], "verify takes no filter"),
                                 (["block", "16", "--min-size=1"], "block takes no filter"),
                                 (["why", "0x10", "--class=none"], "why ADDRESS takes no filter"),
                                 (["why", "main", "--thread=2"], "the filters keep no"),
                                 (["pack", "--json=-"], "pack writes no")):
            self.assertIn(cause, self.heapward("inspect", PACKED_SAMPLE, *arguments,
                                               status=NOT_CHECKED).stderr)

    def test_filters_choose_the_blocks_of_a_summary(self):
        whole = self.inspect(PACKED_SAMPLE)
        for option, live in (("--match=strdup", (42, 252)), ("--min-size=7", (42, 672)),
                             ("--class=definite,indirect", (4, 44)), ("--thread=2", (0, 0))):
            summary = self.inspect(PACKED_SAMPLE, option)
            self.assertEqual(amount(summary["live"]), live)
            for parts in summary["histogram"], summary["leaks"].values():
                self.assertEqual(sum(part["bytes"] for part in parts), live[1])
            self.assertEqual((summary["all_live"], summary["health"]),
                             (whole["live"], whole["health"]))
        self.assertRegex(self.heapward("inspect", PACKED_SAMPLE, "--min-size=7").stdout,
                         r"\nlive +924 bytes .*\nkept by the filters +672 bytes")

    def test_a_filtered_page_keeps_the_totals_of_the_whole_heap(self):
        page = self.heapward("inspect", PACKED_SAMPLE, "--min-size=7", "--html=-", status=0).stdout
        self.assertIn('"live":{"blocks":84,"bytes":924}', page)
        self.assertIn('"chosen":{"blocks":42,"bytes":672}', page)

    def test_an_export_takes_filters_beside_any_view(self):
        self.heapward("inspect", PACKED_SAMPLE, "map", "--min-size=7", "--folded=f", status=0)
        self.assertRegex((self.folder / "f").read_text(), r"\A(.*new_session;malloc \d+\n)+\Z")

    def test_an_export_replaces_neither_the_dump_nor_another_output(self):
        shutil.copy(PACKED_SAMPLE, self.folder / "d")
        for options in (["--folded=d"], ["--pprof=./d"], ["--folded=x", "--pprof=x"],
                        ["--pprof=x", "--json=x"]):
            result = self.heapward("inspect", "d", *options, status=NOT_CHECKED)
            self.assertIn("would be replaced", result.stderr)
        self.assertEqual((self.folder / "d").read_bytes(), PACKED_SAMPLE.read_bytes())

    def test_folded_stacks(self):
        self.assertEqual(self.heapward("inspect", PACKED_SAMPLE, "--folded=-", status=0).stdout,
                         "main;new_session;malloc 672\nmain;new_session;strdup;malloc 252\n")

    def test_pprof_fits_its_schema(self):
        require_program("protoc")
        require_package("golang-github-google-pprof-dev", PPROF_PROTO.exists())
        self.heapward("inspect", PACKED_SAMPLE, "--pprof=p", status=0)
        text = subprocess.run(["protoc", "--decode=perftools.profiles.Profile", PPROF_PROTO.name],
                              cwd=PPROF_PROTO.parent, check=True, capture_output=True,
                              input=gzip.decompress((self.folder / "p").read_bytes())).stdout
        self.assertIn(b"value: 40\n  value: 640\n", text)
        self.assertIn(b'string_table: "new_session"', text)
        self.assertNotRegex(text, rb"(?m)^ *\d+[: ]")  # a field that the schema lacks
