"""Heapward's commands for gdb. docs/gdb.md tells how to use them.

Each command has the library write a heap dump, and `heapward inspect` answer from that.
"""
from __future__ import annotations

import contextlib
import errno
import os
import struct
import subprocess
import tempfile
from collections.abc import Iterator

import gdb

LIBRARY = "libheapward.so"
SYSTEM_LIBRARIES = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
SYSTEM_SOURCES = ("/usr/include/", "/usr/local/include/", "/usr/lib/", "/rustc/")

# struct debugger_port, in lib/preload/life/debugger.h.
REGISTER_COUNT, VECTOR_WORDS, PATH_MAX = 32, 64, 4096
REASON, FINDING_ADDRESS, STOP_WAS_SEEN, FRAME = 0, 8, 16, 24
FINDING, CRASH, ENDING = 1, 2, 3
DUMP = FRAME + 8 * (3 + REGISTER_COUNT + VECTOR_WORDS)
COMMAND = DUMP + PATH_MAX
WORD_MASK = (1 << 64) - 1

# The registers in DWARF's order, and those that a call preserves.
X86_64 = "rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15".split()
AARCH64 = [f"x{number}" for number in range(31)] + ["sp"]
PRESERVED = {"rbx", "rbp", "rsp", "r12", "r13", "r14", "r15", *AARCH64[19:]}

REFUSALS = {
    errno.EBUSY: "this thread is stopped inside Heapward; `finish` until it is back in the "
                 "program, or choose another thread",
    errno.ENOTSUP: "Heapward is not checking this process",
    errno.EEXIST: "the dump cannot be written: it is no regular file",
}


def failure(cause: str) -> gdb.GdbError:
    return gdb.GdbError(f"heapward: {cause}")


# Frames

def module_of(frame: gdb.Frame) -> str:
    return gdb.solib_name(int(frame.pc())) or ""


def frames() -> Iterator[gdb.Frame]:
    frame: gdb.Frame | None = gdb.newest_frame()
    while frame is not None:
        yield frame
        frame = frame.older()


def is_programs(frame: gdb.Frame) -> bool:
    return frame.type() != gdb.SIGTRAMP_FRAME and not module_of(frame).endswith(LIBRARY)


def is_users(frame: gdb.Frame) -> bool:
    source = frame.find_sal().symtab
    return (source is not None and not module_of(frame).startswith(SYSTEM_LIBRARIES)
            and not source.fullname().startswith(SYSTEM_SOURCES)
            and not (frame.name() or "").startswith("heapward_"))


def select_users_frame() -> None:
    """The first with the user's source, or else outside the system's libraries."""
    outside = None
    for frame in filter(is_programs, frames()):
        if is_users(frame):
            frame.select()
            return
        if outside is None and not module_of(frame).startswith(SYSTEM_LIBRARIES):
            outside = frame
    (outside or gdb.newest_frame()).select()


def roots_of_thread() -> bytes:
    """The registers of the program's innermost frame, as the port has them."""
    frame = next(filter(is_programs, frames()), gdb.newest_frame())
    callee = frame.newer()
    is_exact = callee is None or callee.type() == gdb.SIGTRAMP_FRAME
    is_x86 = "x86-64" in frame.architecture().name()
    values, known = [0] * REGISTER_COUNT, 0
    for number, name in enumerate(X86_64 if is_x86 else AARCH64):
        value = frame.read_register(name)
        if (is_exact or name in PRESERVED) and not value.is_optimized_out:
            values[number] = int(value) & WORD_MASK
            known |= 1 << number
    vectors = [0] * VECTOR_WORDS
    for index in range(0 if callee is not None else 32 if is_x86 else 64):
        lanes = (frame.read_register(f"xmm{index // 2}")["v2_int64"] if is_x86
                 else frame.read_register(f"v{index // 2}")["d"]["u"])
        vectors[index] = int(lanes[index % 2]) & WORD_MASK
    words = [frame.pc(), is_exact, known, *values, *vectors]
    return struct.pack(f"={len(words)}Q", *words)


# The library

@contextlib.contextmanager
def setting(name: str, value: str) -> Iterator[None]:
    before = gdb.parameter(name)
    gdb.execute(f"set {name} {value}", to_string=True)
    try:
        yield
    finally:
        word = {True: "on", False: "off"}[before] if isinstance(before, bool) else before
        gdb.execute(f"set {name} {word}", to_string=True)


def evaluate_in_c(expression: str) -> int:
    with setting("language", "c"):
        return int(gdb.parse_and_eval(expression))


def port() -> int:
    if gdb.selected_thread() is None:
        raise failure("the program is not running")
    try:
        return evaluate_in_c("(unsigned long) &heapward_debugger_port")
    except gdb.error:
        raise failure(f"this process has not loaded {LIBRARY}") from None


def read_port(offset: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(port() + offset, size))


def read_word(offset: int) -> int:
    return int(struct.unpack("=Q", read_port(offset, 8))[0])


def write_port(offset: int, content: bytes) -> None:
    gdb.selected_inferior().write_memory(port() + offset, content)


@contextlib.contextmanager
def undisturbed() -> Iterator[None]:
    """Lets all threads run, so that the library can stop them, and nothing interrupt it."""
    enabled = [point for point in gdb.breakpoints() if point.enabled]
    row = str(gdb.execute("info signals SIGSEGV", to_string=True)).splitlines()[1].split()
    for point in enabled:
        point.enabled = False
    gdb.execute("handle SIGSEGV noprint", to_string=True)
    try:
        with setting("scheduler-locking", "off"):
            yield
    finally:
        words = [word for word, column in zip(("stop", "print"), row[1:]) if column == "Yes"]
        if words:
            gdb.execute(f"handle SIGSEGV {' '.join(words)}", to_string=True)
        for point in enabled:
            point.enabled = True


def write_dump(path: str) -> None:
    name = os.fsencode(path.replace("%", "%%")) + b"\0"
    if len(name) > PATH_MAX:
        raise failure("the name of the dump is too long")
    write_port(DUMP, name)
    write_port(FRAME, roots_of_thread())
    try:
        with undisturbed():
            error = evaluate_in_c("((int (*)(void)) heapward_debugger_dump)()")
    except gdb.error as cause:
        raise failure(f"gdb could not call the library: {cause}") from None
    if error != 0:
        raise failure(REFUSALS.get(error, f"the dump cannot be written: {os.strerror(error)}"))


def inspect(dump: str, arguments: list[str]) -> None:
    command = os.fsdecode(read_port(COMMAND, PATH_MAX).partition(b"\0")[0]) or "heapward"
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
    port()
    with tempfile.TemporaryDirectory(prefix="heapward-gdb-") as folder:
        if os.geteuid() == 0:  # the program may be another user's
            owner = os.stat(f"/proc/{gdb.selected_inferior().pid}")
            os.chown(folder, owner.st_uid, owner.st_gid)
        dump = os.path.join(folder, "now.hwdump")
        write_dump(dump)
        inspect(dump, list(arguments))


def address_of(expression: str) -> str:
    if not expression:
        if read_word(REASON) != FINDING:
            raise failure("give a pointer or an address; there is no finding to take one from")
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


# Commands. gdb shows their docstrings as help.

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


# Stopping at a finding

class LibraryStop(gdb.Breakpoint):
    def __init__(self) -> None:
        super().__init__("heapward_debugger_stop", internal=True)
        self.silent = True

    def stop(self) -> bool:
        write_port(STOP_WAS_SEEN, struct.pack("=Q", 1))
        return True


def on_stop(event: object) -> None:
    if not any(isinstance(point, LibraryStop) for point in getattr(event, "breakpoints", ())):
        return
    cause = {FINDING: "the finding above", CRASH: "a segmentation fault"}.get(read_word(REASON))
    if cause is not None:
        select_users_frame()
        gdb.write(f"heapward: stopped at {cause}; `help heapward` lists commands for the heap\n")
        gdb.execute("frame")


def watch_for_findings(_: object = None) -> None:
    if any((module.filename or "").endswith(LIBRARY) for module in gdb.objfiles()):
        gdb.events.new_objfile.disconnect(watch_for_findings)
        LibraryStop()


def leave_if_done() -> None:
    """The process waits for this at its end, so that gdb and the shell never share a terminal."""
    if gdb.selected_inferior().pid == 0:
        gdb.execute("quit")
    with contextlib.suppress(gdb.error, gdb.GdbError):  # it may have executed another program
        if read_word(REASON) == ENDING:
            gdb.execute("detach", to_string=True)
            gdb.execute("quit")


def prepare_for_halt() -> None:
    """For the gdb that --halt=gdb starts. Faults on guard pages are for Heapward to explain."""
    for command in ("handle SIGSEGV noprint", "set print inferior-events off",
                    "set print symbol-loading off", "set print thread-events off"):
        gdb.execute(command, to_string=True)
    gdb.events.before_prompt.connect(leave_if_done)


def install() -> None:
    gdb.set_convenience_variable("_heapward", 1)
    for command in Prefix, Describe, Pointers, Leaks, Inspect, Dump:
        command()
    gdb.events.stop.connect(on_stop)
    gdb.events.new_objfile.connect(watch_for_findings)
    watch_for_findings()
    if gdb.convenience_variable("_heapward_halt") is not None:
        prepare_for_halt()


# gdb may load this file by itself, and then be told to as well.
if gdb.convenience_variable("_heapward") is None:
    install()
