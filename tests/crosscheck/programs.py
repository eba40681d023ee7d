"""Runs the test programs under Memcheck and Heapward, and compares verdicts and lost blocks."""
import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor

from memcheck import WITH_VALUES, run_memcheck
from program import all_programs
from running import PROGRAMS, kinds_in, run_checked

LOST = ("definite", "indirect")
LEAK_CLASSES = {*LOST, "possible", "reachable"}


def sample(programs):
    """The first program for each set of expected kinds in each group that is about a bug."""
    groups = ("bounds", "calls", "cxx", "frees", "leaks", "pages", "requests", "stale")
    chosen = {}
    for program in programs:
        is_about_bug = program.name.startswith(groups) or "uninitialized" in program.expected
        if is_about_bug and not program.setting("memcheck"):
            chosen.setdefault((program.source.parent, *program.expected), program)
    return list(chosen.values())


def difference(program, fixed):
    command = [PROGRAMS / program.name, *["fixed"] * fixed]
    theirs = run_memcheck(command, [WITH_VALUES] * ("--exact" in program.options))
    report = run_checked(command, program.options).report
    kinds = kinds_in(report)
    counts = {name: report["leaks"][name].get("blocks", 0)
              for name in {*LOST, *(kinds & LEAK_CLASSES)}}
    if program.setting("dies") and not fixed:
        counts = {}  # Heapward looks for no leaks after a crash
    errors = kinds - LEAK_CLASSES
    if program.setting("memcheck") and not fixed:
        errors = {program.setting("memcheck").partition(",")[0]} - {"clean"}
    if theirs.errors != errors:
        return f"Memcheck finds {sorted(theirs.errors)}, not {sorted(errors)}"
    if any(theirs.leaks[name] != count for name, count in counts.items()):
        return f"Memcheck counts {dict(theirs.leaks)}, not {counts}"
    return None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sample", action="store_true", help="a few programs, and no twins")
    parser.add_argument("names", nargs="*", help="only the programs whose name starts so")
    arguments = parser.parse_args()
    named = [program for program in all_programs()
             if program.name.startswith(tuple(arguments.names) or "")]
    programs = [program for program in named if not program.setting("memcheck").startswith("skip")]
    if arguments.sample:
        runs = [(program, False) for program in sample(programs)]
    else:
        runs = [(program, fixed) for program in programs
                for fixed in ((False, True) if program.has_twin else (False,))]
    differing = 0
    with ThreadPoolExecutor(1 if arguments.sample else os.cpu_count()) as pool:
        results = pool.map(lambda run: difference(*run), runs)
        for (program, fixed), wrong in zip(runs, results):
            if wrong:
                print(f"{program.name}{' fixed' * fixed}: {wrong}", flush=True)
                differing += 1
    print(f"{len(runs) - differing} of {len(runs)} runs agree with Memcheck")
    print(f"compared {len({program.name for program, _ in runs})} of {len(named)} programs; "
          f"{len(named) - len(programs)} opt out with '// memcheck: skip'")
    return 1 if differing or not runs else 0


if __name__ == "__main__":
    sys.exit(main())
