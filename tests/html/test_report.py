"""The pages of run and report."""
import json

from invented import Record
from pages import DOWN, ENTER, ESCAPE, LEFT, RIGHT, TAB, UP, PageCase
from support import FINDINGS, NOT_CHECKED

BACKGROUND = "getComputedStyle(document.body).backgroundColor"


class Findings(PageCase):
    def test_findings_have_their_source_and_can_be_narrowed(self):
        self.show("run", self.shop(), "64", "careless", status=FINDINGS)
        browser = self.browser
        self.assertSections("Findings", "Flame graph", "Sites")
        self.assertEqual(browser.texts("h1"), ["shop Findings"])
        self.assertEqual(self.tiles()["Errors"], "2")
        self.assertEqual(browser.texts(".finding .badge"),
                         ["use after free", "overrun"] + ["leak"] * 3)
        self.assertEqual(browser.texts(".finding[open]"), [])
        self.assertEqual(browser.texts(".quote")[0], "session->user = NULL;")
        browser.find(".finding summary").click()
        self.assertEqual(browser.texts(".finding:first-child .telling > :last-child"),
                         ["session->user = NULL;",
                          "struct session *session = malloc(sizeof *session);", "free(session);"])
        browser.find("#findings input").send_keys("PARSE_head")
        self.assertEqual(browser.texts(".finding .site .function"), ["copy_text", "parse_headers"])
        browser.find("#findings .choice button", "Overrun").click()
        self.assertEqual(browser.texts("#findings .pager span"), ["0 findings"])
        self.assertFitsAPhone()

    def test_findings_of_one_line_are_one_row(self):
        program = self.compile("""void *xmalloc(size_t size) { return malloc(size); }
            void lose(int size) { xmalloc(size); }
            void first(void) { lose(30); }
            void second(void) { lose(20); }
            int main(void) { first(), second(), xmalloc(10); }""")
        self.show("run", program, status=FINDINGS)
        browser = self.browser
        self.assertEqual(browser.texts(".finding .site .function"), ["lose", "main"])
        self.assertEqual(browser.texts(".others"),
                         ["And 1 more finding like it, with 20 bytes in 1 block"])
        self.assertEqual(self.column("Bytes"), ["30", "20", "10"])
        browser.find("#findings input").send_keys("second")
        browser.find(".finding summary").click()
        self.assertEqual(browser.texts(".grouped .lines li"), ["1 through second (program.c:4)"])
        browser.find(".each summary").click()
        self.assertEqual(browser.texts(".each .called"), [" from second"])
        self.assertFitsAPhone()

    def test_the_flame_graph_zooms_by_mouse_and_by_keyboard(self):
        self.show("run", self.shop(), "64", status=FINDINGS)
        browser = self.browser

        def width(name):
            return browser.evaluate("parseFloat(arguments[0].style.width)",
                                    browser.find(".flame button", name))

        self.assertAlmostEqual(width("parse_headers"), 100 * 2176 / 4736, 2)
        browser.find(".flame button", "parse_headers").click()
        self.assertAlmostEqual(width("copy_text"), 100 * 96 / 136, 2)
        self.assertNotIn("render_receipt", browser.texts(".flame button"))
        self.assertEqual(browser.press(ESCAPE), "all")
        self.assertEqual(browser.press(DOWN * 3, RIGHT), "parse_headers")
        self.assertEqual(browser.press(LEFT, DOWN, UP, ENTER), "render_receipt")
        self.assertEqual(width("render_receipt"), 100)
        self.assertEqual(browser.texts("#flame-graph .readout"), ["2.5 KiB, 54.1% render_receipt"])
        browser.press(TAB)
        self.assertEqual(browser.evaluate("document.activeElement.placeholder"), "Search sites")
        browser.find("#flame-graph .choice button", "Blocks").click()
        browser.find("#flame-graph input").send_keys("malloc")
        self.assertEqual(browser.texts(".flame .matched"), ["malloc", "malloc"])
        self.assertEqual(browser.texts("#flame-graph .readout"), ["Matched: 20 blocks, 55.6%"])

    def test_a_clean_page_in_both_themes(self):
        self.show("run", self.shop())
        self.assertEqual(self.browser.texts("h1"), ["shop Clean"])
        self.assertSections()
        light = self.browser.evaluate(BACKGROUND)
        self.browser.open(self.page, theme="dark")
        self.assertNotEqual(self.browser.evaluate(BACKGROUND), light)
        self.browser.press(TAB, ENTER)
        self.assertEqual(self.browser.evaluate(BACKGROUND), light)

    def test_an_unchecked_program_is_not_shown_as_clean(self):
        program = self.compile("int main(void) { return 0; }", "-static")
        self.show("run", program, status=NOT_CHECKED)
        self.assertEqual(self.browser.texts("h1 .badge"), ["Not checked"])
        self.assertIn("static", self.browser.texts(".notice")[0])
        self.assertEqual(self.tiles(), {})

    def test_a_sweep_names_the_refused_allocation_and_a_command(self):
        program = self.compile("""int main(void) {
            char *checked = malloc(8);
            if (checked == NULL) return 1;
            free(checked);
            char *unchecked = malloc(9);
            *unchecked = 1;
            free(unchecked);
        }""")
        self.show("sweep", "--json=sweep.json", program, status=FINDINGS)
        [finding] = json.loads((self.folder / "sweep.json").read_text())["findings"]
        self.assertSections("Findings", "Reruns")
        self.assertEqual(self.browser.texts("h1"), ["program Findings"])
        self.assertEqual(self.browser.texts(".finding .badge"), ["crash"])
        self.assertEqual(self.browser.texts(".telling > :last-child"),
                         ["*unchecked = 1;", "char *unchecked = malloc(9);"])
        self.assertEqual(self.browser.texts(".command"), [finding["reproduce"]])
        self.assertIn("program.c:2", " ".join(self.browser.texts("#reruns li")))

    def test_crashes_and_suppressions(self):
        record = Record()
        module = record.module(b"/src/app")
        record.location(module, 0x100, b"parse", b"/src/a.c", 3, b"\treturn *text;")
        stack = record.stack(b"malloc", (module, 0x101))
        record.leak("definite", stack, (1, 8)).crash(11, stack).end(definite=(1, 8))
        (self.folder / "rules").write_text("leak:parse\n")
        self.show("report", "--suppressions=rules", record.save(self.folder), status=None)
        self.assertSections("Crashes", "Exemptions")
        self.assertEqual(self.browser.texts("#crashes .source > :last-child"), ["return *text;"])
        self.assertEqual(self.browser.texts("#exemptions li"),
                         ["Suppressed 8 bytes in 1 block by leak:parse (rules:1)"])


class Extremes(PageCase):
    def test_any_bytes_stay_text(self):
        odd = b"</script><!--<script><b id=x>&amp;\"'\\ \xff\x1b\xe2\x80\xa8\xe2\x80\xae\xc3\xa9"
        shown = "</script><!--<script><b id=x>&amp;\"'\\ \\xff\\x1b\\xe2\\x80\\xa8\\xe2\\x80\\xaeé"
        record = Record(arguments=[odd])
        module = record.module(b"/src/" + odd)
        record.location(module, 0x100, odd, b"/src/" + odd, 3, odd)
        record.leak("definite", record.stack(b"malloc", (module, 0x101)), (1, 8))
        self.show("report", record.notice(0, odd).end().save(self.folder), status=FINDINGS)
        for selector in (".own .function", ".source > :last-child", ".flame .own"):
            self.assertEqual(self.browser.texts(selector), [shown])
        for selector in (".heading code", ".notice"):
            self.assertIn(shown, self.browser.texts(selector)[0])
        self.assertEqual(self.browser.evaluate("document.querySelectorAll('script, b').length"), 2)
        self.page.read_text(encoding="utf-8", errors="strict")
        self.assertFitsAPhone()

    def many_leaks(self, count, name):
        record = Record()
        module = record.module(b"/src/app")
        for number in range(1, count + 1):
            record.location(module, 16 * number, name % number, b"/src/a.c", number)
            record.leak("definite", record.stack(b"malloc", (module, 16 * number + 1)), (1, number))
        self.show("report", "--log=log", record.end().save(self.folder), status=FINDINGS)

    def test_too_many_findings(self):
        self.many_leaks(6000, b"make_%d")
        browser = self.browser
        self.assertEqual(browser.texts(".notice"),
                         ["This page leaves out 1,000 findings; --json lists all."])
        self.assertEqual(browser.texts(".pager span"),
                         ["25 of 5,000 findings", "25 of 5,000 sites"])
        self.assertEqual(browser.texts(".flame button"), ["all", "(sites left out)"])
        browser.find("#sites .pager button").click()
        self.assertEqual(self.column("Bytes"), [f"{6000 - place:,}" for place in range(225)])
        self.assertEqual(browser.texts(":focus"), ["make_5975 a.c:5975"])

    def test_templates_are_shortened_and_still_found(self):
        whole = "std::vector<std::pair<int, Widget>, std::allocator<Widget> >::grow(Box<1>)"
        self.many_leaks(1, whole.replace("1", "%d").encode())
        self.browser.find("#sites input").send_keys("widget")
        self.assertEqual(self.browser.texts("#sites .function"), ["std::vector<…>::grow(Box<…>)"])
        self.assertEqual(self.browser.find("#sites .function").get_attribute("title"), whole)

    def test_long_names_cannot_swell_the_page(self):
        self.many_leaks(1000, b"%d" + b"<" * 3000)
        self.assertLess(self.page.stat().st_size, 6_000_000)
        self.assertRegex(self.browser.texts(".notice")[0], r"leaves out [\d,]+ findings")
        self.assertRegex(self.browser.texts(".own .function")[0], "^1000<{1996}…$")
        self.assertFitsAPhone()
