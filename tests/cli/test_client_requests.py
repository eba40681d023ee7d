"""What `heapward run` says about a program that makes Valgrind's client requests."""
from support import FINDINGS, HEAPWARD, Case, require_exact_mode, require_program


def setUpModule():
    require_exact_mode()
    require_program("valgrind")  # for its headers


class Requests(Case):
    def build(self, body):
        return self.compile("#include <valgrind/memcheck.h>\n" + body)

    def test_messages_are_formatted_joined_and_kept(self):
        program = self.build(r"""int main() {
            int length = VALGRIND_PRINTF("%d %5u|%-4s|%03x %#lx", -7, 8, "ab", 10, 1L << 40);
            VALGRIND_PRINTF(" %c %.2s %p %.2f %%\nsecond\n", 'c', "xyz", (void *)0xab, -0.045e2);
            VALGRIND_PRINTF_BACKTRACE("length %d", length);
        }""")
        errors = self.heapward("run", "--exact", "--record=r", program, status=0).stderr
        self.assertEqual([line.partition(" says: ")[2] for line in errors.splitlines()[:3]],
                         ["-7     8|ab  |00a 0x10000000000 c xy 0xAB -4.50 %",
                          "second", "length 31"])
        self.assertRegex(errors, r"length 31\n(.*\n){1,2} +main +\S+:5\n")
        self.assertEqual(self.heapward("report", "r").stderr, errors)

    def test_inaccessible_memory_is_called_so(self):
        program = self.build("""static char table[64];
        int main() {
            char *volatile block = calloc(1, 10), *volatile global = table;
            VALGRIND_MAKE_MEM_NOACCESS(block + 4, 1);
            VALGRIND_MAKE_MEM_NOACCESS(table, 64);
            block[4] = 1;
            global[9] = 1;
            free(block);
        }""")
        errors = self.heapward("run", "--exact", program, status=FINDINGS).stderr
        ending = "; the program has declared that memory inaccessible\n"
        self.assertIn("write of 1 byte at offset 4 in a block of 10 bytes" + ending, errors)
        self.assertRegex(errors, r"which is in the global table of \S+" + ending)

    def test_suppressed_errors_are_not_counted(self):
        program = self.build("""void known(volatile char *p) { p[10] = 1; }
        int main() {
            volatile char *p = malloc(10);
            known(p);
            p[11] = 1;
            known(p);
            printf("%u", VALGRIND_COUNT_ERRORS);
            free((char *)p);
        }""")
        (self.folder / "rules").write_text("{\nknown\nMemcheck:Addr1\nfun:known\n}\n")
        self.assertEqual(self.heapward("run", "--exact", program).stdout, "3")
        self.assertEqual(self.heapward("run", "--exact", "--suppressions=rules", program).stdout,
                         "1")
        stand_in = HEAPWARD.with_name("heapward-valgrind")
        self.assertEqual(self.execute(stand_in, "--suppressions=rules", program).stdout, "1")

    def test_a_block_that_stays_lost_counts_once(self):
        program = self.build("""void lose(void) { void *volatile p = malloc(10); p = NULL; }
        int main() {
            for (int i = 0; i < 3; i++) { lose(); VALGRIND_DO_ADDED_LEAK_CHECK; }
        }""")
        findings = self.judged("run", "--exact", program, status=FINDINGS).json["findings"]
        self.assertEqual([(each["blocks"], each["bytes"]) for each in findings], [(3, 30)])

    def test_without_exact_mode_nothing_is_answered(self):
        self.heapward("run", self.build("int main() { return RUNNING_ON_VALGRIND; }"), status=0)
