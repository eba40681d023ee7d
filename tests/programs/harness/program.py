"""A test program, and what the comments in its source expect of it."""
import re
from collections import defaultdict
from pathlib import Path

SOURCES = Path(__file__).resolve().parent.parent
ELEMENTS = ("char", "wchar_t", "int64_t")
SETTINGS = ("expect", "options", "needs", "ends", "dies", "prints", "twin", "flags", "memcheck",
            "skip", "warns")
CHOICES = {"needs": ("pages", "guard regions", "AVX2", "AVX-512"), "dies": ("yes",),
           "twin": ("none",)}
MARKS = ("allocated", "freed", "at", "faults", "strays", "noticed")


class Program:
    def __init__(self, name, variant=None):
        """`name` is GROUP/FILE without a suffix, and for elements/ with -TYPE. In a variant, the
        comments "// SETTING in VARIANT:" take the place of "// SETTING:"."""
        self.name = name
        self.source, = SOURCES.glob(name.partition("-")[0] + ".c*")
        self.settings = defaultdict(list)
        self.marks = defaultdict(set)
        by_variant = defaultdict(lambda: defaultdict(list), {"": self.settings})
        for number, line in enumerate(self.source.read_text().splitlines(), 1):
            if (found := re.match(r"// (\w+)(?: in (\S+))?: (.*)", line)) and found[1] in SETTINGS:
                by_variant[found[2] or ""][found[1]].append(found[3])
            elif found := re.search(r"// <- (.*)", line):
                for mark in found[1].split(", "):
                    self.marks[mark].add(number)
        self.replaced = set(by_variant[variant])
        self.settings.update(by_variant[variant])
        self.reject_mistakes()
        self.options = self.setting("options").split()
        # For each kind, the members that its findings must have.
        self.expected = {kind: dict(detail.split("=") for detail in details)
                         for kind, *details in map(str.split, self.settings["expect"])
                         if kind != "clean"}

    def reject_mistakes(self):
        """A misspelt comment would check nothing."""
        if not self.settings["expect"]:
            raise ValueError(f"{self.source} has no '// expect:' comment")
        if unknown := set(self.marks) - set(MARKS):
            raise ValueError(f"{self.source} has unknown marks: {sorted(unknown)}")
        for name, choices in CHOICES.items():
            if self.setting(name) not in ("", *choices):
                raise ValueError(f"{self.source}: '// {name}:' takes one of {choices}")

    def setting(self, name):
        return " ".join(self.settings[name])

    @property
    def has_twin(self):
        return bool(self.expected) and self.setting("twin") != "none"

    @property
    def output(self):
        lines = self.settings["prints"] or ([] if self.setting("ends") else ["end"])
        return "".join(f"{line}\n" for line in lines)

    @property
    def own_status(self):
        return int(self.setting("ends") or 0)

    @property
    def modes(self):
        """The options of each run that must give the expected findings."""
        if {"--pages=off", "--exact"} & {*self.options} or self.setting("needs") == "guard regions":
            return [self.options]
        paged = self.setting("needs") == "pages" or any("--pages" in o for o in self.options)
        return [self.options, [*self.options, "--page-method=mprotect" if paged else "--pages=off"]]


def all_programs(*groups):
    for source in sorted(SOURCES.glob("*/[!.]*.c*")):
        group = source.parent.name
        if group in ("harness", "plugins", "scenarios") or (groups and group not in groups):
            continue
        suffixes = [f"-{element}" for element in ELEMENTS] if group == "elements" else [""]
        yield from (Program(f"{group}/{source.stem}{suffix}") for suffix in suffixes)
