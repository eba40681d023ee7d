"""Client requests beside real Memcheck, and in a real library."""
import unittest

from running import EXACT_LIBRARY, PROGRAMS, run_checked
from scenario import Scenario


@unittest.skipUnless(EXACT_LIBRARY.exists(), "--exact needs x86-64 and Zydis")
class ClientRequests(Scenario):
    def test_objects_of_glib(self):
        program = PROGRAMS / "scenarios/glib_objects"
        mistakes = {"none": (), "leak": ("definite",), "stale": ("use-after-free",)}
        for mistake, kinds in mistakes.items():
            with self.subTest(mistake):
                self.assert_finds(run_checked([program, mistake], ["--exact", "--leaks=definite"]),
                                  *kinds)
