"""What gdb does when the library stops: at a finding, at a crash, or at the process's end."""
import contextlib
import struct

import gdb

from .frames import LIBRARY, select_users_frame
from .library import CRASH, ENDING, FINDING, REASON, STOP_WAS_SEEN, read_word, write_port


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


def leave_if_done(_: object = None) -> None:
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
    gdb.events.stop.connect(on_stop)
    gdb.events.new_objfile.connect(watch_for_findings)
    watch_for_findings()
    if gdb.convenience_variable("_heapward_halt") is not None:
        prepare_for_halt()
