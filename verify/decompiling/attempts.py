"""The ways of lifting a program, the likeliest first.

Pairing Hadamards keeps a circuit's own gates, and on a decomposition it is soon done. On a compiled
circuit it is slow to fail, so at first it gets little work, and rewrites are tried before the rest.
"""

import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from itertools import islice

from attrs import define

from circuits.errors import UnsupportedError
from circuits.lifting.budget import ImpatientError
from circuits.lifting.lift import Lifted, TooRoughError, within
from circuits.lifting.rewrite import Rewrite, lift_rewritten, opened
from circuits.model import Gate
from circuits.programs.gates import flatten
from circuits.programs.program import Apply, Definition, Program, Unitary
from circuits.programs.replay import sample

Rewrites = tuple[Rewrite, ...]

_BASE_WORK, _WORK_PER_GATE, _WORK_PER_STEP = 100_000, 2, 100
_LONG = 1000
"""With fewer rotations than this, pairing fails soon enough."""
_SHRUNK = 16
"""A Toffoli decomposes into fewer gates than this. More are a compiler's doing."""
_PROBES = 3
_NARROW = 10
"""So few wires are simulated sooner than pairing gives up. Only exact angles lose by that."""

_LOOSEST = 0.1


@define
class _Known:
    """Advice asks again about the same program, with other tolerances."""

    rewrites: Rewrites
    whole: bool
    """Whether they leave only X gates, on which neither a tolerance nor a fixed input bears."""
    lifted: Lifted | None = None


_KNOWN: dict[int, _Known] = {}


def lift_somehow(
    program: Program, fixed: Mapping[int, int], tolerance: float, patient: bool = False
) -> tuple[Lifted, Rewrites]:
    """The lifted program, and the rewrites with which a checker gets the same.

    If `patient`, no rewrite is tried until pairing has had all its work.
    """
    failures: dict[bool, UnsupportedError] = {}
    for rewrites, work in _attempts(program, fixed, tolerance, patient):
        if isinstance(failures.get(bool(rewrites), ImpatientError()), ImpatientError):
            try:
                return _lift(program, rewrites, fixed, tolerance, work), rewrites
            except UnsupportedError as error:
                failures[bool(rewrites)] = error.with_traceback(None)
            rough = failures[bool(rewrites)]
            if isinstance(rough, TooRoughError) and _is_tidy(rewrites) and _is_long(program):
                break
    if errors := [error for error in failures.values() if isinstance(error, TooRoughError)]:
        raise min(errors, key=lambda error: error.error)
    # Only the gates as they were given have names and lines.
    superposed = UnsupportedError(f"{program.name}: cannot lift: an input ends in a superposition")
    raise failures.get(False, superposed)


def _lift(
    program: Program,
    rewrites: Rewrites,
    fixed: Mapping[int, int],
    tolerance: float,
    work: int | None,
) -> Lifted:
    known = _KNOWN.get(id(program))
    if known is None or not known.whole or known.rewrites is not rewrites:
        return lift_rewritten(program, rewrites, fixed, tolerance, work)
    try:
        known.lifted = known.lifted or lift_rewritten(program, rewrites, {}, _LOOSEST, work)
    except TooRoughError as rough:
        within(tolerance, rough.error, program.name)
        raise
    within(tolerance, known.lifted.error, program.name)
    return known.lifted


def _attempts(
    program: Program, fixed: Mapping[int, int], tolerance: float, patient: bool
) -> Iterator[tuple[Rewrites, int | None]]:
    """Rewrites, and the patience with which to lift what they leave."""

    long, work = _is_long(program), _BASE_WORK + _WORK_PER_GATE * len(program.body)
    hopeless = cache(lambda: long and _superposes(program, fixed, tolerance))
    proposed = cache(lambda: _proposed(program, hopeless))

    def with_rewrites() -> Iterator[tuple[Rewrites, int]]:
        if rewrites := proposed():
            yield rewrites, work + _WORK_PER_STEP * sum(len(r.steps) for r in rewrites)

    if long and not patient:
        if not _is_tidy(proposed()) and hopeless():
            return
        if _undo_a_compiler(proposed()):
            yield from with_rewrites()
    yield (), None if patient else work
    yield from with_rewrites()
    if long and not patient and len(program.wires) <= _NARROW and _is_rounded(program):
        return
    yield (), None
    yield proposed(), None


def _proposed(program: Program, hopeless: Callable[[], bool]) -> Rewrites:
    """Tidy rewrites are kept while the program lives."""
    from verify.decompiling.proposing import propose

    if known := _KNOWN.get(id(program)):
        return known.rewrites
    rewrites: Rewrites = ()
    with suppress(UnsupportedError):
        rewrites = tuple(propose(ops := opened(program), len(program.wires), hopeless))
        if _is_tidy(rewrites):
            whole = sum(rewrite.stop - rewrite.start for rewrite in rewrites) == len(ops)
            _KNOWN[id(program)] = _Known(rewrites, whole)
            weakref.finalize(program, _KNOWN.pop, id(program), None)
    return rewrites


def _is_long(program: Program) -> bool:
    """Whether it spells out many rotations, and definitions do not make far more of them."""
    seen, bodies, rotations, spelled = set[Definition](), [program.body], 0, 0
    while bodies:
        spelled += len(body := bodies.pop())
        rotations += sum(isinstance(op, Unitary) for op in body)
        fresh = {op.definition for op in body if isinstance(op, Apply)} - seen
        seen |= fresh
        bodies += (definition.body for definition in fresh)
    if rotations < _LONG or program.measures:
        return False
    return not seen or next(islice(flatten(program.body), 8 * spelled, None), None) is None


def _is_rounded(program: Program) -> bool:
    gates = (op for op in flatten(program.body) if isinstance(op, Unitary))
    return any(isinstance(a, float) and a for op in gates for a in (op.theta, op.phi, op.lam))


def _is_tidy(rewrites: Rewrites) -> bool:
    from verify.decompiling.proposing import is_tidy

    return bool(rewrites) and all(map(is_tidy, rewrites))


def _undo_a_compiler(rewrites: Rewrites) -> bool:
    """Whether they are promising, and the circuit is more than their Toffolis decomposed."""
    from verify.decompiling.proposing import is_promising, toffolis

    def shrinks(rewrite: Rewrite) -> bool:
        return rewrite.stop - rewrite.start > _SHRUNK * toffolis(rewrite) + len(rewrite.steps)

    return all(
        is_promising(rewrite)
        and (rewrite.words is not None or shrinks(rewrite) or _has_triples(rewrite))
        for rewrite in rewrites
    )


def _has_triples(rewrite: Rewrite) -> bool:
    return any(isinstance(step, Gate) and len(step.controls) == 3 for step in rewrite.steps)


def _superposes(program: Program, fixed: Mapping[int, int], tolerance: float) -> bool:
    """Whether one of a few inputs shows that there is no permutation to be found."""
    outputs = islice(sample(program, fixed), _PROBES)
    return any(output.superposed(tolerance) for _, output in outputs)
