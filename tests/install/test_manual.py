"""The manual's commands run as they are printed, and its outputs, tables and links are true."""
import json
import re
import shutil
import subprocess

import test_groups
from consumer import ConsumerCase, examples
from support import FINDINGS, HEAPWARD, LIBRARY, ROOT, TIME_LIMIT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# The programs behind the pages' reports.
USERS = """#include <stdlib.h>
struct user { int numbers[5]; char name[28]; } *volatile sink;
struct user *new_user(void) { return malloc(sizeof(struct user)); }
void drop_user(struct user *user) { free(user); }
void rename_user(struct user *user, char initial) {
    user->name[0] = initial;
}
void greet(void) { sink = malloc(100); sink = NULL; }
int main(void) {
    for (int count = 0; count < 3; count++) greet();
    struct user *user = new_user();
    drop_user(user);
    rename_user(user, 'x');
}
"""
BUFFER = """#include <stdlib.h>
void grow(void) {
    char *buffer = malloc(30);
    if (buffer == NULL) return;
    buffer = realloc(buffer, 300);
    free(buffer);
}
int main(void) { grow(); }
"""
LEGACY = """#include <stdlib.h>
void *volatile sink;
void cache_page_new(void) { sink = malloc(1); sink = NULL; }
void cache_init(void) { sink = malloc(2); sink = NULL; }
int main(void) { cache_page_new(); cache_init(); char *text = malloc(3); free(text); *text = 0; }
"""
# In place of the shop's sleep: it waits for two dumps between requests, and then ends.
PACE = """#include <stdlib.h>
#include <unistd.h>
int usleep(useconds_t unused) {
    static int requests;
    if (++requests % 1000 == 0 && write(1, "ready\\n", 6) + read(0, &unused, 1) != 7) abort();
    if (requests == 2000) exit(0);
    return 0;
}
"""


def shape(text):
    """Without what differs between runs: numbers, addresses, names of files and columns."""
    for pattern, stand_in in ((r"\b[0-9a-f]{16}\b|0x\w+|\d[\d,.]*(?:st|nd|rd|th)?", "N"),
                              (r"[\w-]+\.c:", "FILE:"), (" +", " ")):
        text = re.sub(pattern, stand_in, text)
    return text


class Examples(ConsumerCase):
    def setUp(self):
        super().setUp()
        self.put_on_path(HEAPWARD.parent)

    def build_users(self):
        program = self.compile(USERS, name="my-test")
        for name in ("test", "server"):
            shutil.copy(program, self.folder / name)
        (self.folder / "Makefile").write_text("check:\n\t./my-test\n")

    def typed(self, command, status):
        result = self.execute("bash", "-c", command)
        self.assertEqual(result.returncode, status, command + result.stderr)
        return result.stdout + result.stderr

    def assertShows(self, shown, output):
        """A page may leave paragraphs out, and cut one short with a line of three dots."""
        for paragraph in re.split(r"\n\n|\n\.\.\.\n", shown):
            self.assertIn(shape(paragraph), shape(output))

    def test_the_readmes_report(self):
        [shown] = re.findall(r"(?ms)^```\n(heapward:.*?)^```", PAGES[0].read_text())
        self.shell(f"cc -g '{ROOT}/tools/demo/guest_list.c'")
        self.assertIn(shown, self.typed("heapward run -- ./a.out", FINDINGS))

    def test_usage(self):
        self.build_users()
        [script] = examples("usage.md", "Using Heapward", "sh")
        outputs = [self.typed(line, FINDINGS) for line in script.splitlines()]
        self.assertShows(examples("usage.md", "Reading a report", "")[0], outputs[0])
        self.assertEqual(len(json.loads((self.folder / "all.json").read_text())["findings"]), 2)
        [preload] = examples("usage.md", "Without `heapward run`", "sh")
        self.typed(preload.replace("/path/to/libheapward.so", f"'{LIBRARY}'"), FINDINGS)
        [log] = self.folder.glob("heapward.*.txt")
        self.assertIn("use after free", log.read_text())

    def test_a_group(self):
        self.compile(test_groups.TOO_SMALL)
        self.assertIn(examples("usage.md", "One entry for one bug", "")[0],
                      self.typed("heapward run ./program", FINDINGS))

    def test_the_json_has_the_members_that_are_shown(self):
        def members(value, path=""):
            if isinstance(value, list):
                return set().union(*(members(item, path) for item in value))
            inner = value.items() if isinstance(value, dict) else ()
            return {path}.union(*(members(item, f"{path}.{name}") for name, item in inner))

        self.build_users()
        shown = json.loads(examples("outputs.md", "JSON", "json")[0])
        real = self.judged("run", "./my-test").json
        self.assertLessEqual(members(shown), members(real))
        page = (ROOT / "docs/outputs.md").read_text()
        for name in {path.rpartition(".")[2] for path in members(real) if path}:
            self.assertRegex(page, f'[`"]{name}[`"]')

    def test_suppressions(self):
        self.compile(LEGACY, name="legacy/parser")
        shutil.copy(self.folder / "legacy/parser", self.folder / "test")
        for name, heading in ("valgrind", "Valgrind's format"), ("lsan", "LeakSanitizer's format"):
            (self.folder / f"{name}.supp").write_text(examples("suppressions.md", heading, "")[0])
        hide, show, write = examples("suppressions.md", "Suppressions", "sh")[0].splitlines()
        self.assertEqual(self.typed(hide, 0).count("heapward: suppressed"), 3)
        self.assertEqual(self.typed(show, FINDINGS).count("Memcheck:"), 3)
        self.typed(write, FINDINGS)
        self.heapward("run", "--suppressions=new.supp", "./test", status=0)

    def test_baselines(self):
        self.build_users()
        self.shell(examples("suppressions.md", "Baselines", "sh")[0])
        self.assertEqual((self.folder / "heapward.baseline").read_text(),
                         examples("suppressions.md", "Baselines", "")[0])

    def test_sweep(self):
        self.compile(BUFFER, name="my-test")
        output = self.typed(examples("sweep.md", "Sweeping error paths", "sh")[0], FINDINGS)
        self.assertShows(examples("sweep.md", "Sweeping error paths", "")[0], output)
        self.assertIn("30 bytes", self.typed(re.search("heapward run .*", output)[0], FINDINGS))

    def test_the_hunt_for_growth(self):
        (self.folder / "pace.c").write_text(PACE)
        self.shell(f"cc -g -o server '{ROOT}/tools/demo/shop.c' pace.c")
        start, *dumps, diff = examples("dumps.md", "Heap dumps", "sh")[0].splitlines()
        run = self.start(*start.removesuffix(" &").split()[1:], stdin=subprocess.PIPE)
        for dump in dumps:
            self.assertEqual(run.stdout.readline(), "ready\n")
            self.typed(dump.replace("$!", str(run.pid)), 0)
            print(file=run.stdin, flush=True)
        run.communicate(timeout=TIME_LIMIT)
        self.typed(diff, 0)
        sessions = examples("dumps.md", "A hunt for growth", "")
        self.assertTrue(sessions)
        for session in sessions:
            command, shown = session.removeprefix("$ ").split("\n", 1)
            self.assertShows(shown.replace("shop (", "server ("), self.typed(command, 0))


class Tables(ConsumerCase):
    def options_in_help(self):
        """The default of each option of each command, or "" for none."""
        commands = re.findall(r"(?m)^  (\w+)  ", self.heapward("--help").stdout)
        row = r"(?ms)^  (?:-\w, )?(--[\w-]+)(.*?)(?=^  -)"
        return {command: {name: "".join(re.findall(r"Default:\s+(\S+)\.\n", text)) for name, text
                          in re.findall(row, self.heapward(command, "--help").stdout)}
                for command in commands}

    def test_every_option_is_on_its_page_with_its_default(self):
        pages = {"run": ["usage"], "report": ["usage"], "sweep": ["usage", "sweep"],
                 "dump": ["dumps"], "inspect": ["dumps"], "diff": ["dumps"], "fit": ["fit", "html"]}
        listed = self.options_in_help()
        self.assertCountEqual(listed, pages)
        for command, options in listed.items():
            self.assertTrue(options, command)
            text = "".join((ROOT / f"docs/{page}.md").read_text() for page in pages[command])
            tabled = dict(re.findall(r"(?m)^\| `(--[\w-]+)[^`]*` \| (\S+) \| ", text))
            for name, default in options.items():
                with self.subTest(f"{command} {name}"):
                    self.assertRegex(text, rf"{name}(?![\w-])")
                    self.assertEqual(tabled.get(name, default), default or tabled.get(name, ""))

    def test_the_tables_of_usage_have_no_other_option(self):
        listed = set().union(*self.options_in_help().values())
        for page in ("usage", "sweep", "dumps"):
            cells = re.findall(r"(?m)^\| `-.*? \|", (ROOT / f"docs/{page}.md").read_text())
            self.assertTrue(cells, page)
            self.assertEqual(set(re.findall(r"--[\w-]+", "".join(cells))) - listed, set())

    def test_the_packages_to_install_are_those_that_a_build_lists(self):
        [command] = examples("install.md", "Installing Heapward", "sh")
        lists = [ROOT / "lib/packages.txt", ROOT / "tools/heapward/packages.txt"]
        needed = {word for path in lists for word in re.sub("#.*", "", path.read_text()).split()}
        self.assertEqual({word for word in command.split() if word.startswith("lib")}, needed)

    def test_each_task_is_listed_and_has_help(self):
        page = (ROOT / "docs/testing.md").read_text()
        tasks = re.findall(r"(?m)^  ([\w-]+)  ", self.shell("tools/dev", ROOT))
        self.assertIn("bench-dumps", tasks)
        for task in tasks:
            self.assertRegex(page, f"`{task}[ `]")
            self.assertRegex(self.shell(f"tools/dev {task} --help", ROOT),
                             f"^usage: tools/dev {task}")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / name if name else page
                with self.subTest(f"{page.name}: {name}#{anchor}"):
                    self.assertTrue(target.exists())
                    if anchor:
                        self.assertIn(anchor, [
                            re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))
                            for heading in re.findall(r"(?m)^#+ (.*)", target.read_text())])
