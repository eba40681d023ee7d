"""Runs a command under Valgrind's Memcheck, and puts its verdict in Heapward's words."""
import re
import tempfile
from collections import Counter, namedtuple
from pathlib import Path
from xml.etree import ElementTree

from running import run

# Like Heapward, leave libc's own blocks alone at exit.
COMMAND = ["valgrind", "--xml=yes", "--leak-check=full", "--show-leak-kinds=all", "--vgdb=no",
           "--run-libc-freeres=no", "--run-cxx-freeres=no", "--read-inline-info=no"]
# With this, a branch on an uninitialised value counts, unless it came from the stack.
WITH_VALUES = "--track-origins=yes"
LEAKS = {"Leak_DefinitelyLost": "definite", "Leak_IndirectlyLost": "indirect",
         "Leak_PossiblyLost": "possible", "Leak_StillReachable": "reachable"}
PLAIN = {"MismatchedFree": "mismatched-free", "Overlap": "overlap",
         "InvalidMemPool": "invalid-free",
         "MismatchedAllocateDeallocateSize": "mismatched-free",
         "MismatchedAllocateDeallocateAlignment": "mismatched-free",
         "ReallocSizeZero": None}

# The kinds of error, and the blocks of each leak class.
Verdict = namedtuple("Verdict", "errors leaks")


def may_be_of_heap(error, with_values):
    """Whether an uninitialised value counts. Memcheck does not always know its origin."""
    remarks = " ".join(remark.text for remark in error.iter("auxwhat"))
    if with_values:
        return "created by a stack allocation" not in remarks
    return error.findtext("kind") == "UninitValue" or "alloc'd" in remarks


def kind_of(error, with_values):
    """Returns None for what is no heap bug, such as a branch on a local that was never set."""
    kind, what = error.findtext("kind"), error.findtext("what", "")
    place = error.findtext("auxwhat", "")
    if kind in PLAIN:
        return PLAIN[kind]
    if kind == "InvalidFree":
        return "double-free" if re.search(r" 0 bytes .*free'd", place) else "invalid-free"
    if "uninitialised" in what.lower():
        return "uninitialized" if may_be_of_heap(error, with_values) else None
    if re.search(r"block of size [\d,]+ free'd|inside a recently re-allocated", place):
        return "use-after-free"
    if re.search(r"(before|after|inside) a block of size [\d,]+ (alloc'd|client-defined)", place):
        return "underrun" if "before" in place else "overrun"
    if "in a rw- " in place:  # which only a client request can have made inaccessible
        return "overrun"
    return None


def memcheck_errors(command, options=(), **settings):
    """The XML elements of the errors in the process and its children."""
    with tempfile.TemporaryDirectory() as scratch:
        settings.setdefault("cwd", scratch)
        outcome = run([*COMMAND, *options, f"--xml-file={scratch}/%p.xml", *command], **settings)
        logs = [log.read_text(errors="replace") for log in Path(scratch).glob("*.xml")]
    if not logs:
        raise RuntimeError(f"Memcheck did not run: {outcome.errors}")
    # A log that exec cut short is no whole document, but its errors are.
    return [ElementTree.fromstring(text)
            for text in re.findall(r"<error>.*?</error>", "".join(logs), re.DOTALL)]


def run_memcheck(command, options=(), **settings):
    """Adds up the verdicts of the process and its children."""
    errors, leaks = set(), Counter()
    for error in memcheck_errors(command, options, **settings):
        if leak := LEAKS.get(error.findtext("kind")):
            leaks[leak] += int(error.findtext("xwhat/leakedblocks"))
        elif kind := kind_of(error, WITH_VALUES in options):
            errors.add(kind)
    return Verdict(errors, leaks)
