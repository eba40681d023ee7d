"""What the tests of installing share: a user's small project, and the examples in the docs."""
import os
import re
import subprocess

from support import FINDINGS, HEAPWARD, ROOT, Case, require_exact_mode, require_program

BUILD = HEAPWARD.parents[1]

# Leaks while a file named "leak" is beside its source, and prints its arguments.
SOURCE = """#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(int count, char **arguments) {
    for (int index = 1; index < count; index++)
        printf("<%%s>", arguments[index]);
    char *volatile block = malloc(300);
    if (access("%s/leak", F_OK) != 0)
        free(block);
    block = NULL;
    return 0;
}
"""


def examples(page, heading, language):
    """The code blocks of a language under a heading of a page in docs/."""
    text = (ROOT / "docs" / page).read_text()
    section = re.search(rf"(?ms)^#+ {re.escape(heading)}\n(.*?)(?=^##|\Z)", text)[1]
    return [code for named, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", section)
            if named == language]


class ConsumerCase(Case):
    def setUp(self):
        super().setUp()
        for name in ("VALGRIND_OPTS", "MAKEFLAGS", "DESTDIR", "CMAKE_BUILD_TYPE"):
            self.environment.pop(name, None)
        self.environment.update(HOME=str(self.folder), CMAKE_GENERATOR="Ninja")

    def shell(self, script, folder=None, succeeds=True, **variables):
        """Returns what the script printed. Unlike execute(), it has time for a build."""
        result = subprocess.run(["bash", "-ec", script], cwd=folder or self.folder, text=True,
                                env={**self.environment, **variables}, stdin=subprocess.DEVNULL,
                                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=500)
        self.assertEqual(result.returncode == 0, succeeds, f"{script}\n{result.stdout}")
        return result.stdout

    def put_on_path(self, folder):
        self.environment["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"

    def project(self, name, files):
        folder = self.folder / name
        folder.mkdir()
        for file, text in {"parser_test.c": SOURCE % folder, "heapward.supp": "", **files}.items():
            (folder / file).write_text(text)
        return folder

    def cmake_project(self, name, body):
        return self.project(name, {"CMakeLists.txt": "cmake_minimum_required(VERSION 3.21)\n"
                                                     "project(parser C)\ninclude(CTest)\n" + body})

    def check_programs(self, prefix, library):
        """Both commands and the bare library work, with no file from outside the prefix."""
        project = self.project("installed", {"leak": ""})
        self.shell("cc -g parser_test.c", project)
        program, commands = project / "a.out", prefix / "bin"
        loaded = self.execute(commands / "heapward", "run", "cat", "/proc/self/maps").stdout
        self.assertEqual(set(re.findall(r"(?m)/.*libheapward.*$", loaded)), {str(library)})
        link = self.folder / "libheapward.so"
        link.symlink_to(library)
        for command in ([commands / "heapward", "run"], ["env", f"LD_PRELOAD={link}"],
                        [commands / "heapward-valgrind", "--leak-check=full",
                         f"--error-exitcode={FINDINGS}"]):
            result = self.execute(*command, program)
            self.assertEqual(result.returncode, FINDINGS, result.stderr)
            self.assertIn("parser_test.c:7", result.stderr)
        require_program("gdb")
        listing = self.execute("gdb", "-nx", "-batch", "-x", prefix / "share/heapward/heapward.py",
                               "-ex", "help heapward")
        self.assertIn("heapward pointers", listing.stdout, listing.stderr)

    def check_exact_mode(self, commands, *preloads):
        """The command in the folder `commands`, and each library, sees a read one byte too far."""
        require_exact_mode()
        program = self.compile("int main() { char *p = calloc(1, 5); int c = p[5]; free(p); }")
        ways = [[commands / "heapward", "run"],
                *(["env", f"LD_PRELOAD={library}"] for library in preloads)]
        for way in ways:
            result = self.execute(*way, program, environment={"HEAPWARD_OPTIONS": "--exact"})
            self.assertEqual(result.returncode, FINDINGS, result.stderr)
            self.assertRegex(result.stderr, r"read of 1 byte at offset 5.*\n.* main +program.c:1")
