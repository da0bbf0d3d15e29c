"""The ways of lifting a program, the likeliest first.

Pairing Hadamards keeps a circuit's own gates, and on a decomposition it is soon done. On a compiled
circuit it is slow to fail, so at first it gets little work, and rewrites are tried before the rest.
"""

import weakref
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from attrs import define, evolve

from circuits.errors import UnsupportedError
from circuits.lifting.budget import ImpatientError
from circuits.lifting.lift import Lifted, TooRoughError, within
from circuits.lifting.rewrite import Rewrite, instructions, lift_rewritten, opened
from circuits.programs.gates import flatten
from circuits.programs.program import Apply, Definition, Instruction, Program, Unitary
from circuits.programs.replay import sample

if TYPE_CHECKING:
    from verify.decompiling.stretches import Stretch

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
    program: Program,
    fixed: Mapping[int, int],
    tolerance: float,
    patient: bool = False,
    rows: bool = False,
) -> tuple[Lifted, Rewrites]:
    """The lifted program, and the rewrites with which a checker gets the same.

    If `patient`, no rewrite is tried until pairing has had all its work. `rows` says that the
    prover will look for the circuit's adders, which tracing keeps apart and peeling may mingle.
    """
    failures: dict[str, UnsupportedError] = {}
    ways = _Ways(program, fixed, tolerance)
    for way, rewrites, work in ways.attempts(patient, rows):
        if isinstance(failures.get(way, ImpatientError()), ImpatientError):
            try:
                return _lift(program, rewrites, fixed, tolerance, work), rewrites
            except UnsupportedError as error:
                failures[way] = error.with_traceback(None)
            if isinstance(failures[way], TooRoughError) and _is_tidy(rewrites) and ways.long:
                break
    if errors := [error for error in failures.values() if isinstance(error, TooRoughError)]:
        raise min(errors, key=lambda error: error.error)
    # Only the gates as they were given have names and lines.
    superposed = UnsupportedError(f"{program.name}: cannot lift: an input ends in a superposition")
    raise failures.get("as given", superposed)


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


_Attempt = tuple[str, Rewrites, int | None]
"""A way's name, its rewrites, and the patience with which to lift what they leave."""


class _Ways:
    """Each is worked out only when it is needed."""

    def __init__(self, program: Program, fixed: Mapping[int, int], tolerance: float) -> None:
        self._program, self._fixed, self._tolerance = program, fixed, tolerance
        self._work = _BASE_WORK + _WORK_PER_GATE * len(program.body)
        self._is_traced_first, self._tried = False, set[str]()
        self.long = _is_long(program)

    def attempts(self, patient: bool, rows: bool) -> Iterator[_Attempt]:
        if hurried := self.long and not patient:
            rows = rows and not any(stretch.is_fourier for stretch in self._stretches)
            self._is_traced_first = rows or (not self._peeled and self._shrinks())
            if (rows or not _is_tidy(self._peeled)) and self._hopeless:
                return
            if self._is_traced_first:
                yield from self._briefly("traced", self._traced)
            elif not rows and _undo_a_compiler(self._peeled):
                yield from self._briefly("peeled", self._peeled)
        yield "as given", (), None if patient else self._work
        if not rows:
            yield from self._briefly("peeled", self._peeled)
        if is_needed := rows or not _is_tidy(self._peeled):
            yield from self._briefly("traced", self._traced)
        yield from self._briefly("peeled", mixed := self._peeled or self._peel(thorough=True))
        if hurried and len(self._program.wires) <= _NARROW and _is_rounded(self._program):
            return
        yield "as given", (), None
        for way, rewrites in ("peeled", mixed), ("traced", self._traced if is_needed else ()):
            if rewrites:
                yield way, rewrites, None

    def _briefly(self, way: str, rewrites: Rewrites) -> Iterator[_Attempt]:
        """Each way only once."""
        if rewrites and way not in self._tried:
            self._tried.add(way)
            yield way, rewrites, self._work + _WORK_PER_STEP * sum(len(r.steps) for r in rewrites)

    @cached_property
    def _ops(self) -> list[Instruction]:
        try:
            return opened(self._program)
        except UnsupportedError:
            return []

    @cached_property
    def _stretches(self) -> "list[Stretch]":
        from verify.decompiling.stretches import stretches

        return list(stretches(self._ops, len(self._program.wires)))

    @cached_property
    def _peeled(self) -> Rewrites:
        known = _KNOWN.get(id(self._program))
        return known.rewrites if known else self._peel(thorough=False)

    def _peel(self, thorough: bool) -> Rewrites:
        """Tidy rewrites are kept while the program lives."""
        from verify.decompiling.proposing import peeled

        found = (peeled(stretch, lambda: self._hopeless, thorough) for stretch in self._stretches)
        if _is_tidy(rewrites := tuple(filter(None, found))):
            _KNOWN[id(self._program)] = _Known(rewrites, self._cover(rewrites))
            weakref.finalize(self._program, _KNOWN.pop, id(self._program), None)
        return rewrites

    @cached_property
    def _traced(self) -> Rewrites:
        from verify.decompiling.proposing import traced

        return tuple(filter(None, map(traced, self._stretches)))

    def _cover(self, rewrites: Rewrites) -> bool:
        return sum(rewrite.stop - rewrite.start for rewrite in rewrites) == len(self._ops)

    def _shrinks(self) -> bool:
        """Whether tracing undoes much of a compiler's work."""
        steps = sum(len(rewrite.steps) for rewrite in self._traced)
        return self._cover(self._traced) and 2 * steps < len(self._ops)

    @cached_property
    def _hopeless(self) -> bool:
        """Whether one of a few inputs shows that there is no permutation to be found."""
        if not self.long:
            return False
        program = self._program
        if self._is_traced_first and self._shrinks():
            steps = (step for rewrite in self._traced for step in rewrite.steps)
            program = evolve(program, body=tuple(op for s in steps for op in instructions(s)))
        outputs = islice(sample(program, self._fixed), _PROBES)
        return any(output.superposed(self._tolerance) for _, output in outputs)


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
        is_promising(rewrite) and (rewrite.words is not None or shrinks(rewrite))
        for rewrite in rewrites
    )
