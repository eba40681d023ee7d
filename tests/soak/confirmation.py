"""Tells which of Heapward's findings Memcheck does not confirm."""
from pathlib import Path

from memcheck import kind_of

# The two checkers load a module at different addresses, but always at the start of a page.
PAGE_SIZE = 4096


def place(module, address):
    return Path(module).resolve().name, int(address, 16) % PAGE_SIZE


def places_of_uninitialised_uses(errors):
    """Each instruction that uses an uninitialised value, and the calls that led there."""
    return {place(frame.findtext("obj", ""), frame.findtext("ip"))
            for error in errors if "uninitialised" in error.findtext("what", "").lower()
            for frame in error.find("stack")}


def innermost_places(finding):
    """The use and the call that it is under. An inlined function has no place of its own."""
    places = dict.fromkeys(place(frame["module"], frame["offset"])
                           for frame in finding["stack"] if "module" in frame)
    return set(list(places)[:2])


def unconfirmed(findings, errors):
    """An `uninitialized` finding needs an error at its place. Others need one of their kind."""
    kinds = {kind_of(error, with_values=False) for error in errors}
    uses = places_of_uninitialised_uses(errors)

    def is_confirmed(finding):
        if finding["kind"] == "uninitialized":
            return not uses.isdisjoint(innermost_places(finding))
        return finding["kind"] in kinds

    return [finding for finding in findings if not is_confirmed(finding)]
