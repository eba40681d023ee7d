"""Client requests beside real Memcheck, and in a real library."""
import unittest

from running import EXACT_LIBRARY, PROGRAMS, run, run_checked
from scenario import Scenario


@unittest.skipUnless(EXACT_LIBRARY.exists(), "--exact needs x86-64 and Zydis")
class ClientRequests(Scenario):
    def test_random_requests_leave_memory_as_under_memcheck(self):
        command = [PROGRAMS / "scenarios/random_requests", "4"]
        ours = run_checked(command, ["--exact"])
        self.assert_finds(ours)
        self.assertGreater(len({line.split()[-1] for line in ours.output.splitlines()}), 200)
        self.assertEqual(ours.output, run(["valgrind", "-q", "--vgdb=no", *command]).output)

    def test_objects_of_glib(self):
        program = PROGRAMS / "scenarios/glib_objects"
        mistakes = {"none": (), "leak": ("definite",), "stale": ("use-after-free",)}
        for mistake, kinds in mistakes.items():
            with self.subTest(mistake):
                self.assert_finds(run_checked([program, mistake], ["--exact", "--leaks=definite"]),
                                  *kinds)
