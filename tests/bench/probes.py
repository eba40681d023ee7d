"""Single costs: starting up, a second thread, and ten times as much of one thing."""
from pathlib import Path
from statistics import median

from measuring import compile_program, print_row, timed
from running import FINDINGS

PROBE = Path(__file__).resolve().with_name("probe.c")
# The largest count of each habit.
HABITS = {"live-blocks": 10_000_000, "free-holes": 2_000_000, "distinct-stacks": 1_000_000,
          "findings": 100_000, "reallocs": 10_000_000}


def median_seconds(commands, runs, output=b"done\n"):
    """One median for each command, from interleaved runs."""
    def seconds(command):
        taken, done = timed(command)
        if done.stdout != output or done.returncode not in (0, FINDINGS):
            raise SystemExit(f"status {done.returncode} from: {' '.join(map(str, command))}")
        return taken

    rounds = [[seconds(command) for command in commands] for _ in range(runs)]
    return [median(column) for column in zip(*rounds)]


def startup(checkers, runs):
    commands = [[*prefix, "/bin/true"] for prefix in [[], *checkers.values()]]
    print_row("start-up", ["native", *checkers])
    print_row("/bin/true", [f"{1000 * seconds:.1f} ms"
                            for seconds in median_seconds(commands, 10 * runs, b"")])


def throughput(checkers, runs, scratch):
    probe = compile_program(PROBE, scratch)
    commands = [[*prefix, probe, "threads", count]
                for prefix in [[], *checkers.values()] for count in "12"]
    seconds = median_seconds(commands, runs)
    print_row("throughput", ["native", *checkers])
    print_row("2 threads over 1", [f"{2 * one / two:.2f}"
                                   for one, two in zip(seconds[::2], seconds[1::2])])


def scaling(checker, prefix, names, runs, scratch):
    probe = compile_program(PROBE, scratch)
    print_row(checker, ["N", "N / 100", "N / 10", "N", "last step"])
    for name in names:
        largest = HABITS[name]
        seconds = median_seconds([[*prefix, probe, name, str(largest // share)]
                                  for share in (100, 10, 1)], runs)
        print_row(name, [f"{largest:,}", *(f"{taken:.3f} s" for taken in seconds),
                         f"{seconds[2] / seconds[1]:.1f} times"])
