"""The ways of lifting a program, the quickest first.

Pairing Hadamards keeps a circuit's own gates, and on a decomposition it is soon done. On a compiled
circuit it is slow to fail, so at first it gets little work, and rewrites are tried before the rest.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Flag, auto

from circuits.errors import UnsupportedError
from circuits.lifting.lift import Lifted, TooRoughError
from circuits.lifting.rewrite import Rewrite, lift_rewritten, opened
from circuits.programs.program import Program

_BASE_WORK, _WORK_PER_GATE = 100_000, 10
_SMALL = 500


class Effort(Flag):
    QUICK = auto()
    PATIENT = auto()
    FULL = QUICK | PATIENT


def lift_somehow(
    program: Program, fixed: Mapping[int, int], tolerance: float, effort: Effort = Effort.FULL
) -> tuple[Lifted, tuple[Rewrite, ...]]:
    """The lifted program, and the rewrites with which a checker gets the same."""
    failures = []
    for rewrites, work in _attempts(program, effort):
        try:
            return lift_rewritten(program, rewrites, fixed, tolerance, work), rewrites
        except UnsupportedError as error:
            failures.append((error, rewrites))
    if rough := [error for error, _ in failures if isinstance(error, TooRoughError)]:
        raise min(rough, key=lambda error: error.error)
    # Only the gates as they were given have names and lines.
    vague = UnsupportedError(f"{program.name}: cannot lift its gates")
    raise next((error for error, rewrites in failures[::-1] if not rewrites), vague)


def _attempts(program: Program, effort: Effort) -> Iterator[tuple[tuple[Rewrite, ...], int | None]]:
    """Rewrites, and the limit on the work that follows them if it is not the usual one."""
    work = _BASE_WORK + _WORK_PER_GATE * len(program.body)
    rewrites = None
    if Effort.QUICK in effort:
        if len(program.body) < _SMALL or not _is_resynthesised(program):
            yield (), work
        if rewrites := _proposed(program):
            yield rewrites, work + _WORK_PER_GATE * 10 * sum(len(r.steps) for r in rewrites)
    if Effort.PATIENT in effort:
        yield (), None
        if rewrites := _proposed(program) if rewrites is None else rewrites:
            yield rewrites, None


def _is_resynthesised(program: Program) -> bool:
    from verify.decompiling.proposing import angles_of, is_binary

    return not program.is_plain and not all(map(is_binary, angles_of(program.body)))


def _proposed(program: Program) -> tuple[Rewrite, ...]:
    from verify.decompiling.proposing import propose

    with suppress(UnsupportedError):
        return tuple(propose(opened(program), len(program.wires)))
    return ()
