"""Follows docs/tutorial.md as a reader would. Each command must print just what the page shows."""
import re

from consumer import ConsumerCase
from support import HEAPWARD, ROOT, require_exact_mode

FILES = {"c": "scores.c", "make": "Makefile"}


class Tutorial(ConsumerCase):
    def patch(self, difference):
        old, new = (line[1:] for line in difference.splitlines())
        source = self.folder / FILES["c"]
        self.assertIn(old, source.read_text())
        source.write_text(source.read_text().replace(old, new))

    def type_in(self, session):
        commands = re.findall(r"(?m)^\$ (.*)", session)
        shown = re.sub(r"(?m)^\$ .*\n", "", session)
        self.assertEqual(self.shell("\n".join(["set +e", *commands, "true"])), shown)

    def test_every_step(self):
        require_exact_mode()
        self.put_on_path(HEAPWARD.parent)
        self.environment.pop("MAKELEVEL", None)
        blocks = re.findall(r"(?ms)^```(\w+)\n(.*?)^```", (ROOT / "docs/tutorial.md").read_text())
        for language, text in blocks:
            if language == "console":
                self.type_in(text)
            elif language == "diff":
                self.patch(text)
            else:
                (self.folder / FILES[language]).write_text(text)
        self.assertIn("<testcase", (self.folder / "heapward.xml").read_text())
