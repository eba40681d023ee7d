"""Measures what --trace adds to `heapward run`, and how long `heapward fit` takes."""
import argparse
import json
import tempfile
from collections import namedtuple
from pathlib import Path
from statistics import geometric_mean, median

from bench import some_of
from comparison import FOLDER, WORKLOADS
from measuring import compile_program, print_row, processor_seconds, timed
from probes import PROBE
from running import FINDINGS, HEAPWARD

PARTS = ("tracing", "fit")
# The worst case: two threads whose loops do nothing but call malloc and free.
TRACED = {**WORKLOADS,
          "bare-loop": lambda scratch: [compile_program(PROBE, scratch), "threads", "2"]}

Cost = namedtuple("Cost", "elapsed processor output")


def heapward(*arguments):
    before = processor_seconds()
    seconds, done = timed(["env", "PYTHONMALLOC=malloc", HEAPWARD, *arguments])
    if done.returncode not in (0, FINDINGS):
        done.check_returncode()
    return Cost(seconds, processor_seconds() - before, done.stdout)


def measure_tracing(names, runs, scratch):
    trace = scratch / "trace"
    rows = []
    print_row("traced / untraced", ["elapsed", "processor", "events", "bytes an event"])
    for name in names:
        command = TRACED[name](scratch)
        ratios = []
        for _ in range(runs):
            trace.unlink(missing_ok=True)
            plain = heapward("run", "--", *command)
            traced = heapward("run", f"--trace={trace}", "--", *command)
            ratios.append((traced.elapsed / plain.elapsed, traced.processor / plain.processor))
        rows.append([median(column) for column in zip(*ratios)])
        summary = heapward("fit", "--json=-", "--strategies=power-of-two", trace)
        events = json.loads(summary.output)["events"]
        print_row(name, [*(f"{ratio:.2f}" for ratio in rows[-1]), f"{events:,}",
                         f"{trace.stat().st_size / events:.1f}"])
    print_row("geometric mean", [f"{geometric_mean(column):.2f}" for column in zip(*rows)])


def measure_fit(scratch):
    """The Lua workload, with enough more trees to pass five million events."""
    trace = scratch / "trace"
    script = (FOLDER / "trees.lua").read_text().replace("1, 150 do", "1, 175 do")
    heapward("run", f"--trace={trace}", "lua5.4", "-e", f"\n{script}")
    cost = heapward("fit", "--json=-", trace)
    result = json.loads(cost.output)
    print_row("fit", ["elapsed", "processor", "events", "strategies"])
    print_row("lua", [f"{cost.elapsed:.1f}s", f"{cost.processor:.1f}s", f"{result['events']:,}",
                      len(result["strategies"])])


def main():
    parser = argparse.ArgumentParser(prog="tools/dev bench-fit", description=__doc__)
    for option, known in (("--parts", PARTS), ("--only", TRACED)):
        parser.add_argument(option, type=some_of(known), default=list(known), metavar="NAME,...",
                            help=f"some of: {', '.join(known)}")
    parser.add_argument("--runs", type=int, default=3, help="of each workload (default: 3)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if "tracing" in arguments.parts:
            measure_tracing(arguments.only, arguments.runs, Path(folder))
        if "fit" in arguments.parts:
            measure_fit(Path(folder))


if __name__ == "__main__":
    main()
