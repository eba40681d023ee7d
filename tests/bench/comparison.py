"""Time and peak memory of whole workloads, as ratios to native."""
import subprocess
from pathlib import Path
from statistics import geometric_mean, median

from measuring import LIMIT_SECONDS, TIMED_OUT, compile_program, measure, print_row
from running import FINDINGS

FOLDER = Path(__file__).resolve().parent / "workloads"
FAILED, TOO_SLOW = "failed", f"over {LIMIT_SECONDS}s"
TIME, MEMORY = 0, 1
SUMMARIES = {"geometric mean": geometric_mean, "median": median, "worst": max}


def compiler_proper(scratch):
    """Without its driver, so that every checker sees the process that does the work."""
    source = scratch / "templates.ii"
    subprocess.run(["g++", "-E", FOLDER / "templates.cpp", "-o", source], check=True)
    compiler = subprocess.check_output(["g++", "-print-prog-name=cc1plus"], text=True).strip()
    return [compiler, "-fpreprocessed", "-quiet", "-O1", source, "-o", "-"]


def compiled(name):
    return lambda scratch: [compile_program(FOLDER / name, scratch)]


# Each prepares its command in a scratch folder.
WORKLOADS = {
    "python": lambda _: ["/usr/bin/python3", FOLDER / "objects.py"],
    "perl": lambda _: ["perl", FOLDER / "hashes.pl"],
    "lua": lambda _: ["lua5.4", FOLDER / "trees.lua"],
    "sqlite": lambda _: ["sqlite3", ":memory:", f".read '{FOLDER}/queries.sql'"],
    "jq": lambda _: ["jq", "-n", "-f", FOLDER / "records.jq"],
    "g++": compiler_proper,
    "threads": compiled("threads.c"),
    "containers": compiled("containers.cpp"),
    "buffers": compiled("buffers.c"),
    "crowd": compiled("crowd.c"),
    "recursion": compiled("recursion.c"),
    "paths": compiled("paths.c"),
    "processes": lambda _: ["sh", FOLDER / "processes.sh"],
    "forks": compiled("forks.c"),
    "scratch": compiled("scratch.c"),
    "values": compiled("values.c"),
}


def ratios(native, checked):
    """The medians for time and memory, or why there are none."""
    pairs = [(plain, run) for plain, run in zip(native, checked) if run.status != TIMED_OUT]
    if not all(plain.output and run.output == plain.output and run.status in (0, FINDINGS)
               for plain, run in pairs):
        return FAILED
    if len(pairs) < len(checked):
        return TOO_SLOW
    return (median(run.seconds / plain.seconds for plain, run in pairs),
            median(run.kibibytes / plain.kibibytes for plain, run in pairs))


def cell(result, figure):
    return result if isinstance(result, str) else f"{result[figure]:.2f}"


def summary_of(column, summarise):
    if FAILED in column or TOO_SLOW in column:
        return "none"
    return [summarise(figures) for figures in zip(*column)]


def take_turns(command, checkers, runs):
    """The native samples, and those of each checker. One that is too slow gets no further turn."""
    native, checked = [], {checker: [] for checker in checkers}
    for turn in range(max(runs.values())):
        native.append(measure(command))
        for checker, samples in checked.items():
            if turn < runs[checker] and all(sample.status != TIMED_OUT for sample in samples):
                samples.append(measure([*checkers[checker], *command]))
    return native, checked


def print_summaries(columns, figure):
    for title, summarise in SUMMARIES.items():
        print_row(title, ["", *(cell(summary_of(column, summarise), figure)
                                for column in columns.values())])


def compare(checkers, names, runs, scratch):
    """`runs` has a count for each checker. Returns whether every run that ended in time gave the
    native output."""
    columns = {checker: [] for checker in checkers}
    native_memory = []
    print_row("time", ["native", *checkers])
    for name in names:
        native, checked = take_turns(WORKLOADS[name](scratch), checkers, runs)
        for checker, column in columns.items():
            column.append(ratios(native, checked[checker]))
        native_memory.append(f"{native[0].kibibytes >> 10} MiB")
        print_row(name, [f"{median(sample.seconds for sample in native):.2f} s",
                         *(cell(column[-1], TIME) for column in columns.values())])
    print_summaries(columns, TIME)
    print_row("peak memory", ["native", *checkers])
    for name, memory, *results in zip(names, native_memory, *columns.values()):
        print_row(name, [memory, *(cell(result, MEMORY) for result in results)])
    print_summaries(columns, MEMORY)
    return not any(FAILED in column for column in columns.values())
