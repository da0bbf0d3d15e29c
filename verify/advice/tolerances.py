"""After a faint refutation, as of a circuit that lost its smallest rotations: what would pass?

A lifting depends on its tolerance, so one is named only if the claim was proved with it.
"""

from collections.abc import Callable
from contextlib import suppress

from attrs import evolve

from circuits.errors import UnsupportedError
from circuits.wording import rounded_up
from verify.claims.prepare import Prepared
from verify.deciding.originals import MAX_TOLERANCE, passing_tolerance
from verify.results.result import Result, Verdict
from verify.search.proof import verdict_of
from verify.tasks.deadline import within
from verify.tasks.options import Options

_SECONDS = 20.0
_GROWTH = 32  # one input shows only some of the errors, and a lifting that fails is the slow one

Fill = Callable[[float], Prepared]
"""The claim with the gates under it, lifted with this tolerance."""


def tolerance_notes(result: Result, fill: Fill, options: Options) -> list[str]:
    if result.counterexample is None or any("--tolerance" in note for note in result.notes):
        return []
    tolerance = least = result.counterexample.size
    deadline, lifts = within(_SECONDS), False
    while tolerance < MAX_TOLERANCE and deadline.left:
        tolerance = min(rounded_up(_GROWTH * tolerance), MAX_TOLERANCE)
        try:
            prepared = fill(tolerance)
        except UnsupportedError:
            continue
        else:
            if not prepared.error:  # the fault is exact, and no tolerance hides it
                return []
            lifts = True
            with suppress(UnsupportedError):
                prepared = fill(rounded_up(prepared.error))
            quick = evolve(options, certify=False, timeout=max(deadline.left, 1.0))
            if verdict_of(prepared.block, quick) is Verdict.PROVED:
                return [passing_tolerance(prepared.tolerance)]
    if lifts or least >= MAX_TOLERANCE:
        return []
    return [f"this needs a tolerance of about {least:.2g} or more, but none was found that passes"]
