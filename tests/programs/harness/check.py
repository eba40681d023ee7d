"""Runs a test program, such as bounds/one_past_end, under Heapward and judges it."""
import mmap
import sys

import judge
from program import Program
from running import PROGRAMS, SKIPPED, run_checked

MADV_GUARD_INSTALL = 102


def has_guard_regions():
    try:
        mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE).madvise(MADV_GUARD_INSTALL)
    except OSError:
        return False
    return True


def main(name):
    program = Program(name)
    if program.setting("needs") == "guard regions" and not has_guard_regions():
        print("skipped: guard regions need Linux 6.13")
        return SKIPPED
    passed = judge.check(program, lambda arguments, options:
                         run_checked([PROGRAMS / name, *arguments], options))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
