"""The checkers, and how one run is measured."""
import resource
import shlex
import subprocess
import tempfile
import time
from collections import namedtuple

from running import HEAPWARD

LIMIT_SECONDS = 300
TIMED_OUT = 124  # the status that timeout(1) gives
ASAN = "env LD_PRELOAD=libasan.so.8 ASAN_OPTIONS=exitcode=0:symbolize=0"
RUN = f"{shlex.quote(str(HEAPWARD))} run"
CHECKERS = {
    "heapward": f"{RUN} --",
    "exact": f"{RUN} --exact --",
    "pages-off": f"{RUN} --pages=off --",
    "pages-after": f"{RUN} --pages=after --",
    # Frame-pointer stacks: on Debian's binaries they end after the first caller.
    "asan": ASAN,
    # Whole stacks, as Heapward and Memcheck give them.
    "asan-stacks": f"{ASAN}:fast_unwind_on_malloc=0:malloc_context_size=16",
    "memcheck": "valgrind -q --leak-check=full --trace-children=yes",
}
# Each of these takes minutes over a round.
SLOW_CHECKERS = ("pages-after", "asan-stacks", "memcheck")

Sample = namedtuple("Sample", "seconds kibibytes output status")


def timed(command):
    """Returns the seconds that the command took, and the finished process."""
    start = time.perf_counter()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, check=False)
    return time.perf_counter() - start, done


def processor_seconds():
    """Of all the children that have ended so far."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command):
    """Wall time, and the peak resident memory of the largest process."""
    with tempfile.NamedTemporaryFile("r") as peak:
        seconds, done = timed(["/usr/bin/time", "-qf", "%M", "-o", peak.name,
                               "timeout", "--foreground", str(LIMIT_SECONDS),
                               "env", "PYTHONMALLOC=malloc", *command])
        return Sample(seconds, int(peak.read()), done.stdout, done.returncode)


def compile_program(source, scratch):
    program = scratch / source.stem
    compiler = "c++" if source.suffix == ".cpp" else "cc"
    subprocess.run([compiler, "-O2", "-g", "-pthread", source, "-o", program], check=True)
    return program


def print_row(title, cells):
    print(f"{title:18}" + "".join(f"{cell:>16}" for cell in cells), flush=True)
