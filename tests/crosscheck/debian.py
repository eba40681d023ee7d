"""On Debian's own programs, Heapward must count the lost blocks that Memcheck counts."""
import shlex
import sys
import tempfile
from pathlib import Path

from memcheck import run_memcheck
from running import errors_in, lost_blocks, run, run_checked

COMMANDS = """
sort words
date -d yesterday
expr 1 + 2
git --version
ls -l words
tr a b
du words
tail -n 1 words
grep -E 'p(ea|lu)' words
sed s/a/b/ words
find . -name words
diff words /dev/null
tar -cf /dev/null words
xz -c words
gawk '{ print length($0) }' words
jq -R . words
bc --version
""".strip().splitlines()
ENVIRONMENT = {"LC_ALL": "C.UTF-8", "PATH": "/usr/bin:/bin"}


def agrees(command, folder):
    settings = {"environment": ENVIRONMENT, "cwd": folder}
    theirs = run_memcheck(command, **settings)
    ours = run_checked(command, **settings)
    expected, lost = theirs.leaks["definite"] + theirs.leaks["indirect"], lost_blocks(ours.report)
    errors = errors_in(ours.report)
    right = (lost == expected and errors <= theirs.errors
             and ours.report["verdict"] != "not-checked"
             and (command[0] == "date" or ours.output == run(command, **settings).output))
    print(f"{shlex.join(command):40} Memcheck {expected:4}  Heapward {lost:4}", flush=True)
    if not right:
        print(f"FAILED\n{ours.errors[:3000]}")
    return right


def main():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "words").write_text("pear\napple\nplum\n")
        results = [agrees(shlex.split(command), folder) for command in COMMANDS]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
