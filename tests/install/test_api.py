"""The public header as a user's project meets it: the fixture in the docs, and strict warnings."""
import re
import unittest

from consumer import examples
from support import FINDINGS, ROOT, Case

INCLUDE = f"-I{ROOT}/include"

CMOCKA = """#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <cmocka.h>
"""

TESTS = """
static void *volatile kept;
static void keeps(void **state) { kept = malloc(10); puts("stdio has a buffer now"); }
static void leaks(void **state) { char *block = malloc(20); strcpy(block, "lost"); }
static void frees(void **state) { free(malloc(30)); }
static void overruns(void **state) { kept = realloc(kept, 41); ((char *)kept)[41] = 'x'; }
static void frees_twice(void **state) { char *block = malloc(50); free(block); free(block); }
static void is_last(void **state) { free(kept); }
int main(void) {
    const struct CMUnitTest tests[] = {
        checked_test(keeps), checked_test(leaks), checked_test(frees), checked_test(overruns),
        checked_test(frees_twice), checked_test(is_last)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
"""

UNWRITTEN = """#include <heapward/heapward.h>
#include <stdlib.h>
int main(void) {
    struct heapward_description description;
    void *blocks[] = {malloc(8), malloc(8), malloc(8), malloc(8)};
    heapward_ignore_block(blocks[0]);
    heapward_add_root(blocks[1], 8);
    heapward_remove_root(blocks[2], 8);
    heapward_describe(blocks[3], &description);
    heapward_ignore_block(malloc(8));
}
"""


class Interface(Case):
    def test_the_fixture_fails_the_guilty_tests_and_no_others(self):
        fixture, = examples("api.md", "A check for each test", "c")
        program = self.compile(CMOCKA + fixture + TESTS, INCLUDE, "-lcmocka")
        result = self.judged("run", program, status=FINDINGS)
        self.assertEqual(re.findall(r"\[ +OK +\] (\w+)", result.stdout),
                         ["keeps", "frees", "is_last"], result.stdout + result.stderr)
        self.assertEqual([finding["kind"] for finding in result.json["findings"]],
                         ["overrun", "double-free", "leak"])

    def test_no_warning_for_unwritten_memory_or_for_being_c(self):
        for compiler in (["cc", "-xc", "-O0"], ["cc", "-xc", "-O2"],
                         ["c++", "-xc++", "-Wold-style-cast", "-Wzero-as-null-pointer-constant"]):
            result = self.execute(*compiler, "-Wall", "-Wextra", INCLUDE, "-S", "-o-", "-",
                                  input=UNWRITTEN)
            self.assertEqual((result.returncode, result.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
