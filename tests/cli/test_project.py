"""--project, --only and --skip: which programs are judged, and which run natively."""
import re
import shutil

from support import FINDINGS, NOT_CHECKED, Case, functions, require_exact_mode

LEAKS = "int main(void) { return malloc(10) == NULL; }"
CLEAN = "int main(void) { free(malloc(10)); }"
LIBRARY = "void lose(void) { malloc(20); }"
USES_LIBRARY = "void lose(void); int main(void) { lose(); }"

# Loses a block of its own, and closes the library again.
LOADS_LIBRARY = """#include <dlfcn.h>
int main(int count, char **arguments) {
    malloc(10);
    for (int index = 1; index < count; index++)
        if (dlclose(dlopen(arguments[index], RTLD_NOW)) != 0) return 1;
}"""

# Like a sandbox, it hides the run's folder from the program that it starts.
CUTS_OFF = """int main(int count, char **arguments) {
    char *folder = getenv("HEAPWARD_RUN_FOLDER"), *moved = NULL;
    asprintf(&moved, "%s.moved", folder);
    rename(folder, moved);
    system(arguments[1]);
    rename(moved, folder);
}"""

# Only glibc's heap rounds a size up. Then it runs its arguments, with no environment.
TELLS_HEAP = """#include <malloc.h>
int main(int count, char **arguments) {
    void *block = malloc(1);
    puts(malloc_usable_size(block) > 1 ? "native" : "checked");
    free(block);
    fflush(stdout);
    if (count > 1 && fork() == 0) execve(arguments[1], arguments + 1, NULL);
    wait(NULL);
}"""

USES_WHOLE_HEAP = """#include <cassert>
#include <malloc.h>
#include <new>
#include <thread>
#include <vector>
static void work() {
    std::vector<int> numbers(1000, 7);
    struct alignas(256) Wide { char bytes[256]; };
    Wide *wide = new Wide[3];
    assert((size_t)wide % 256 == 0);
    delete[] wide;
    char *text = (char *)realloc(strdup("kept"), 100000);
    assert(strcmp(text, "kept") == 0 && malloc_usable_size(text) > 100000);
    assert(mallinfo2().uordblks > 100000);
    free(text);
    void *page = NULL;
    assert(posix_memalign(&page, 4096, 5) == 0 && (size_t)page % 4096 == 0);
    free(page);
    char *zeros = (char *)calloc(5, 20000);
    assert(zeros[0] == 0 && zeros[99999] == 0);
    free(zeros);
    assert(new (std::nothrow) char[(size_t)1 << 60] == NULL);
}
int main() {
    std::thread(work).join();
    if (fork() == 0) work(), _exit(3);
    int status = 0;
    wait(&status);
    printf("%d\\n", WEXITSTATUS(status));
}"""


class ProjectCase(Case):
    """The project is the folder `own`."""

    def judge(self, *arguments, status):
        return self.judged("run", "--project=own", *arguments, status=status)

    def library(self):
        return self.compile(LIBRARY, "-shared", "-fPIC", name="own/liblose.so")

    def assertJudged(self, result, *names):
        self.assertEqual({process["executable"] for process in result.json["processes"]},
                         {str(self.folder / name) for name in names})


class Judging(ProjectCase):
    def test_only_programs_in_the_folder_are_judged_and_the_rest_are_named(self):
        self.compile(CLEAN, name="own/test")
        self.compile(LEAKS, name="owner/tool")
        result = self.judge("sh", "-c", "owner/tool; own/test; owner/tool; true", status=0)
        self.assertJudged(result, "own/test")
        self.assertRegex(result.stderr, r"\nheapward: not judged: tool; and the system's \w*sh\n")
        self.assertEqual(result.json["unjudged"][1:],
                         [{"executable": str(self.folder / "owner/tool"), "processes": 2}])
        self.assertEqual(self.judge("-q", "sh", "-c", "own/test; true", status=0).stderr, "")

    def test_a_test_outside_the_folder_is_a_warning_until_it_is_skipped(self):
        self.compile(CLEAN, name="own/test")
        shutil.copy(self.compile(LEAKS, name="other/first"), self.folder / "other/second")
        command = ["-q", "--annotations", "sh", "-c", "own/test; other/first; other/second; true"]
        result = self.judge(*command, status=0)
        warning = f"{self.folder}/other/first and 1 more program lie outside the project; add "
        self.assertIn(f"heapward: warning: {warning}", result.stderr)
        self.assertIn(f"::warning title=Heapward::{warning}", result.stdout)
        self.assertIn("other/second lies outside the project",
                      self.judge("--skip=first", *command, status=0).stderr)
        for options in (["--skip=*/other/*"], ["--only=test", "--check-unjudged"]):
            self.assertEqual(self.judge(*options, *command, status=0).stderr, "")

    def test_a_quiet_run_that_judged_nothing_is_not_clean(self):
        self.compile(CLEAN, name="own/test")
        self.compile(CLEAN, name="other/test")
        result = self.judge("-q", "--error-exitcode=0", "other/test", status=NOT_CHECKED)
        self.assertEqual([note["level"] for note in result.json["notes"]], ["not-checked"])
        self.assertIn("no program to judge", result.stderr)

    def test_the_folder_is_the_git_checkout_or_else_the_current_one(self):
        self.compile(LEAKS, name="own/test")
        below = self.folder / "own/below"
        below.mkdir()
        self.heapward("run", "--project", "own/test", status=FINDINGS)
        result = self.heapward("run", "--project", "../test", cwd=below, status=NOT_CHECKED)
        self.assertIn(f"no program to judge: none lies in {below} ", result.stderr)
        self.assertIn("not judged: test\n", result.stderr)
        (self.folder / "own/.git").mkdir()
        self.heapward("run", "--project", "../test", cwd=below, status=FINDINGS)

    def test_each_of_several_folders_counts(self):
        self.compile(CLEAN, name="own/test")
        self.compile(CLEAN, name="elsewhere/test")
        (self.folder / "own/build").symlink_to("../elsewhere")
        command = ["sh", "-c", "own/test; own/build/test"]
        self.assertIn("not judged: test;", self.judge(*command, status=0).stderr)
        self.assertJudged(self.judge("--project=own/build", *command, status=0),
                          "own/test", "elsewhere/test")
        self.heapward("run", "--record=records", *command, status=0)
        self.assertJudged(self.judged("report", "--project=own", "--project=elsewhere", "records"),
                          "own/test", "elsewhere/test")

    def test_a_missing_folder_is_refused(self):
        result = self.heapward("run", "--project=nowhere", "true", status=NOT_CHECKED)
        self.assertIn(f"--project: {self.folder}/nowhere is not a folder", result.stderr)

    def test_a_linked_library_is_found_through_symbolic_links(self):
        self.library()
        (self.folder / "link").symlink_to("own")
        self.compile(USES_LIBRARY, "-L../own", "-llose", "-Wl,-rpath,$ORIGIN/../link",
                     name="other/host")
        result = self.judged("run", "--project=link", "other/host", status=FINDINGS)
        self.assertEqual(functions(result.json["findings"][0]["allocated"])[1], "lose")

    def test_a_program_is_judged_once_it_opens_a_library(self):
        library = self.library()
        self.compile(CLEAN, name="own/test")
        self.compile(LOADS_LIBRARY, name="other/host")
        many = ["libm.so.6"] * 40
        self.assertJudged(self.judge("other/host", *many, library, status=FINDINGS), "other/host")
        result = self.judge("--halt", "sh", "-c", "other/host libm.so.6; own/test", status=0)
        self.assertJudged(result, "own/test")

    def test_a_build_tool_that_opens_a_library_is_never_clean(self):
        library = self.library()
        self.compile(LOADS_LIBRARY, name="other/make")
        command = ["sh", "-c", f"other/make {library}; true"]
        result = self.judge(*command, status=NOT_CHECKED)
        self.assertIn("was not checked: it was started without checks, and then loaded a library "
                      "of the project; use --check-unjudged", result.stderr)
        self.assertJudged(self.judge("--check-unjudged", *command, status=FINDINGS), "other/make")

    def test_a_program_that_is_given_to_the_loader_is_judged(self):
        program = self.compile(LEAKS, name="own/test")
        loader = re.search(r"/\S*/ld-\S+", self.execute("ldd", program).stdout)[0]
        self.judge(loader, "own/test", status=FINDINGS)

    def test_a_wrapper_that_cuts_its_children_off_is_not_passed_over(self):
        self.compile(CLEAN, name="own/test")
        self.compile(CUTS_OFF, name="other/wrapper")
        result = self.judge("sh", "-c", "other/wrapper own/test; own/test", status=NOT_CHECKED)
        self.assertIn("cannot reach the run's folder", result.stderr)

    def test_a_static_program_of_the_project_is_not_checked(self):
        self.compile(CLEAN, "-static", name="own/test")
        self.assertIn("statically linked", self.judge("own/test", status=NOT_CHECKED).stderr)
        self.compile(CLEAN, name="own/dynamic")
        command = ["sh", "-c", "own/test; own/dynamic"]
        self.assertIn("statically linked; --skip leaves it out",
                      self.judge(*command, status=NOT_CHECKED).stderr)
        self.judge("--skip=test", *command, status=0)

    def test_a_preloaded_library_makes_its_host_judged(self):
        library = self.compile("__attribute__((constructor)) " + LIBRARY, "-shared", "-fPIC",
                               name="own/liblose.so")
        self.judge("env", f"LD_PRELOAD={library}", "true", status=FINDINGS)

    def test_records_keep_what_the_run_decided(self):
        self.compile(CLEAN, name="own/test")
        self.compile(LOADS_LIBRARY, name="other/host")
        self.compile(CLEAN, "-static", name="other/static")
        command = ["sh", "-c", "other/host; other/static; own/test"]
        self.judge("--record=narrow", *command, status=0)
        self.heapward("run", "--record=wide", *command, status=FINDINGS)
        shutil.rmtree(self.folder / "own")
        self.assertJudged(self.judged("report", "narrow", status=0), "own/test")
        self.assertJudged(self.judged("report", "--project=own", "wide", status=0), "own/test")

    def test_findings_in_programs_of_the_system_suggest_it(self):
        command = ["sh", "-c", "sort /dev/null; true"]
        hint = "these findings are in the system's programs ("
        self.assertIn(hint, self.heapward("run", "--leaks=all", *command).stderr)
        self.assertNotIn("--project", self.heapward("run", "--leaks=all", "sort").stderr)
        own = self.heapward("run", "sh", "-c", f"{self.compile(LEAKS)}; true", status=FINDINGS)
        self.assertNotIn("--project", own.stderr)

    def test_a_sweep_refuses_only_the_allocations_of_the_project(self):
        self.compile(CLEAN, name="own/test")
        result = self.judged("sweep", "--project=own", "sh", "-c", "own/test; true", status=0)
        self.assertEqual(result.json["sweep"]["sites"], 1)

    def test_a_bare_preload_needs_an_absolute_folder(self):
        own = self.compile(LEAKS, name="own/test")
        other = self.compile(LEAKS, name="other/tool")
        options = f"--project={own.parent}"
        self.assertEqual(self.preloaded(own, options=options).returncode, FINDINGS)
        result = self.preloaded(other, options=options)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        result = self.preloaded(own, options="--project")
        self.assertEqual(result.returncode, NOT_CHECKED)
        self.assertIn("--project needs an absolute path", result.stderr)


class RunningNatively(ProjectCase):
    def heaps(self, *options):
        chain = ["other/outer", "own/middle", "other/inner", "own/last"]
        result = self.heapward("run", *options, *chain, status=0)
        return result.stdout.split(), result.stderr

    def build_chain(self):
        program = self.compile(TELLS_HEAP, name="own/middle")
        (self.folder / "other").mkdir()
        for name in ("other/outer", "other/inner", "own/last"):
            shutil.copy(program, self.folder / name)

    def test_the_checks_pass_through_a_program_that_is_not_judged(self):
        self.build_chain()
        for options in (["--project=own"], ["--project", "--skip=outer", "--skip=inner"],
                        ["--project=own", "--record=records"]):
            self.assertEqual(self.heaps(*options)[0], ["native", "checked"] * 2, options)

    def test_some_options_keep_the_checks_on(self):
        self.build_chain()
        for options in (["--project=own", "--check-unjudged"], ["--skip=outer"],
                        ["--only=*/own/*"]):
            self.assertEqual(self.heaps(*options)[0], ["checked"] * 4, options)

    def test_a_program_that_is_merely_skipped_survives_a_bad_free(self):
        self.compile(CLEAN, name="own/test")
        self.compile("int main(void) { void *block = malloc(1); free(block); free(block); }",
                     name="other/tool")
        self.heapward("run", "--skip=tool", "sh", "-c", "other/tool && own/test", status=0)

    def test_exact_mode_translates_only_what_is_judged(self):
        require_exact_mode()
        self.build_chain()
        for option in ("--project=own", "--only=*/own/*"):
            heaps, report = self.heaps("--exact", option)
            self.assertEqual(heaps, ["native", "checked"] * 2)
            self.assertTrue(report.endswith("; checked every load and store\n"), report)
        self.assertEqual(self.heaps("--exact", "--skip=outer", "--record=kept")[0], ["checked"] * 4)

    def test_every_way_to_allocate_works(self):
        self.compile(CLEAN, name="own/test")
        self.compile(USES_WHOLE_HEAP, "-std=c++17", "-pthread", name="other/tool", compiler="c++",
                     suffix=".cpp")
        result = self.judge("sh", "-c", "other/tool && own/test", status=0)
        self.assertEqual(result.stdout, "3\n")
