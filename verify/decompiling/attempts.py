"""The ways of lifting a program, the quickest first.

Pairing Hadamards keeps a circuit's own gates, and on a decomposition it is soon done. On a compiled
circuit it is slow to fail, so at first it gets little work, and rewrites are tried before the rest.
"""

from collections.abc import Mapping
from contextlib import suppress

from circuits.errors import UnsupportedError
from circuits.lifting.budget import ImpatientError
from circuits.lifting.lift import Lifted, TooRoughError
from circuits.lifting.rewrite import Rewrite, lift_rewritten, opened
from circuits.programs.program import Program

Rewrites = tuple[Rewrite, ...]

_BASE_WORK, _WORK_PER_GATE, _WORK_PER_STEP = 100_000, 10, 100


def lift_somehow(
    program: Program, fixed: Mapping[int, int], tolerance: float, patient: bool = False
) -> tuple[Lifted, Rewrites]:
    """The lifted program, and the rewrites with which a checker gets the same.

    If `patient`, no rewrite is tried until pairing has had all its work.
    """
    failures: dict[bool, UnsupportedError] = {}

    def attempt(rewrites: Rewrites, work: int | None) -> tuple[Lifted, Rewrites] | None:
        if isinstance(failures.get(bool(rewrites), ImpatientError()), ImpatientError):
            try:
                return lift_rewritten(program, rewrites, fixed, tolerance, work), rewrites
            except UnsupportedError as error:
                failures[bool(rewrites)] = error.with_traceback(None)
        return None

    work = _BASE_WORK + _WORK_PER_GATE * len(program.body)
    if found := attempt((), None if patient else work):
        return found
    rewrites = _proposed(program)
    work += _WORK_PER_STEP * sum(len(rewrite.steps) for rewrite in rewrites)
    if (
        found := (rewrites and attempt(rewrites, work))
        or attempt((), None)
        or attempt(rewrites, None)
    ):
        return found
    rough = [error for error in failures.values() if isinstance(error, TooRoughError)]
    # Only the gates as they were given have names and lines.
    raise min(rough, key=lambda error: error.error) if rough else failures[False]


def _proposed(program: Program) -> Rewrites:
    from verify.decompiling.proposing import propose

    with suppress(UnsupportedError):
        return tuple(propose(opened(program), len(program.wires)))
    return ()
