"""Talks to the library in the stopped process."""
from __future__ import annotations

import contextlib
import errno
import os
import struct
from collections.abc import Iterator

import gdb

from . import frames

# struct debugger_port, in lib/preload/life/debugger.h.
REGISTER_COUNT, VECTOR_WORDS, PATH_MAX = 32, 64, 4096
REASON, FINDING_ADDRESS, STOP_WAS_SEEN, FRAME = 0, 8, 16, 24
FINDING, CRASH, ENDING = 1, 2, 3
DUMP = FRAME + 8 * (3 + REGISTER_COUNT + VECTOR_WORDS)
COMMAND = DUMP + PATH_MAX

REFUSALS = {
    errno.EBUSY: "this thread is stopped inside Heapward; `finish` until it is back in the "
                 "program, or choose another thread",
    errno.ENOTSUP: "Heapward is not checking this process",
    errno.EEXIST: "the dump cannot be written: it is no regular file",
}


def failure(cause: str) -> gdb.GdbError:
    return gdb.GdbError(f"heapward: {cause}")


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
        raise failure(f"this process has not loaded {frames.LIBRARY}") from None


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


def roots_of_thread() -> bytes:
    frame = frames.innermost_frame()
    registers, vectors = frames.general_registers(frame), frames.vector_words(frame)
    words = [int(frame.pc()), frames.was_interrupted(frame),
             sum(1 << number for number in registers),
             *(registers.get(number, 0) for number in range(REGISTER_COUNT)),
             *vectors, *[0] * (VECTOR_WORDS - len(vectors))]
    return struct.pack(f"={len(words)}Q", *words)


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


def command_path() -> str:
    """That of the library's own `heapward`, once a dump has been written."""
    return os.fsdecode(read_port(COMMAND, PATH_MAX).partition(b"\0")[0]) or "heapward"
