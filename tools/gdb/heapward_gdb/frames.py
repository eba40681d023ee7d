"""Tells the program's frames from Heapward's, and reads their registers."""
from __future__ import annotations

from collections.abc import Iterator

import gdb

LIBRARY = "libheapward.so"
SYSTEM_LIBRARIES = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
SYSTEM_SOURCES = ("/usr/include/", "/usr/local/include/", "/usr/lib/", "/rustc/")
WORD_MASK = (1 << 64) - 1

# The registers in DWARF's order, and those that a call preserves.
X86_64 = "rax rdx rcx rbx rsi rdi rbp rsp r8 r9 r10 r11 r12 r13 r14 r15".split()
AARCH64 = [f"x{number}" for number in range(31)] + ["sp"]
PRESERVED = {"rbx", "rbp", "rsp", "r12", "r13", "r14", "r15", *AARCH64[19:]}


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


def innermost_frame() -> gdb.Frame:
    return next(filter(is_programs, frames()), gdb.newest_frame())


def was_interrupted(frame: gdb.Frame) -> bool:
    """Whether it is in the middle of its own code, and not in a call."""
    callee = frame.newer()
    return callee is None or callee.type() == gdb.SIGTRAMP_FRAME


def is_x86(frame: gdb.Frame) -> bool:
    return "x86-64" in frame.architecture().name()


def general_registers(frame: gdb.Frame) -> dict[int, int]:
    """Those that are still in use, by their DWARF numbers."""
    values = {number: frame.read_register(name)
              for number, name in enumerate(X86_64 if is_x86(frame) else AARCH64)
              if name in PRESERVED or was_interrupted(frame)}
    return {number: int(value) & WORD_MASK for number, value in values.items()
            if not value.is_optimized_out}


def vector_words(frame: gdb.Frame) -> list[int]:
    """gdb knows the vector registers of the newest frame only."""
    if frame.newer() is not None:
        return []
    registers = ([frame.read_register(f"xmm{number}")["v2_int64"] for number in range(16)]
                 if is_x86(frame) else
                 [frame.read_register(f"v{number}")["d"]["u"] for number in range(32)])
    return [int(register[lane]) & WORD_MASK for register in registers for lane in (0, 1)]
