"""One entry for one bug, in the text and the annotations."""
import re

from support import FINDINGS, Case, require_exact_mode

# The block of line 2 is a byte too small.
TOO_SMALL = """void *xmalloc(size_t size) { return malloc(size); }
char *xstrdup(const char *text) { size_t length = strlen(text); char *copy = xmalloc(length);
    memcpy(copy, text, length), copy[length] = 0;
    return copy; }
void greet(void) { char *name = xstrdup("Ada"); puts(name); free(name); }
void part(void) { char *name = xstrdup("Grace"); puts(name); free(name); }
int main(void) {
    greet();
    part();
    free(xstrdup("0123456789abcdef"));
}"""

LEAKS = """void *xmalloc(size_t size) { return malloc(size); }
void lose(int size) { xmalloc(size); }
void lose_other(void) { xmalloc(50); }
int main(void) {
    lose(40);
    lose(30);
    lose_other();
}"""

TREE = """void **leaf(void) { return calloc(1, 8); }
void **tree(void) { void **root = calloc(2, 8);
    root[0] = leaf();
    root[1] = leaf();
    return root; }
void *volatile sink;
int main(void) { sink = tree(); sink = NULL; }"""

DOUBLE_FREES = """void xfree(void *block) { free(block); }
void drop(void *block) { xfree(block); }
int main(void) {
    void *block = malloc(1);
    free(block);
    drop(block);
    drop(block);
    xfree(block);
}"""

TWO_WRITES = """int main(void) {
    char *block = malloc(4);
    memset(block, 1, 5);
    memset(block + 2, 2, 8);
    free(block);
}"""


class Groups(Case):
    def report(self, source, *options, flags=()):
        result = self.judged("run", *options, self.compile(source, *flags), status=FINDINGS)
        result.titles = re.findall(r"(?m)^heapward: ([a-z ]+): (?:.*?(\d+) bytes)?", result.stderr)
        return result

    def test_a_block_that_is_too_small_is_one_entry(self):
        result = self.report(TOO_SMALL)
        self.assertEqual((len(result.titles), len(result.json["findings"])), (1, 5))
        self.assertIn("        3 |     memcpy(copy, text, length), copy[length] = 0;\n",
                      result.stderr)
        self.assertIn("  and 4 more findings like it (--show-all prints each)\n"
                      "     2 noticed late, on blocks from xstrdup (program.c:2)\n"
                      "     1 reading at greet (program.c:5)\n"
                      "     1 reading at part (program.c:6)\n", result.stderr)
        self.assertIn("heapward: 5 errors in 1 group and no leaks", result.stderr)

    def test_so_it_is_in_exact_mode(self):
        require_exact_mode()
        result = self.report(TOO_SMALL, "--exact")
        self.assertEqual(len(result.titles), 1)
        self.assertIn("     1 through part (program.c:6)\n", result.stderr)

    def test_every_finding_is_shown_on_request_or_with_its_rule(self):
        for option in ("--show-all", "--gen-suppressions"):
            result = self.report(TOO_SMALL, option)
            self.assertEqual(len(result.titles), 5)
            self.assertIn("heapward: 5 errors and no leaks", result.stderr)

    def test_leaks_go_by_the_line_beyond_a_wrapper_and_by_their_total(self):
        result = self.report(LEAKS)
        self.assertEqual(result.titles, [("leak", "40"), ("leak", "50")])
        self.assertIn("        2 | void lose(int size)", result.stderr)
        self.assertIn("  and 1 more finding like it, with 30 bytes in 1 block (--show-all prints "
                      "each)\n     1 through main (program.c:6)\n", result.stderr)

    def test_indirect_leaks_go_with_the_leak_that_holds_them(self):
        result = self.report(TREE)
        self.assertEqual(result.titles, [("leak", "16")])
        self.assertIn("     2 indirectly lost, from leaf (program.c:1)\n", result.stderr)
        self.assertEqual(self.report(TREE, "--leaks=indirect").titles, [("leak", "8")])

    def test_without_lines_they_go_by_address(self):
        self.assertEqual(self.report(LEAKS, flags=["-g0"]).titles[:2],
                         [("leak", "40"), ("leak", "50")])

    def test_bad_frees_go_by_the_line_beyond_a_wrapper(self):
        result = self.report(DOUBLE_FREES)
        self.assertEqual((len(result.titles), len(result.json["findings"])), (2, 3))

    def test_writes_at_two_lines_stay_apart(self):
        self.assertEqual(len(self.report(TWO_WRITES).titles), 2)

    def test_there_is_one_annotation_for_each_group(self):
        result = self.report(LEAKS, "--annotations")
        self.assertEqual(re.findall(r"::error file=program.c,line=(\d+)", result.stdout),
                         ["2", "3"])
        self.assertIn("%0A  and 1 more finding like it", result.stdout)
