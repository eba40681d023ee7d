"""The soak jobs: the scripts in jobs/, and the sections of programs.ini."""
import configparser
import re
from collections import namedtuple
from pathlib import Path

from running import run

HERE = Path(__file__).resolve().parent
SHELL = ["bash", "-euo", "pipefail"]

# A job that is too slow under Memcheck has a `shorter` command for it.
Job = namedtuple("Job", "name command shorter preparation packages", defaults=[None, None, ()])


def script_jobs():
    for path in sorted(HERE.glob("jobs/*.sh")):
        shorter = re.search(r"^# memcheck: (.*)", path.read_text(), re.MULTILINE)
        yield Job(path.stem, [*SHELL, path], shorter and shorter[1].split())


def listed_jobs():
    programs = configparser.ConfigParser(interpolation=None)
    programs.read_string((HERE / "programs.ini").read_text())
    for name in programs.sections():
        section = programs[name]
        yield Job(name, [*SHELL, "-c", section["run"]],
                  preparation=[*SHELL, "-c", section["prepare"]],
                  packages=section.get("packages", name).split())


def is_installed(package):
    query = 'dpkg-query --show --showformat=\'${db:Status-Status}\' "$0"'
    return run(["sh", "-c", query, package]).output.startswith("installed")


JOBS = {job.name: job for job in (*script_jobs(), *listed_jobs())}
