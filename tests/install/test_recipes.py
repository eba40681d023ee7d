"""The commands of docs/ci.md pass for a clean program and fail for a leaking one."""
import json
import xml.etree.ElementTree as ElementTree

import yaml

from consumer import ConsumerCase, examples
from support import HEAPWARD

CMAKE = """add_executable(parser_test parser_test.c)
add_test(NAME parser COMMAND parser_test)
"""
MESON = """project('parser', 'c')
test('parser', executable('parser_test', 'parser_test.c'))
"""
MAKE = """CFLAGS = -g
parser_test:
check: parser_test
\t$(LOG_COMPILER) ./parser_test
"""


class Recipes(ConsumerCase):
    def setUp(self):
        super().setUp()
        self.put_on_path(HEAPWARD.parent)

    def check(self, script, project, evidence="300 bytes"):
        """Only the last command is run again for the leak."""
        (project / "leak").unlink(missing_ok=True)
        self.shell(script, project)
        (project / "leak").touch()
        self.assertIn(evidence, self.shell(script.splitlines()[-1], project, succeeds=False))

    def test_ctest(self):
        project = self.cmake_project("ctest", CMAKE)
        native, stand_in = examples("ci.md", "CTest", "sh")
        self.check(native, project)
        self.check(stand_in, project, "Memory Leak - 1")

    def test_meson(self):
        project = self.project("meson", {"meson.build": MESON})
        native, stand_in = examples("ci.md", "Meson", "sh")
        self.check(native, project)
        self.check(stand_in, project, "definitely lost in loss record")

    def test_make_check(self):
        project = self.project("make", {"Makefile": MAKE})
        whole, each = examples("ci.md", "make check", "sh")
        self.check(whole, project)
        self.check(each, project)

    def test_a_baseline(self):
        project = self.project("baseline", {"Makefile": MAKE, "leak": ""})
        write, compare = examples("ci.md", "Failing only on new bugs", "sh")
        self.shell("make\n" + write + compare, project)
        self.shell("sed -i s/300/400/ parser_test.c; make -B", project)
        self.assertIn("400 bytes", self.shell(compare, project, succeeds=False))

    def test_github_actions(self):
        [text] = examples("ci.md", "GitHub Actions", "yaml")
        steps = yaml.safe_load(text)["jobs"]["heapward"]["steps"]
        project = self.cmake_project("github", CMAKE)
        self.environment["GITHUB_WORKSPACE"] = str(project)
        self.check("\n".join(step["run"] for step in steps if "run" in step), project,
                   "::error file=parser_test.c,line=7")
        sarif = json.loads((project / steps[-1]["with"]["sarif_file"]).read_text())
        self.assertEqual(len(sarif["runs"][0]["results"]), 1)

    def test_gitlab(self):
        [text] = examples("ci.md", "GitLab", "yaml")
        job = yaml.safe_load(text)["heapward"]
        project = self.cmake_project("gitlab", CMAKE)
        self.check("\n".join(job["script"]), project)
        junit = ElementTree.parse(project / job["artifacts"]["reports"]["junit"])
        self.assertEqual(len(junit.findall(".//failure")), 1)
