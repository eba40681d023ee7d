"""The pages of inspect and diff."""
import json
import shutil

from dump_support import PACKED_SAMPLE, PHASES
from pages import DOWN, END, ENTER, RIGHT, ROWS, PageCase
from support import NOT_CHECKED

# A list whose nodes come from 8,192 different stacks.
MANY_SITES = """void **head;
void grow(int depth) {
    if (depth == 0) {
        void **node = malloc(16);
        *node = head;
        head = node;
        return;
    }
    grow(depth - 1);
    grow(depth - 1);
}
int main(int count, char **arguments) { grow(atoi(arguments[1])); }
"""


class Dumps(PageCase):
    def dump(self, program, argument):
        self.heapward("run", f"--dump={argument}.hwdump", "--leaks=none", "--pages=off", program,
                      argument, status=0)
        return f"{argument}.hwdump"

    def test_sites_sort_search_and_open(self):
        self.show("inspect", self.dump(self.shop(), "64"))
        browser = self.browser
        self.assertSections("Flame graph", "Sites", "Retention", "Heap map", "Sizes")
        self.assertEqual(self.tiles()["Definitely lost"], "4.6 KiB")
        self.assertEqual(self.column("Bytes"),
                         ["32,768", "12,288", "2,560", "1,536", "1,536", "1,024", "640"])
        browser.find("#sites th button", "Retained").click()
        self.assertEqual(self.column("Retained")[:3], ["32,768", "14,848", "12,288"])
        browser.press(ENTER)
        self.assertEqual(self.column("Retained")[:2], ["640", "1,024"])
        self.assertEqual(browser.texts("#sites [aria-sort=ascending]"), ["Retained"])
        browser.find("#sites input").send_keys("global session_c")
        self.assertEqual(self.column("Bytes"), ["1,024", "12,288", "1,536"])
        browser.find(f"{ROWS} button").send_keys(ENTER)
        root, session, text = browser.texts("#sites .chain li")
        self.assertRegex(root, "^the global session_cache1,024 bytes in 64 blocks, up to 65 poi")
        self.assertRegex(session, "^24 bytes from open_session")
        self.assertRegex(text, "^16 bytes from copy_text .* through offset 0$")
        self.assertFitsAPhone()

    def test_the_timeline_cut_stacks_and_wrappers(self):
        self.heapward("run", "--dump=d", "--timeline", self.compile(PHASES), status=0)
        self.show("inspect", "d")
        browser = self.browser
        self.assertIn("Outside the heap", self.tiles())
        names = browser.texts("#timeline .series-list .function")
        self.assertEqual(names[:2], ["load", "descend"])
        self.assertEqual(browser.texts("#sites .site .function"), ["descend"])
        browser.find("#timeline .plot").send_keys(END)
        self.assertEqual(browser.texts("#timeline .series-list .faint")[:2], ["0 bytes", "1 MiB"])
        browser.find("#timeline .series-list button", "load").click()
        self.assertEqual(browser.texts("#timeline .stack .function"),
                         ["malloc", "xmalloc", "load", "main"])
        self.assertEqual(browser.texts(".flame button")[1], "(callers not recorded)")
        self.assertIn("--depth=64", browser.find("#flame-graph").text)
        self.assertFitsAPhone()

    def test_the_map_is_the_terminals(self):
        self.show("inspect", PACKED_SAMPLE, "map", "--json=map.json", "--class=definite")
        layout = json.loads((self.folder / "map.json").read_text())
        strip = layout["strips"][0]
        states = {"#": "live", "+": "partly live", "L": "lost", "q": "quarantined", ".": "free"}
        self.assertEqual(self.browser.evaluate(
            "[...document.querySelectorAll('.cells i')].map(cell => cell.dataset.state)"),
            [states[sign] for sign in strip["cells"]])
        cells = self.browser.find(".cells")
        cells.send_keys(RIGHT)
        address = int(strip["address"], 16) + layout["cell_size"]
        self.assertEqual(self.browser.texts(".map .readout"),
                         [f"{states[strip['cells'][1]]} at {address:#x}"])
        cells.send_keys(DOWN)
        below, beside = self.browser.evaluate(
            "[arguments[0].querySelector('.current'), arguments[0].children[1]]"
            ".map(cell => [cell.offsetLeft, cell.offsetTop])", cells)
        self.assertEqual(below, [beside[0], beside[1] + 11])
        self.assertRegex(self.browser.texts(".notice")[0], "filters leave 16 bytes in 1 block")

    def test_growth_and_shrinkage(self):
        shop = self.shop()
        self.show("diff", self.dump(shop, "64"), self.dump(shop, "512"))
        self.assertSections("Flame graph", "Sites", "Retention")
        self.assertEqual(self.column("Growth"), ["+86,016", "+17,920", "+10,752", "+10,752",
                                                 "+7,168", "+4,480", "−8,192"])
        self.assertEqual(self.browser.texts("#retention .root")[0], "the global session_cache"
                         "+86,016 bytes, +448 blocks, up to 513 pointers away")
        self.assertNotIn("load_templates", self.browser.texts(".flame button"))
        self.assertFitsAPhone()
        self.show("diff", "64.hwdump", "64.hwdump")
        self.assertSections()
        self.assertEqual(self.tiles()["Change"], "0 bytes")

    def test_too_many_sites_and_long_chains(self):
        program = self.compile(MANY_SITES)
        self.show("inspect", self.dump(program, "13"))
        self.assertRegex(self.browser.texts(".notice")[0], r"leaves out [\d,]+ smaller sites")
        self.assertEqual(self.browser.evaluate("document.querySelector('.flame button').ariaLabel"),
                         "all: 128 KiB, 100.0%")
        self.assertIn("8,182 steps left out", self.browser.texts(".chain li"))
        self.assertLess(self.page.stat().st_size, 6_000_000)

    def test_outputs_that_would_lose_something_are_refused(self):
        shutil.copy(PACKED_SAMPLE, self.folder / "dump")
        for arguments, cause in [
                (["inspect", "dump", "--html=dump"], "dump is an input"),
                (["diff", PACKED_SAMPLE, "dump", "--html=./dump"], "dump is an input"),
                (["inspect", "dump", "--html=out", "--json=out"], "cannot both go to out"),
                (["inspect", "dump", "--html=-", "--json=-"], "only one output"),
                (["inspect", "dump", "pack", "--html=out"], "pack writes no page"),
                (["inspect", "dump", "--html=none/out"], "cannot write none/out")]:
            self.assertIn(cause, self.heapward(*arguments, status=NOT_CHECKED).stderr)
        self.assertEqual((self.folder / "dump").read_bytes(), PACKED_SAMPLE.read_bytes())
        page = self.heapward("inspect", "dump", "--html=-", status=0).stdout
        self.assertRegex(page, r"(?s)\A<!DOCTYPE html>.*</html>\n\Z")
