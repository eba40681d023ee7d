"""The command line: help, version, and mistakes."""
import re

from support import NOT_CHECKED, Case


class Usage(Case):
    def complaint(self, *arguments, **settings):
        result = self.heapward(*arguments, status=NOT_CHECKED, **settings)
        self.assertEqual(result.stdout, "")
        return result.stderr

    def test_version(self):
        self.assertRegex(self.heapward("--version", status=0).stdout, r"^heapward \d+\.\d+\.\d+\n$")

    def test_overview_lists_the_commands(self):
        for text in self.heapward("--help", status=0).stdout, self.complaint():
            self.assertRegex(text, r"\n  run +Runs")
            self.assertRegex(text, r"\n  report +Merges")
            self.assertLessEqual(max(map(len, text.splitlines())), 80)

    def test_help_has_the_options_of_its_command_only(self):
        run = self.heapward("run", "--help", status=0).stdout
        report = self.heapward("help", "report", status=0).stdout
        for option in "--depth=N", "--halt[=", "-q, --quiet", "Default: 16M.":
            self.assertIn(option, run)
        self.assertIn("--json=FILE", report)
        self.assertNotIn("--depth", report)
        self.assertNotRegex(run + report, "--watch|--preloaded")
        self.assertLessEqual(max(map(len, (run + report).splitlines())), 80)

    def test_sweep_lists_no_option_that_it_refuses(self):
        listed = re.findall(r"(?m)^  (--[\w-]+)", self.heapward("sweep", "--help").stdout)
        self.assertIn("--depth", listed)
        for option in "--fail=0123456789abcdef", "--halt", "--pinpoint", "--dump=d", "--trace=t":
            name = option.split("=")[0]
            self.assertIn(f"{name} is for a single run", self.complaint("sweep", option, "true"))
            self.assertEqual([word for word in listed if word.startswith(name)], [])

    def test_mistakes_get_a_suggestion(self):
        self.assertIn("did you mean 'report'?", self.complaint("reprot"))
        self.assertIn("did you mean 'heapward run -- /bin/true'?", self.complaint("/bin/true"))
        self.assertIn("did you mean --depth?", self.complaint("run", "--depht=3", "true"))
        self.assertIn("--depth does not apply", self.complaint("report", "--depth=3", "x"))

    def test_missing_operands(self):
        self.assertIn("PROGRAM", self.complaint("run", "--"))
        self.assertIn("PATH", self.complaint("report"))

    def test_bad_environment_is_named(self):
        for value in "--pages=of", "--log='open":
            self.assertIn("HEAPWARD_OPTIONS: ",
                          self.complaint("run", "true", environment={"HEAPWARD_OPTIONS": value}))

    def test_complaints_cannot_steer_a_terminal(self):
        self.assertIn("\\x1b[2J", self.complaint("\033[2J"))
