"""Lifting a program that measures: each stretch between two measurements or resets on its own.

Bits are wires like any other there, and a wire that was just cleared is known to be 0.

A file measures in the X basis with a Hadamard, which has no partner. So one more is lifted with the
stretch, and undone by the measurement: H and then a Z measurement is an X measurement, after which
the qubit is set to the result. Phases that depend on nothing but bits are left out.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby

from attrs import define, evolve

from circuits.errors import UnsupportedError
from circuits.lifting.budget import ImpatientError
from circuits.lifting.layers import Cut, cuts, layers
from circuits.measurement import Collapse, Measure, Reset, subject
from circuits.model import Gate, Op, Phase, Zero
from circuits.programs.gates import GATES, exact_phases, inverse, phase, place, wires_of
from circuits.programs.program import Apply, Instruction, Program, Unitary

Lifting = tuple[tuple[Op, ...], float]
"""Operations, and a bound on their distance from the gates."""

Lift = Callable[[Program, Mapping[int, int], float], Lifting]


def lift_between(
    program: Program, fixed: Mapping[int, int], tolerance: float, lift: Lift
) -> Lifting:
    """`lift` is given each stretch that needs it, the known wires, and the tolerance left."""
    names, width = program.wires + program.bits, len(program.wires)
    known = dict(fixed) | dict.fromkeys(range(program.size, len(names)), 0)
    stretches = _Stretches(Program(program.name, names, {}, ()), width, tolerance, lift)
    body = stretches.run(program.body, known)
    if any(_steers_a_bit(op, width) for op in body):
        raise UnsupportedError(f"{program.name}: a qubit controls a classical operation")
    return tuple(body), stretches.error


@define
class _Stretches:
    blank: Program
    width: int
    tolerance: float
    lift: Lift
    error: float = 0.0

    def run(self, body: Sequence[Instruction], known: dict[int, int]) -> list[Op]:
        if (ops := _as_they_are(body)) is not None:
            return ops
        groups = groupby(body, self._condition)
        body = [op for bit, group in groups for op in self._under(bit, list(group))]
        ops, waiting = [], list[Instruction]()
        for gates, collapses in layers(body):
            lifted, waiting = self._layer(waiting + gates, collapses, known)
            for op in lifted:
                _follow(op, known)
            ops += lifted
        return ops

    def _layer(
        self, gates: list[Instruction], collapses: list[Collapse], known: Mapping[int, int]
    ) -> tuple[list[Op], list[Instruction]]:
        """The operations up to the end of the layer, and the gates that are left for the next."""
        if not collapses or _as_they_are(gates) is not None:
            return self._across((gates, [], {}), collapses, known)
        failures = []
        for cut in cuts(self.blank, (gates, collapses), known):
            try:
                return self._across(cut, collapses, known)
            except ImpatientError:
                raise  # a checker has patience, and so would not take the next guess
            except UnsupportedError as error:
                failures.append(error)
        raise failures[0]

    def _across(
        self, cut: Cut, collapses: list[Collapse], known: Mapping[int, int]
    ) -> tuple[list[Op], list[Instruction]]:
        stretch, measured, later = _turn(cut, collapses, self.width)
        if (ops := _as_they_are(stretch)) is None:
            program = evolve(self.blank, body=tuple(stretch))
            lifted, error = self.lift(program, known, max(0.0, self.tolerance - self.error))
            ops, self.error = list(lifted), self.error + error
        return [*ops, *measured], later

    def _condition(self, op: Instruction) -> int | None:
        """The outermost condition on a bit, as a control."""
        if isinstance(op, Gate | Unitary | Apply):
            first = op.controls[:1]
        else:
            first = op.conditions[:1] if isinstance(op, Measure | Reset) else ()
        return first[0] if first and max(first[0], ~first[0]) >= self.width else None

    def _under(self, bit: int | None, body: list[Instruction]) -> Iterable[Instruction]:
        """Gates under one condition are lifted without it, since a controlled H pairs badly."""
        if bit is None or _as_they_are(body) is not None:
            return body
        if any(max(bit, ~bit) in wires_of(op) for op in map(_without_condition, body)):
            return body
        error = self.error
        try:
            ops = self.run(list(map(_without_condition, body)), {})
        except ImpatientError:
            raise
        except UnsupportedError:
            self.error = error
            return body
        return place(map(_as_instruction, ops), range(len(self.blank.wires)), (bit,))


def recut(program: Program, body: Sequence[Instruction]) -> list[Instruction]:
    """The same circuit, cut so that each stretch is likely to be a permutation with phases."""
    blank = Program(program.name, program.wires + program.bits, {}, ())
    ops, waiting = list[Instruction](), list[Instruction]()
    for gates, collapses in layers(body):
        gates = waiting + gates
        cut = next(cuts(blank, (gates, collapses), {})) if collapses else (gates, [], {})
        stretch, measured, waiting = _turn(cut, collapses, len(program.wires))
        ops += [*stretch, *measured]
    return ops


def _turn(
    cut: Cut, collapses: list[Collapse], width: int
) -> tuple[list[Instruction], list[Gate | Collapse], list[Instruction]]:
    """Each wire in the X basis is turned to Z before the cut, and back after it. If it is measured,
    the measurement turns in place of that. A reset is the same in either basis."""
    now, later, twists = cut
    plain = {subject(op) for op in collapses if _may_turn(op)}
    others = {wire for op in collapses for wire in wires_of(op)} - plain
    turned = {wire for wire in twists if wire < width and wire not in others}
    stretch, measured, back = list(now), list[Gate | Collapse](), list[Instruction]()
    for wire in sorted(turned):
        turn = [*place((*GATES["p"](-twists[wire]), *GATES["h"]()), (wire,))]
        stretch += turn
        back += () if wire in plain else inverse(turn)
    for op in collapses:
        if isinstance(op, Measure) and op.qubit in turned:
            measured += evolve(op, x_basis=True), Gate(op.qubit, (op.bit,))
        else:
            measured.append(op)
    return stretch, measured, back + later


def _may_turn(op: Collapse) -> bool:
    return not op.conditions and not (isinstance(op, Measure) and op.x_basis)


def _without_condition(op: Instruction) -> Instruction:
    if isinstance(op, Measure | Reset):
        return evolve(op, conditions=op.conditions[1:])
    assert isinstance(op, Gate | Unitary | Apply)
    return evolve(op, controls=op.controls[1:])


def _as_instruction(op: Op) -> Instruction:
    if isinstance(op, Phase):
        return phase(2 * op.turns, op.controls)
    assert isinstance(op, Gate | Zero | Measure | Reset)
    return op


def _as_they_are(stretch: Iterable[Instruction]) -> list[Op] | None:
    """The operations, if there is no gate but NOTs and exact phases."""
    ops: list[Op] = []
    for op in stretch:
        if isinstance(op, Gate | Zero | Measure | Reset):
            ops.append(op)
        elif isinstance(op, Unitary) and (phases := exact_phases(op)) is not None:
            ops += phases
        else:
            return None
    return ops


def _follow(op: Op, known: dict[int, int]) -> None:
    """Keep `known` true of the wires after an operation."""
    if isinstance(op, Gate) and op.target in known:
        values = [known.get(c) if c >= 0 else known.get(~c) for c in op.controls]
        if any(value == (c < 0) for value, c in zip(values, op.controls, strict=True)):
            return
        if None in values:
            del known[op.target]
        else:
            known[op.target] ^= 1
    elif isinstance(op, Measure | Reset):
        if isinstance(op, Measure):
            known.pop(op.bit, None)
        if isinstance(op, Reset) or op.x_basis:
            if not op.conditions:
                known[subject(op)] = 0
            elif known.get(subject(op)):
                del known[subject(op)]


def _steers_a_bit(op: Op, width: int) -> bool:
    if isinstance(op, Measure | Reset):
        return any(max(c, ~c) < width for c in op.conditions)
    if isinstance(op, Gate) and op.target >= width:
        return any(max(c, ~c) < width for c in op.controls)
    return False
