"""heapward-valgrind beside the real Valgrind: the same log, XML and CTest defects."""
import re
import shutil
import xml.etree.ElementTree as ElementTree

import test_valgrind
from support import require_exact_mode, require_program
from test_valgrind import STAND_IN

BUGS = """#include <fcntl.h>
void *volatile kept, *volatile middle, *volatile copy;
void lose() { *(void **)malloc(24) = malloc(2000); }
int main() {
    volatile char *block = (char *)malloc(16);
    char byte = block[16];
    free((void *)block);
    block = (char *)malloc(16);
    block[17] = 1;
    free((void *)block);
    block = (char *)malloc(16);
    free((void *)block);
    byte = block[3];
    free((void *)block);
    free(new int);
    char *buffer = (char *)malloc(32);
    write(open("/dev/null", O_WRONLY), buffer, 32);
    read(open("/dev/null", O_RDONLY), buffer, 40);
    free(buffer);
    lose();
    kept = malloc(5);
    copy = strdup("ten bytes");
    middle = (char *)malloc(40) + 7;
    puts("done");
}
"""
CALLS = """#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/stat.h>
volatile size_t negative = -5;
int main() {
    char *name = strdup("/dev/null");
    int file = open(name, O_WRONLY), pair[2];
    free(name);
    close(open(name, O_RDONLY));
    stat("/", (struct stat *)(name = (char *)malloc(sizeof(struct stat) - 4)));
    malloc(negative);
    calloc(negative, 1);
    calloc(1, negative);
    calloc(negative, 8);
    realloc(name, negative);
    free(name);
    fopen("/dev/zero", "r");
    pipe(pair);
    socketpair(AF_UNIX, SOCK_STREAM, 0, pair);
    socket(AF_INET, SOCK_STREAM, 0);
    dup2(file, 30);
    close(pair[0]);
}
"""
VALUES = """#include <sys/uio.h>
#include <valgrind/memcheck.h>
char table[256];
int *fresh() { return (int *)malloc(16); }
int main() {
    int file = open("/dev/null", O_WRONLY), *blocks[7];
    for (int *&block : blocks)
        block = fresh();
    if (blocks[0][1] == 7)
        table[0] = 1;
    volatile char byte = table[blocks[1][2] & 255];
    ((char *)blocks[2])[1] = 0;
    byte = strlen((char *)blocks[2]);
    blocks[3][0] = 1;
    write(file, blocks[3], 16);
    struct iovec vector = {blocks[4], 16};
    writev(file, &vector, 1);
    lseek(file, blocks[5][0], SEEK_SET);
    VALGRIND_CHECK_MEM_IS_DEFINED(blocks[6] + 1, 4);
    for (int *block : blocks)
        free(block);
}
"""
REQUESTS = """#include <sys/mman.h>
#include <valgrind/memcheck.h>
void *volatile kept;
void lose() { kept = malloc(40); kept = nullptr; }
int main() {
    VALGRIND_PRINTF("one %s ", "line");
    VALGRIND_PRINTF("in parts\\nand another\\n");
    VALGRIND_PRINTF_BACKTRACE("with a stack\\n");
    char *area = (char *)mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    VALGRIND_MAKE_MEM_NOACCESS(area, 4096);
    VALGRIND_MALLOCLIKE_BLOCK(area + 16, 10, 16, false);
    area[26] = 1;
    VALGRIND_FREELIKE_BLOCK(area + 16, 16);
    VALGRIND_FREELIKE_BLOCK(area + 16, 16);
    VALGRIND_CREATE_MEMPOOL(area, 8, false);
    VALGRIND_MEMPOOL_ALLOC(area, area + 512, 20);
    area[532] = 1;
    VALGRIND_MEMPOOL_FREE(area, area + 512);
    char *block = (char *)calloc(1, 10);
    VALGRIND_CHECK_MEM_IS_ADDRESSABLE(block, 11);
    VALGRIND_DESTROY_MEMPOOL(block);
    free(block);
    for (int round = 0; round < 2; round++) {
        lose();
        VALGRIND_DO_ADDED_LEAK_CHECK;
    }
    VALGRIND_DO_QUICK_LEAK_CHECK;
    VALGRIND_DO_LEAK_CHECK;
}
"""
PROJECT = """cmake_minimum_required(VERSION 3.21)
project(beside NONE)
include(CTest)
add_test(NAME bugs COMMAND ${CMAKE_SOURCE_DIR}/program)
"""
RULE = r"(?ms)^\{$.*?^\}\n"
ADDRESS = r"0x[0-9A-Fa-f]+"


def comparable(log):
    """Without ids, addresses, the banner, rules, and frames outside the program's source."""
    lines = re.sub(rf"(?m)^[=*]+\d+[=*]+ |{ADDRESS}", "", re.sub(RULE, "", log)).splitlines()
    lines = lines[lines.index("") + 1:]
    return [line for line in lines
            if not re.match(r"   (at|by) (?!.*program\.cpp)", line)]


def errors_of(path):
    def frames(stack):
        return [(frame.findtext("fn"), frame.findtext("dir"), frame.findtext("line"))
                for frame in stack if frame.findtext("file") == "program.cpp"]

    def part(element):
        if element.tag == "stack":
            return frames(element)
        return re.sub(ADDRESS, "", " ".join("".join(element.itertext()).split()))

    document = ElementTree.parse(path).getroot()
    return ({element.tag for element in document},
            [[(element.tag, part(element)) for element in error]
             for error in document.iter("error")])


class Beside(test_valgrind.StandInCase):
    maxDiff = None

    def setUp(self):
        require_program("valgrind")
        require_exact_mode()
        super().setUp()

    def build(self, text):
        return self.compile(text, compiler="c++", suffix=".cpp")

    def require_same_release(self):
        """Later releases word some errors otherwise, and count open descriptors as errors."""
        installed = self.execute("valgrind", "--version").stdout.strip()
        if installed != self.execute(STAND_IN, "--version").stdout.strip():
            self.skipTest(f"the stand-in does not follow the wording of {installed}")

    def assert_same_log(self, program, *flags):
        """And that the rules which each generates hide all errors from the other."""
        flags = ["--error-exitcode=9", "--gen-suppressions=all", *flags, program]
        ours = self.stand_in(*flags, status=9).stderr
        theirs = self.execute("valgrind", *flags).stderr
        self.assertEqual(comparable(ours), comparable(theirs))
        for checker, log in (STAND_IN, theirs), ("valgrind", ours):
            (self.folder / "rules").write_text("".join(re.findall(RULE, log)))
            result = self.execute(checker, "--suppressions=rules", *flags)
            self.assertEqual(result.returncode, 0, result.stderr)

    def assert_same_xml(self, program, *flags):
        self.stand_in("--xml=yes", "--xml-file=ours.xml", *flags, program)
        self.execute("valgrind", "--xml=yes", "--xml-file=theirs.xml", *flags, program)
        self.assertEqual(errors_of(self.folder / "ours.xml"), errors_of(self.folder / "theirs.xml"))

    def test_bad_accesses_frees_and_leaks(self):
        program = self.build(BUGS)
        self.assert_same_log(program, "--leak-check=full", "--show-leak-kinds=all")
        self.assert_same_xml(program, "--show-reachable=yes")

    def test_system_calls_sizes_and_descriptors(self):
        self.require_same_release()
        program = self.build(CALLS)
        self.assert_same_log(program, "--track-fds=all", "--leak-check=full")
        self.assert_same_xml(program)

    def test_uninitialised_values(self):
        self.require_same_release()
        program = self.build(VALUES)
        self.assert_same_log(program)
        self.assert_same_xml(program, "--track-origins=yes")
        self.stand_in("--undef-value-errors=no", "--error-exitcode=9", program)

    def test_client_requests(self):
        self.require_same_release()
        self.assert_same_xml(self.build(REQUESTS))
        # Memcheck leaves a pool's frees out of its total heap usage.
        self.assert_same_log(self.build(re.sub(r".*area \+ 512.*|.*area\[532.*", "", REQUESTS)))

    def test_ctest_counts_the_same_defects(self):
        self.build(BUGS)
        (self.folder / "CMakeLists.txt").write_text(PROJECT)
        counts = []
        for checker in (STAND_IN, shutil.which("valgrind")):
            self.execute("cmake", "-B", "build", f"-DMEMORYCHECK_COMMAND={checker}", check=True)
            output = self.execute("ctest", "-T", "memcheck", cwd=self.folder / "build").stdout
            counts.append(dict(re.findall(r"(?m)^([A-Za-z ]+) - (\d+)$", output)))
        self.assertEqual(counts[0], counts[1])
        self.assertEqual(sum(map(int, counts[0].values())), 11)

    def test_every_flag_of_valgrinds_help_is_known(self):
        usage = self.execute("valgrind", "--help").stdout
        ours = self.stand_in("--help").stdout
        names = set(re.findall(r"(?m)^ +(--[a-z0-9-]+=)", usage))
        self.assertGreater(len(names), 50)
        self.stand_in(*(name + "no" for name in names if name not in ours), "--version")
