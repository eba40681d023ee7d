"""Finding growth: the timeline, memory outside the heap, and how sites and processes are named."""
import json

from dump_support import PACKED_SAMPLE, PHASES, TIMELINE_SAMPLE, DumpCase
from support import NOT_CHECKED, ROOT, functions

MIB = 1 << 20

# Threads resize and free each other's blocks, of every kind of size.
CHURN = """#include <pthread.h>
void *slots[64];
void *churn(void *seed_pointer) {
    unsigned seed = (size_t)seed_pointer;
    for (int turn = 0; turn < 5000; turn++) {
        void **slot = &slots[rand_r(&seed) % 64];
        void *block = __atomic_exchange_n(slot, NULL, __ATOMIC_SEQ_CST);
        size_t size = 1 + rand_r(&seed) % 90 + (size_t[]){0, 3000, 200000}[rand_r(&seed) % 3];
        block = turn % 2 ? realloc(block, size) : (free(block), malloc(size));
        free(__atomic_exchange_n(slot, realloc(block, size + 1), __ATOMIC_SEQ_CST));
    }
}
int main(void) {
    pthread_t threads[3];
    for (size_t index = 0; index < 3; index++)
        pthread_create(&threads[index], NULL, churn, (void *)index);
    for (int index = 0; index < 3; index++) pthread_join(threads[index], NULL);
    if (fork() == 0) churn(NULL); else wait(NULL);
}
"""
# Takes 16 MiB between two dumps, in the way that its argument names.
ARENA = """#include <heapward/heapward.h>
#include <sys/mman.h>
enum { SIZE = 16 << 20 };
char *volatile arena;
int main(int count, char **arguments) {
    char way = *arguments[1];
    int file = open("file", O_RDWR | O_CREAT, 0600);
    ftruncate(file, SIZE);
    heapward_dump("early");
    arena = way == 'h' ? malloc(SIZE)
          : way == 'f' ? mmap(NULL, SIZE, 3, MAP_SHARED, file, 0)
                       : mmap(NULL, 4 * SIZE, 3, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    memset(arena, 1, SIZE);
    if (way == 'p') heapward_pool_allocate(heapward_pool_create(NULL), arena, SIZE);
    heapward_dump("late");
}
"""
WRAPPERS = """void *volatile kept[4];
void *ztrymalloc_usable(size_t size) { return malloc(size); }
void *zmalloc(size_t size) { return ztrymalloc_usable(size); }
void *string_new(size_t size) { return zmalloc(size); }
void set_key(void) { kept[0] = string_new(400); }
void preallocate(void) { kept[1] = zmalloc(300); }
char *xstrdup(const char *text) { return strdup(text); }
void greet(void) { kept[2] = xstrdup("hello"); }
int main(void) { set_key(); preallocate(); greet(); }
"""
DANGLING = """\
char **table, *inner;
int main(void) {
    table = calloc(4, sizeof *table);
    table[3] = malloc(50);
    inner = table[3] + 7;
    printf("%p", table[3]);
    free(table[3]);
}
"""


class Growth(DumpCase):
    def dump(self, program, *options):
        self.heapward("run", "--dump=d", *options, program, status=0)
        return "d"

    def text(self, *arguments):
        return self.heapward(*arguments, status=0).stdout

    def names(self, *options):
        sites = self.inspect("d", "top", *options)["sites"]
        return [site["site_name"].split()[0] for site in sites]

    def test_the_timeline_shows_what_is_gone_by_the_dump(self):
        timeline = self.inspect(self.dump(self.compile(PHASES), "--timeline"), "timeline")
        seconds, (load, descend) = timeline["seconds"], timeline["sites"]
        self.assertEqual(seconds, sorted(seconds))
        self.assertGreaterEqual(seconds[-1], 0.2)
        self.assertIn(len(seconds), range(128, 257))
        self.assertEqual((load["site_name"], load["peak"]), ("load (program.c:3)", 3 * MIB))
        self.assertEqual((load["bytes"][-1], descend["bytes"][-1]), (0, MIB))
        held = [time for time, size in zip(seconds, load["bytes"]) if size == 3 * MIB]
        self.assertGreaterEqual(held[-1] - held[0] + 3 * seconds[1], 0.2)
        self.assertEqual(timeline["bytes"], list(map(sum, zip(load["bytes"], descend["bytes"]))))
        self.assertRegex(self.text("inspect", "d", "timeline"),
                         r"(?s)at most 3 MiB, and 1 MiB at the end\n +3 MiB \| *#.*\nload \(")

    def test_the_timeline_ends_at_the_heap_with_threads_and_a_fork(self):
        self.heapward("run", "--dump=%p.hwdump", "--timeline", self.compile(CHURN, "-pthread"),
                      status=0)
        dumps = list(self.folder.glob("*.hwdump"))
        self.assertEqual(len(dumps), 2)
        for dump in dumps:
            timeline, top = self.inspect(dump, "timeline"), self.inspect(dump, "top")
            self.assertEqual(timeline["bytes"][-1], top["live"]["bytes"])
            self.assertEqual(max(site["bytes"][-1] for site in timeline["sites"]),
                             top["sites"][0]["bytes"])

    def test_a_dump_without_a_timeline_says_how_to_get_one(self):
        self.assertIn("--timeline", self.heapward("inspect", PACKED_SAMPLE, "timeline",
                                                  status=NOT_CHECKED).stderr)

    def test_the_sample_with_the_later_streams(self):
        summary = self.inspect(TIMELINE_SAMPLE)
        self.assertEqual(summary["live"], self.inspect(PACKED_SAMPLE)["live"])
        self.assertEqual(summary["process"]["name"], "sessions")
        self.assertLess(summary["outside_heap"], summary["anonymous"])
        self.assertEqual(self.inspect(TIMELINE_SAMPLE, "timeline")["bytes"][-1],
                         summary["live"]["bytes"])
        self.assertNotIn("outside_heap", self.inspect(PACKED_SAMPLE))
        self.assertNotIn("outside the heap", self.text("diff", PACKED_SAMPLE, TIMELINE_SAMPLE))

    def grow(self, program, way):
        self.heapward("run", program, way, status=0)
        change = json.loads(self.text("diff", "early", "late", "--json=-"))
        return round(change["outside_heap"]["bytes"] / (4 * MIB)) * 4, self.text("diff", "early",
                                                                                 "late")

    def test_growth_outside_the_heap_is_pointed_out(self):
        program = self.compile(ARENA, f"-I{ROOT}/include")
        outside, text = self.grow(program, "mapping")
        self.assertEqual(outside, 16)
        self.assertRegex(text, "Most of the growth lies outside the heap.* as a pool")
        for view in "summary", "top":
            self.assertIn("memory lies outside the heap", self.text("inspect", "late", view))
        self.assertNotIn("lies outside", self.text("inspect", "early"))
        for way in "heap", "pool", "file":
            outside, text = self.grow(program, way)
            self.assertEqual(outside, 0, way)
            self.assertNotIn("lies outside", text)
        _, text = self.grow(program.rename(self.folder / "python3.99"), "mapping")
        self.assertIn("PYTHONMALLOC=malloc", text)

    def test_diff_warns_of_the_wrong_order(self):
        self.grow(self.compile(ARENA, f"-I{ROOT}/include"), "heap")
        self.assertEqual(self.heapward("diff", "early", "late", status=0).stderr, "")
        self.assertIn("late was taken after early",
                      self.heapward("diff", "late", "early", status=0).stderr)

    def test_cut_stacks_are_marked(self):
        program = self.compile(PHASES.replace("200000", "0"))
        text = self.text("inspect", self.dump(program), "top", "--folded=folded")
        self.assertRegex(text, r"(?s)descend +program.c:4\n +\(callers not recorded\).*--depth=64")
        self.assertRegex((self.folder / "folded").read_text(), r"^\(callers not recorded\);descend")
        # malloc, xmalloc, 21 times descend, and main.
        for depth, is_cut in (23, True), (24, False), (25, False), (64, False):
            [site] = self.inspect(self.dump(program, f"--depth={depth}"), "top")["sites"]
            self.assertEqual(site["cut"], is_cut, depth)
        self.assertNotIn("--depth", self.text("inspect", "d", "top"))

    def test_sites_are_named_beyond_wrappers(self):
        self.dump(self.compile(WRAPPERS))
        self.assertEqual(self.names(), ["string_new", "preallocate", "greet"])
        self.assertEqual(self.names("--wrapper=string_*", "--wrapper=greet"),
                         ["set_key", "preallocate", "main"])
        self.assertEqual(self.names("--wrapper=*"), ["main"] * 3)
        site = self.inspect("d", "why", "set_key")["sites"][0]
        self.assertEqual(functions(site["allocated"])[:2], ["malloc", "ztrymalloc_usable"])
        block = self.inspect("d", "block", site["holders"][0]["chain"]["steps"][0]["address"])
        self.assertEqual((block["site"], block["site_name"]),
                         ("ztrymalloc_usable (program.c:2)", "string_new (program.c:4)"))

    def test_a_process_is_titled_as_it_was_started(self):
        program = self.compile("int main() { malloc(1); abort(); }", name="check-rdb")
        (self.folder / "server").symlink_to(program)
        self.assertIn("server (process", self.heapward("run", "--dump=d", "./server").stderr)
        self.assertTrue(self.text("inspect", "d").startswith("server (process"))
        self.assertEqual(self.inspect("d")["process"]["executable"], str(program))

    def test_report_sends_a_dump_to_inspect(self):
        self.assertIn("`heapward inspect` reads it",
                      self.heapward("report", PACKED_SAMPLE, status=NOT_CHECKED).stderr)

    def test_dangling_pointers(self):
        program = self.compile(DANGLING)
        address = self.text("run", "--dump=d", program)
        for view in "pointers", "block":
            in_block, in_global = self.inspect("d", view, address)["dangling_pointers"][:2]
            self.assertEqual((in_block["size"], in_block["through_offset"]), (32, 24))
            self.assertEqual((in_global["root"]["name"], in_global["inside"]), ("inner", 7))
