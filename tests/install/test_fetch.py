"""FetchContent; then, from that one build, an installation that outlives it and is moved."""
import shlex
import shutil

from consumer import ConsumerCase, examples
from support import NOT_CHECKED, ROOT

LIBDIR = "lib/x86_64-linux-gnu"
BEFORE = """
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/programs)
set(CMAKE_C_STANDARD 99)
add_compile_options(-DOF_THE_PARENT -Werror -pedantic)
"""
AFTER = r"""
heapward_add_test(NAME words COMMAND later "" "a;b" "c \"d\" \${e}" OPTIONS -q)
add_executable(later parser_test.c)
target_link_libraries(later Heapward::header)
"""


class Fetch(ConsumerCase):
    def repository(self):
        """A copy, as the checkout may have uncommitted changes or no history."""
        origin = self.folder / "origin"
        for name in ("lib", "tools", "tests", "docs", "include"):
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, origin / name)
        shutil.copy(ROOT / "CMakeLists.txt", origin)
        self.shell("git init -qb main; git add .; "
                   "git -c user.name=test -c user.email=test@localhost commit -qm all", origin)
        return origin

    def check_tests(self, project):
        self.assertIn('<><a;b><c "d" ${e}>', self.shell("ctest --test-dir build -V", project))
        (project / "leak").touch()
        output = self.shell("ctest --test-dir build --output-on-failure", project, succeeds=False)
        self.assertIn("2 tests failed out of 2", output)
        self.assertIn("300 bytes", output)
        (project / "heapward.supp").write_text("leak:main\n")
        self.shell("ctest --test-dir build -R parser", project)

    def check_nothing_leaks(self, project):
        build = project / "build"
        self.assertNotRegex((build / "CMakeCache.txt").read_text(),
                            "CMAKE_INSTALL_LIBDIR|\nCPACK_|CMAKE_BUILD_TYPE:STRING=.")
        self.assertFalse((build / "compile_commands.json").exists())
        self.shell("cmake --install build --prefix nothing; test ! -e nothing", project)
        commands = self.shell("ninja -C build -t commands all", project).splitlines()
        own = [line for line in commands if line.endswith("parser_test.c")]
        self.assertEqual(len(own), 2)
        self.assertNotRegex(" ".join(own), "-Wconversion|_GNU_SOURCE|gnu11|-O")
        self.assertNotRegex("\n".join(set(commands) - set(own)), "OF_THE_PARENT|/tests/")

    def check_without_and_with_zydis(self, project):
        commands = project / "build/_deps/heapward-build/bin"
        self.shell("cmake --install build --prefix plain; plain/bin/heapward run true", project)
        refused = self.execute(commands / "heapward", "run", "--exact", "true")
        self.assertEqual(refused.returncode, NOT_CHECKED)
        self.assertIn("--exact is not available", refused.stderr)
        self.shell("cmake build -UHEAPWARD_ZYDIS_LIBRARY; cmake --build build", project)
        with self.subTest("--exact"):
            self.check_exact_mode(commands)

    def check_configurations(self, project, origin):
        """Each file has its own place, whatever the parent's configurations and their folders."""
        for name, choice in (("single", "-G Ninja -DCMAKE_BUILD_TYPE=Debug"),
                             ("multiple", "-G 'Ninja Multi-Config'")):
            self.shell(f"cmake -B {name} {choice} -DHEAPWARD_URL=file://{origin} "
                       "-DHEAPWARD_INSTALL=ON -DCMAKE_LIBRARY_OUTPUT_DIRECTORY_DEBUG=elsewhere",
                       project)
            targets = self.shell(f"ninja -C {name} -t targets all", project)
            for file in ("lib/libheapward.so", "bin/heapward", "packaged/heapward"):
                self.assertIn(f"_deps/heapward-build/{file}: ", targets)
            self.assertNotIn("elsewhere", targets)

    def fetch_and_install(self, prefix):
        origin = self.repository()
        body = examples("install.md", "FetchContent", "cmake")[0] + \
            examples("install.md", "Tests under Heapward", "cmake")[0]
        project = self.cmake_project("fetching", BEFORE + body + AFTER)
        self.shell(f"cmake -B build -DHEAPWARD_URL=file://{origin} -DHEAPWARD_OPTIMIZE=OFF "
                   "-DHEAPWARD_ZYDIS_LIBRARY=OFF", project)
        self.check_nothing_leaks(project)
        self.check_configurations(project, origin)
        self.shell(f"cmake build -DHEAPWARD_INSTALL=ON -DCMAKE_INSTALL_LIBDIR={LIBDIR}; "
                   "cmake --build build", project)
        self.assertCountEqual([path.name for path in (project / "build/programs").iterdir()],
                              ["parser_test", "later"])
        self.check_tests(project)
        self.check_without_and_with_zydis(project)
        self.shell(f"cmake --install build --prefix '{prefix}'", project)
        shutil.rmtree(project)
        shutil.rmtree(origin)

    def check_find_package(self, prefix):
        body = examples("install.md", "find_package", "cmake")[0] + \
            examples("install.md", "Tests under Heapward", "cmake")[0]
        project = self.cmake_project("finding", body + AFTER)
        self.shell(f"cmake -B build '-DCMAKE_PREFIX_PATH={prefix}' "
                   f"-DCMAKE_LIBRARY_ARCHITECTURE={LIBDIR[4:]}; cmake --build build", project)
        self.check_tests(project)

    def check_pkg_config(self, prefix):
        def ask(question):
            output = self.shell(f"pkg-config {question} heapward",
                                PKG_CONFIG_PATH=str(prefix / LIBDIR / "pkgconfig"))
            return shlex.split(output)

        self.assertTrue((prefix / "include").samefile(ask("--cflags")[0].removeprefix("-I")))
        self.assertTrue((prefix / "include/heapward/heapward.h").exists())
        self.assertEqual(ask("--libs"), [])
        self.assertTrue((prefix / "bin/heapward").samefile(*ask("--variable=heapward")))
        self.assertTrue((prefix / LIBDIR / "libheapward.so").samefile(*ask("--variable=preload")))

    def test_fetch_install_move_and_use(self):
        first, prefix = self.folder / "first place", self.folder / "moved to here"
        self.fetch_and_install(first)
        first.rename(prefix)
        self.check_programs(prefix, prefix / LIBDIR / "libheapward.so")
        self.check_find_package(prefix)
        self.check_pkg_config(prefix)
        for file in ("man/man1/heapward.1", "man/man1/heapward-valgrind.1", "doc/heapward/ci.md",
                     "bash-completion/completions/heapward", "zsh/site-functions/_heapward"):
            self.assertGreater((prefix / "share" / file).stat().st_size, 1000)
        link = self.folder / "exact.so"
        link.symlink_to(prefix / LIBDIR / "heapward-exact/libheapward.so")
        self.check_exact_mode(prefix / "bin", link)
