"""Functions, files and lines, from real programs."""
import os
import shutil
import subprocess

from support import FINDINGS, Case, functions

LEAK = """void *volatile kept;
static inline __attribute__((always_inline)) void inner(int size) { kept = malloc(size); }
static __attribute__((noinline)) void outer(int size) {
    inner(size);
    kept = 0;
}
int main(void) { outer(77); char dead[4096]; explicit_bzero(dead, sizeof dead); return 0; }
"""
NAMES = ["malloc", "inner", "outer", "main"]


class Symbols(Case):
    def leak(self, *arguments, command="run"):
        result = self.judged(command, *arguments, status=FINDINGS)
        [finding] = result.json["findings"]
        return finding, result.stderr

    def assert_whole(self, finding, source):
        frames = finding["allocated"][:4]
        self.assertEqual(functions(frames), NAMES)
        self.assertEqual([(frame["file"], frame["line"]) for frame in frames[1:]],
                         [(str(self.folder / source), line) for line in (2, 4, 7)])

    def test_inlined_frames_and_the_source_line(self):
        finding, text = self.leak(self.compile(LEAK, "-O3"))
        self.assert_whole(finding, "program.c")
        self.assertIn("     inner             program.c:2\n        2 | static inline", text)
        self.assertRegex(text, r"     main              program.c:7\n(?!     )")
        self.assertNotIn("-g", text.replace(str(self.folder), ""))

    def test_other_kinds_of_debug_information(self):
        for compiler, flag in ("cc", "-gdwarf-4"), ("cc", "-gsplit-dwarf"), ("clang", "-gdwarf-5"):
            with self.subTest(f"{compiler} {flag}"):
                program = self.compile(LEAK, "-O1", flag, compiler=compiler)
                self.assert_whole(self.leak(program)[0], "program.c")

    def test_separate_debug_file(self):
        program = self.compile(LEAK)
        for step in (["--only-keep-debug", program, "program.debug"],
                     ["--strip-all", "--add-gnu-debuglink=program.debug", program]):
            subprocess.run(["objcopy", *step], cwd=self.folder, check=True)
        self.assert_whole(self.leak(program)[0], "program.c")

    def test_stripped_code_gets_offsets_and_one_hint(self):
        text = self.leak(self.compile(LEAK, "-s"))[1]
        self.assertRegex(text, r"\?\? +program\+0x[0-9a-f]+\n")
        self.assertEqual(text.count("build with -g"), 1)
        self.assertNotIn("libc", text)

    def test_cxx_names(self):
        program = self.compile("namespace shop { struct Cart { void add(int n) {"
                               "    new char[n]; } }; }"
                               "int main() { shop::Cart().add(3); puts(\"\"); }",
                               compiler="c++", suffix=".cpp")
        self.assertEqual(functions(self.leak(program)[0]["allocated"])[:3],
                         ["operator new[](unsigned long)", "shop::Cart::add(int)", "main"])

    def test_text_ends_at_the_function_of_a_thread(self):
        program = self.compile("""#include <pthread.h>
            void *work(void *p) { p = malloc(1); free(p); free(p); return 0; }
            int main() { pthread_t t; pthread_create(&t, 0, work, 0); pthread_join(t, 0); }""")
        self.assertNotRegex(self.leak(program)[1], "start_thread|clone|libc")

    def test_fingerprint_survives_moves_and_rebuilds(self):
        first = self.leak(self.compile(LEAK))[0]["fingerprint"]
        moved = self.compile("\n\n" + LEAK, "-O2", "-no-pie", name="elsewhere/other")
        renamed = self.compile(LEAK.replace("outer", "another"))
        self.assertRegex(first, "^[0-9a-f]{16}$")
        self.assertEqual(self.leak(moved)[0]["fingerprint"], first)
        self.assertNotEqual(self.leak(renamed)[0]["fingerprint"], first)

    def test_kept_record_needs_no_binary(self):
        finding, text = self.leak("--record=kept/deep", self.compile(LEAK, name="build/app"))
        shutil.rmtree(self.folder / "build")
        self.assertEqual(self.leak("kept/deep", command="report"), (finding, text))

    def test_rebuilt_binary_is_not_used(self):
        self.leak("--record=kept", self.compile(LEAK, "-s", "-Wl,--build-id"))
        self.compile("\n" + LEAK, "-O1", "-Wl,--build-id")
        text = self.leak("kept", command="report")[1]
        self.assertIn("program: it has changed since the run", text)
        self.assertNotIn("outer", text)

    def test_edited_source_is_not_quoted(self):
        program = self.compile(LEAK)
        os.utime(program, (0, 0))
        self.assertNotIn(" | ", self.leak(program)[1])
