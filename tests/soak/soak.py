"""Runs real programs, the jobs in jobs/ and programs.ini, natively and under Heapward.

The output must be the same. Real programs do leak, so leaks are only counted; any other finding
fails the job unless Memcheck confirms it.
"""
import argparse
import sys
import tempfile
import time

from confirmation import unconfirmed
from job_list import JOBS, is_installed
from memcheck import memcheck_errors
from running import FINDINGS, TOP, errors_in, lost_blocks, run, run_checked

ENVIRONMENT = {"PATH": "/usr/bin:/bin", "LC_ALL": "C.UTF-8", "PROJECT": str(TOP)}
MEMCHECK_OPTIONS = ["--trace-children=yes", "--error-limit=no", "--leak-check=no"]


def in_scratch(job, runner, command, *options):
    with tempfile.TemporaryDirectory() as scratch:
        settings = {"environment": ENVIRONMENT, "cwd": scratch, "limit": 900}
        if job.preparation and (prepared := run(job.preparation, **settings)).status != 0:
            sys.exit(f"{job.name}: cannot prepare its input:\n{prepared.errors}")
        return runner(command, *options, **settings)


def run_timed(command, options, **settings):
    start = time.monotonic()
    return run_checked(command, options, **settings), time.monotonic() - start


def memcheck_complaint(job, report):
    findings = [finding for finding in report["findings"] if finding["kind"] != "leak"]
    if not findings:
        return None
    errors = in_scratch(job, memcheck_errors, job.shorter or job.command, MEMCHECK_OPTIONS)
    doubted = [f"{finding['kind']} {finding['fingerprint']}: {finding['message']}"
               for finding in unconfirmed(findings, errors)]
    return "\n  ".join(["Memcheck does not confirm", *doubted]) if doubted else None


def complaint(job, native, checked):
    if native.status != 0 or not native.output:
        return f"fails natively, with status {native.status}:\n{native.errors}"
    if checked.report is None or checked.status not in (0, FINDINGS):
        return f"status {checked.status}"
    if checked.output != native.output:
        return f"printed {checked.output!r}, not {native.output!r}"
    return memcheck_complaint(job, checked.report)


def soak(job, options, verbose):
    if missing := [package for package in job.packages if not is_installed(package)]:
        print(f"{job.name:12} SKIPPED: needs {' '.join(missing)}", flush=True)
        return True
    native = in_scratch(job, run, job.command)
    checked, seconds = in_scratch(job, run_timed, job.command, options)
    if wrong := complaint(job, native, checked):
        print(f"{job.name:12} FAILED: {wrong}\n{checked.errors[:6000]}", flush=True)
        return False
    confirmed = "".join(f"; {kind}, as under Memcheck" for kind in errors_in(checked.report))
    print(f"{job.name:12} native output in {seconds:.1f} s; "
          f"{lost_blocks(checked.report)} blocks lost{confirmed}", flush=True)
    for line in checked.errors.splitlines():
        if verbose or line.startswith("heapward: warning"):
            print(f"{'':12} {line}", flush=True)
    return True


def main():
    parser = argparse.ArgumentParser(prog="tools/dev soak", description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"some of: {', '.join(JOBS)}")
    parser.add_argument("--with", dest="options", default="", help="options for heapward run")
    parser.add_argument("--verbose", action="store_true", help="show the reports")
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(JOBS):
        parser.error(f"no such job: {', '.join(unknown)}")
    results = [soak(JOBS[name], arguments.options.split(), arguments.verbose)
               for name in arguments.jobs or JOBS]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
