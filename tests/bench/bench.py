"""Measures Heapward beside other checkers, interleaved in one run. Figures are medians."""
import argparse
import shlex
import sys
import tempfile
from pathlib import Path

import comparison
import probes
from measuring import CHECKERS, SLOW_CHECKERS

PARTS = ("workloads", "startup", "threads", "scaling")
MAIN_CHECKERS = ("heapward", "exact", "asan", "memcheck")


def some_of(known):
    def parse(text):
        names = text.split(",")
        if unknown := [name for name in names if name not in known]:
            raise argparse.ArgumentTypeError(f"{unknown[0]} is none of: {', '.join(known)}")
        return names
    return parse


def positive(text):
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a number from 1 up")
    return int(text)


def parse_arguments():
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__)
    subjects = [*comparison.WORKLOADS, *probes.HABITS]
    for option, known, usual in (("--parts", PARTS, PARTS), ("--only", subjects, subjects),
                                 ("--checkers", CHECKERS, MAIN_CHECKERS)):
        default = "all" if usual is known else ",".join(usual)
        parser.add_argument(option, type=some_of(known), default=list(usual), metavar="NAME,...",
                            help=f"some of: {', '.join(known)} (default: {default})")
    parser.add_argument("--add", action="append", default=[], metavar="NAME=PREFIX",
                        help="one more checker, such as deep='build/bin/heapward run --depth=64'")
    parser.add_argument("--runs", type=positive, default=3, help="of each measurement (default: 3)")
    parser.add_argument("--slow-runs", type=positive, default=1, metavar="RUNS",
                        help=f"of a workload under {', '.join(SLOW_CHECKERS)} (default: 1)")
    return parser.parse_args()


def main():
    arguments = parse_arguments()
    prefixes = {name: CHECKERS[name] for name in arguments.checkers}
    prefixes.update(added.partition("=")[::2] for added in arguments.add)
    checkers = {name: shlex.split(prefix) for name, prefix in prefixes.items()}
    workloads = [name for name in arguments.only if name in comparison.WORKLOADS]
    habits = [name for name in arguments.only if name in probes.HABITS]
    # The others would take many minutes over the probes' tens of millions of calls.
    quick = {name: prefix for name, prefix in checkers.items() if name not in SLOW_CHECKERS}
    runs = {name: arguments.runs if name in quick else arguments.slow_runs for name in checkers}
    right = True
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if "workloads" in arguments.parts and workloads:
            right = comparison.compare(checkers, workloads, runs, scratch)
        if "startup" in arguments.parts:
            probes.startup(checkers, arguments.runs)
        if "threads" in arguments.parts:
            probes.throughput(quick, arguments.runs, scratch)
        if "scaling" in arguments.parts and habits:
            for name in [name for name in quick if name != "asan"]:
                probes.scaling(name, quick[name], habits, arguments.runs, scratch)
    return 0 if right else 1


if __name__ == "__main__":
    sys.exit(main())
