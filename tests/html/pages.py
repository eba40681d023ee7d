"""What the tests of --html share. They also use the support of tests/cli."""
import atexit
import functools
from pathlib import Path

from browser import Browser
from support import Case

ROWS = "#sites tbody > tr:first-child"
# WebDriver's codes for keys.
TAB, ENTER, ESCAPE, END, HOME = "\ue004", "\ue007", "\ue00c", "\ue010", "\ue011"
LEFT, UP, RIGHT, DOWN = "\ue012", "\ue013", "\ue014", "\ue015"


@functools.cache
def shared_browser():
    browser = Browser()
    atexit.register(browser.quit)
    return browser


class PageCase(Case):
    """Anything in the browser's console fails the test."""

    def setUp(self):
        super().setUp()
        self.browser = shared_browser()
        self.page = self.folder / "page.html"

    def tearDown(self):
        self.assertEqual(self.browser.console(), [])
        super().tearDown()

    def shop(self):
        return self.compile(Path(__file__).with_name("shop.c").read_text(), name="shop")

    def show(self, command, *arguments, status=0):
        self.heapward(command, f"--html={self.page}", *arguments, status=status)
        self.browser.open(self.page)

    def column(self, title, rows=ROWS):
        return self.browser.texts(f"{rows} > [data-title='{title}']")

    def tiles(self):
        return dict(zip(self.browser.texts(".tile dt"), self.browser.texts(".tile .value")))

    def assertSections(self, *titles):
        self.assertEqual(self.browser.texts("section > h2"), list(titles))

    def assertFitsAPhone(self):
        self.browser.resize(360)
        self.assertLessEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 360)
