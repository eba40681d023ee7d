"""Measures what a heap dump costs the program, the disk and the reader. Figures are medians."""
import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import compile_program, measure, print_row, processor_seconds
from running import HEAPWARD, LIBRARY

SHAPES = ("list", "table", "web")
# Title, format, and the most that is acceptable with five million blocks.
# On a busy machine, the processor time says more than the wall time.
COLUMNS = (("pause, s", ".2f", 2), ("its CPU, s", ".2f", 2), ("bytes a block", ".2f", 20),
           ("unpacked", ".1f", 20), ("top, s", ".2f", 10), ("its CPU, s", ".2f", 10),
           ("top, MiB", ".0f", 1024), ("page, MB", ".2f", 10))


def take_dumps(program, shape, blocks, packed, plain):
    """Returns the seconds for which `heapward dump` stopped the program, and their CPU time."""
    with subprocess.Popen([HEAPWARD, "run", "-q", program, shape, str(blocks)], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        subprocess.run([HEAPWARD, "dump", str(process.pid), f"--output={packed}"], check=True,
                       stderr=subprocess.DEVNULL)
        pause = [float(word) for word in process.communicate()[0].split()]
    subprocess.run([program, shape, str(blocks)], check=True, input=b"", capture_output=True,
                   env={"LD_PRELOAD": LIBRARY, "HEAPWARD_OPTIONS": f"--dump={plain}"})
    return pause


def measure_shape(program, shape, blocks, scratch):
    packed, plain = scratch / "packed.hwdump", scratch / "plain.hwdump"
    pause = take_dumps(program, shape, blocks, packed, plain)
    before = processor_seconds()
    top = measure([HEAPWARD, "inspect", packed, "top", "--by=retained"])
    if top.status != 0:
        sys.exit(f"inspect failed with status {top.status}")
    top_cpu = processor_seconds() - before
    page = subprocess.run([HEAPWARD, "inspect", packed, "--html=-"], check=True,
                          stdout=subprocess.PIPE).stdout
    return (*pause, packed.stat().st_size / blocks, plain.stat().st_size / blocks, top.seconds,
            top_cpu, top.kibibytes / 1024, len(page) / 1e6)


def main():
    parser = argparse.ArgumentParser(prog="tools/dev bench-dumps", description=__doc__)
    parser.add_argument("--blocks", type=int, default=5000000, help="(default: 5000000)")
    parser.add_argument("--runs", type=int, default=3, help="of each measurement (default: 3)")
    parser.add_argument("--only", choices=SHAPES, help="one shape of heap")
    arguments = parser.parse_args()
    print_row(f"{arguments.blocks:,} blocks", [title for title, _, _ in COLUMNS])
    within_limits = True
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        program = compile_program(Path(__file__).with_name("big_heap.c"), scratch)
        for shape in [arguments.only] if arguments.only else SHAPES:
            runs = [measure_shape(program, shape, arguments.blocks, scratch)
                    for _ in range(arguments.runs)]
            figures = list(zip(map(statistics.median, zip(*runs)), COLUMNS))
            print_row(shape, [format(figure, style) for figure, (_, style, _) in figures])
            within_limits &= all(figure < limit for figure, (_, _, limit) in figures)
    print_row("limit", [str(limit) for _, _, limit in COLUMNS])
    return 0 if within_limits else 1


if __name__ == "__main__":
    sys.exit(main())
