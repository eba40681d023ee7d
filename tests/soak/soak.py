"""Runs real programs, the scripts in jobs/, natively and under Heapward.

The output must be the same. Real programs do leak, so leaks are only counted; any other finding
fails the job unless Memcheck reports that kind too.
"""
import argparse
import re
import sys
import tempfile
import time
from pathlib import Path

from memcheck import WITH_VALUES, run_memcheck
from running import FINDINGS, TOP, errors_in, lost_blocks, run, run_checked

JOBS = {path.stem: path for path in sorted(Path(__file__).resolve().with_name("jobs").glob("*.sh"))}
ENVIRONMENT = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8", "PROJECT": str(TOP)}


def command_of(job):
    return ["bash", "-euo", "pipefail", JOBS[job]]


def in_scratch(runner, command, *options):
    with tempfile.TemporaryDirectory() as scratch:
        return runner(command, *options, environment=ENVIRONMENT, cwd=scratch, limit=900)


def memcheck_errors(job, with_values):
    """A job that is too slow under Memcheck names a shorter command in a comment."""
    shorter = re.search(r"^# memcheck: (.*)", JOBS[job].read_text(), re.MULTILINE)
    command = shorter[1].split() if shorter else command_of(job)
    options = ["--trace-children=yes", *[WITH_VALUES] * with_values]
    return in_scratch(run_memcheck, command, options).errors


def complaint(job, native, checked):
    if native.status != 0 or not native.output:
        return f"fails natively, with status {native.status}:\n{native.errors}"
    if checked.report is None or checked.status not in (0, FINDINGS):
        return f"status {checked.status}"
    if checked.output != native.output:
        return f"printed {checked.output!r}, not {native.output!r}"
    errors = errors_in(checked.report)
    if errors:
        errors -= memcheck_errors(job, "uninitialized" in errors)
    return f"Memcheck does not confirm: {', '.join(sorted(errors))}" if errors else None


def soak(job, options, verbose):
    native = in_scratch(run, command_of(job))
    start = time.monotonic()
    checked = in_scratch(run_checked, command_of(job), options)
    seconds = time.monotonic() - start
    if wrong := complaint(job, native, checked):
        print(f"{job:8} FAILED: {wrong}\n{checked.errors[:6000]}", flush=True)
        return False
    confirmed = "".join(f"; {kind}, as under Memcheck" for kind in errors_in(checked.report))
    print(f"{job:8} native output in {seconds:.1f} s; "
          f"{lost_blocks(checked.report)} blocks lost{confirmed}", flush=True)
    for line in checked.errors.splitlines():
        if verbose or line.startswith("heapward: warning"):
            print(f"         {line}", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(prog="tools/dev soak", description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"some of: {', '.join(JOBS)}")
    parser.add_argument("--with", dest="options", default="", help="options for heapward run")
    parser.add_argument("--verbose", action="store_true", help="show the reports")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(unknown)}")
    results = [soak(job, arguments.options.split(), arguments.verbose)
               for job in arguments.jobs or JOBS]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
