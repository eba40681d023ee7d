"""The commands. Each has the library write a heap dump, and `heapward inspect` answer from that.

gdb shows the docstrings of the classes as help.
"""
from __future__ import annotations

import os
import subprocess
import tempfile

import gdb

from .frames import WORD_MASK
from .library import (FINDING, FINDING_ADDRESS, REASON, command_path, failure, port, read_word,
                      write_dump)


def inspect(dump: str, arguments: list[str]) -> None:
    command = command_path()
    environment = {name: value for name, value in os.environ.items()
                   if name != "LD_PRELOAD" and not name.startswith("HEAPWARD_")}
    try:
        result = subprocess.run([command, "inspect", dump, *arguments], env=environment,
                                stdin=subprocess.DEVNULL, capture_output=True, check=False,
                                encoding="utf-8", errors="replace")
    except OSError as cause:
        raise failure(f"cannot run {command}: {cause.strerror}") from None
    gdb.write(result.stdout)
    if result.returncode != 0 and result.stderr:
        raise gdb.GdbError(result.stderr.rstrip())
    gdb.write(result.stderr, gdb.STDERR)


def show(*arguments: str) -> None:
    port()  # fails unless there is a process to ask
    with tempfile.TemporaryDirectory(prefix="heapward-gdb-") as folder:
        if os.geteuid() == 0:  # the program may be another user's
            owner = os.stat(f"/proc/{gdb.selected_inferior().pid}")
            os.chown(folder, owner.st_uid, owner.st_gid)
        dump = os.path.join(folder, "now.hwdump")
        write_dump(dump)
        inspect(dump, list(arguments))


def address_of(expression: str) -> str:
    if not expression:
        if read_word(REASON) != FINDING or read_word(FINDING_ADDRESS) == 0:
            raise failure("give a pointer or an address; there is no finding that has one")
        return hex(read_word(FINDING_ADDRESS))
    try:
        value = gdb.parse_and_eval(expression)
    except gdb.error as cause:
        raise failure(str(cause)) from None
    if value.type.strip_typedefs().code in (gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        value = value.referenced_value()
    code = value.type.strip_typedefs().code
    if code in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_INT):
        return hex(int(value) & WORD_MASK)
    if code == gdb.TYPE_CODE_ARRAY and value.address is not None:
        return hex(int(value.address))
    raise failure(f"'{expression}' is no pointer or address; try '&{expression}'")


class Prefix(gdb.Command):
    """Ask Heapward about the heap of the stopped program."""

    def __init__(self) -> None:
        super().__init__("heapward", gdb.COMMAND_DATA, prefix=True)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if argument:
            raise failure(f"unknown command '{argument.split()[0]}'; `help heapward` lists them")
        gdb.execute("help heapward")


class Subcommand(gdb.Command):
    name: str
    completion = gdb.COMPLETE_EXPRESSION

    def __init__(self) -> None:
        super().__init__(f"heapward {self.name}", gdb.COMMAND_DATA, self.completion)

    def invoke(self, argument: str, from_tty: bool) -> None:
        self.dont_repeat()
        self.run(argument)

    def run(self, argument: str) -> None:
        raise NotImplementedError


class Describe(Subcommand):
    """Tell which block an address is in, and where it was allocated and freed.
Usage: heapward describe [EXPRESSION]
Without an expression, the address is that of the finding."""
    name = "describe"

    def run(self, argument: str) -> None:
        show("block", address_of(argument))


class Pointers(Subcommand):
    """List who points at the block around an address, be it live or freed.
Usage: heapward pointers [EXPRESSION]
Without an expression, the address is that of the finding."""
    name = "pointers"

    def run(self, argument: str) -> None:
        show("pointers", address_of(argument), "--limit=0")


class Leaks(Subcommand):
    """Check for leaks now.
Usage: heapward leaks [OPTION...]
The options are those of `heapward inspect`, such as --limit=0 and --match=TEXT."""
    name = "leaks"
    completion = gdb.COMPLETE_NONE

    def run(self, argument: str) -> None:
        show("leaks", *gdb.string_to_argv(argument))


class Inspect(Subcommand):
    """Show any view of `heapward inspect` for the heap as it is now.
Usage: heapward inspect [VIEW] [OPTION...]
For example: heapward inspect top --by=retained"""
    name = "inspect"
    completion = gdb.COMPLETE_NONE

    def run(self, argument: str) -> None:
        show(*gdb.string_to_argv(argument))


class Dump(Subcommand):
    """Write a heap dump, for `heapward inspect` and `heapward diff`.
Usage: heapward dump [FILE]
The default is heapward-PID.hwdump."""
    name = "dump"
    completion = gdb.COMPLETE_FILENAME

    def run(self, argument: str) -> None:
        names = gdb.string_to_argv(argument) or [f"heapward-{gdb.selected_inferior().pid}.hwdump"]
        if len(names) > 1:
            raise failure("dump takes one file name; put one with spaces in quotes")
        path = os.path.abspath(os.path.expanduser(names[0]))
        write_dump(path)
        inspect(path, ["pack"])
        gdb.write(f"heapward: wrote the heap dump {path}\n")


def install() -> None:
    for command in Prefix, Describe, Pointers, Leaks, Inspect, Dump:
        command()
