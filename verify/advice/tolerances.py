"""After a faint refutation, as of a circuit that lost its smallest rotations: what would pass?

A lifting depends on its tolerance, so one is named only if the claim was proved with it.
"""

from collections.abc import Callable
from contextlib import suppress

from attrs import evolve

from circuits.errors import UnsupportedError
from circuits.lifting.lift import TooRoughError
from circuits.wording import rounded_up
from verify.claims.prepare import Prepared
from verify.deciding.originals import MAX_TOLERANCE, passing_tolerance
from verify.results.result import Result, Verdict
from verify.search.proof import verdict_of
from verify.tasks.deadline import within
from verify.tasks.options import Options

_SECONDS = 20.0
_GROWTH = 4

Fill = Callable[[float], Prepared]
"""The claim with the gates under it, lifted with this tolerance."""


def tolerance_notes(result: Result, fill: Fill, options: Options) -> list[str]:
    if result.counterexample is None or any("--tolerance" in note for note in result.notes):
        return []
    tolerance, deadline = result.counterexample.size, within(_SECONDS)
    while tolerance < MAX_TOLERANCE and deadline.left:
        tolerance = min(rounded_up(_GROWTH * tolerance), MAX_TOLERANCE)
        try:
            prepared = fill(tolerance)
        except TooRoughError as fault:
            tolerance = min(max(tolerance, fault.error / 2), max(tolerance, MAX_TOLERANCE / 2))
        except UnsupportedError:
            continue
        else:
            if not prepared.error:  # the fault is exact, and no tolerance hides it
                return []
            with suppress(UnsupportedError):
                prepared = fill(rounded_up(prepared.error))
            quick = evolve(options, certify=False, timeout=max(deadline.left, 1.0))
            if verdict_of(prepared.block, quick) is Verdict.PROVED:
                return [passing_tolerance(prepared.tolerance)]
    return []
