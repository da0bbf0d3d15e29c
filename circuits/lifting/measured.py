"""Lifting a program that measures: each stretch between two measurements or resets on its own.

Bits are wires like any other there, and a wire that was just cleared is known to be 0.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import groupby

from circuits.errors import UnsupportedError
from circuits.measurement import Measure, Reset, subject
from circuits.model import Gate, Op, Zero
from circuits.programs.gates import exact_phases
from circuits.programs.program import Instruction, Program, Unitary

Lifting = tuple[tuple[Op, ...], float]
"""Operations, and a bound on their distance from the gates."""

Lift = Callable[[Program, Mapping[int, int], float], Lifting]


def lift_between(
    program: Program, fixed: Mapping[int, int], tolerance: float, lift: Lift
) -> Lifting:
    """`lift` is given each stretch that needs it, the known wires, and the tolerance left."""
    if program.classical:
        raise UnsupportedError(f"{program.name}: classical inputs are not followed")
    names, width = program.wires + program.bits, len(program.wires)
    known = dict(fixed) | dict.fromkeys(range(program.size, len(names)), 0)
    body: list[Op] = []
    error = 0.0
    for _, group in groupby(program.body, lambda op: isinstance(op, Measure | Reset)):
        stretch = tuple(group)
        if (ops := _as_they_are(stretch)) is None:
            ops, more = lift(Program(program.name, names, {}, stretch), known, tolerance - error)
            error += more
        for op in ops:
            _follow(op, known)
            if _steers_a_bit(op, width):
                raise UnsupportedError(f"{program.name}: a qubit controls a classical operation")
        body += ops
    return tuple(body), error


def _as_they_are(stretch: Iterable[Instruction]) -> tuple[Op, ...] | None:
    """The operations, if there is no gate but NOTs and exact phases."""
    ops: list[Op] = []
    for op in stretch:
        if isinstance(op, Gate | Zero | Measure | Reset):
            ops.append(op)
        elif isinstance(op, Unitary) and (phases := exact_phases(op)) is not None:
            ops += phases
        else:
            return None
    return tuple(ops)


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
