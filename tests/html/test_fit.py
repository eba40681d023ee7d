"""The page of fit."""
import json
import shutil

from dump_support import SAMPLES
from pages import HOME, RIGHT, PageCase
from support import NOT_CHECKED

STRATEGIES = "#strategies tbody > tr"


class Fit(PageCase):
    def test_the_table_and_the_plot_agree_with_the_json(self):
        self.heapward("run", "--trace=trace", "--leaks=none", self.shop(), "64", status=0)
        self.show("fit", "trace", "--heap=40K", "--json=fit.json")
        study, browser = json.loads((self.folder / "fit.json").read_text()), self.browser
        self.assertSections("Footprint", "Strategies", "Given heap")
        self.assertEqual(self.tiles()["Recommended"], study["recommendation"]["name"])
        sizes = sorted(strategy["smallest_heap"] for strategy in study["strategies"])
        self.assertEqual(self.column("Smallest heap", STRATEGIES), [f"{size:,}" for size in sizes])
        self.assertEqual(len(browser.texts("path.series")), len(sizes))
        browser.find(".series-list button", "slab").click()
        self.assertEqual(len(browser.texts("path.series")), len(sizes) - 1)
        browser.find(".plot").send_keys(HOME, RIGHT)
        self.assertEqual(browser.texts(".series-list button")[0], "live bytes8 KiB")
        self.assertEqual(len(browser.texts("#given-heap .finding")), len(sizes))
        self.assertRegex(browser.texts("#given-heap .telling")[0], "alloc")
        self.assertFitsAPhone()

    def test_outputs_that_would_lose_something_are_refused(self):
        shutil.copy(SAMPLES / "trace-1.hwtrace", self.folder / "trace")
        for options, cause in [(["--html=trace"], "would overwrite the trace"),
                               (["--html=out", "--json=out"], "cannot both go to out"),
                               (["--html=-", "--json=-"], "only one output")]:
            self.assertIn(cause, self.heapward("fit", "trace", *options, status=NOT_CHECKED).stderr)
        page = self.heapward("fit", "trace", "--html=-", status=0).stdout
        self.assertRegex(page, r"(?s)\A<!DOCTYPE html>.*</html>\n\Z")
