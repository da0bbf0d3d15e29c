"""Any gate in terms of those that every OpenQASM 2 tool has, exactly and with no new qubit.

These are the constructions of Barenco et al., "Elementary gates for quantum computation" (1995).
A wide NOT borrows idle wires and stays classical. Only one that spans the whole circuit needs
phases, since it is an odd permutation and Toffoli gates on more than three wires are even.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from circuits.formats.listing import positive, table_name
from circuits.model import Gate
from circuits.programs.gates import GATES, PI, ZERO, add, phase, place
from circuits.programs.program import Angle, Unitary
from circuits.spec.machine import Wires

CONTROLLED = ("y", "z", "h")
"""The named gates that have a form with one control."""


def lower(gate: Gate | Unitary, width: int) -> Iterator[Gate | Unitary]:
    """X, CX, CCX, gates on one wire, and `CONTROLLED` gates or phases under one control."""
    for op in positive(gate):
        if isinstance(op, Gate):
            yield from _flip(op.controls, op.target, width)
        elif not op.controls or (len(op.controls) == 1 and table_name(op) in CONTROLLED):
            yield op
        else:
            yield from _controlled(op, width)


def _controlled(op: Unitary, width: int) -> Iterator[Gate | Unitary]:
    wires = (*op.controls, op.target)
    if op.theta:
        yield from _phase(op.lam, wires, width)
        for angle in (op.theta / 2, -op.theta / 2):
            yield Unitary(op.target, (), angle, ZERO, ZERO, ZERO)
            yield from _flip(op.controls, op.target, width)
    yield from _phase(op.phi if op.theta else add(op.phi, op.lam), wires, width)
    yield from _phase(op.gamma, op.controls, width)


def _phase(angle: Angle, wires: Wires, width: int) -> Iterator[Gate | Unitary]:
    """A phase where all the wires are 1. Each round halves the angle and drops a wire."""
    if not angle:
        return
    *controls, target = wires
    if isinstance(angle, Fraction) and angle % 2 == 1 and 2 < len(wires) < max(4, width):
        yield from _conjugated(target, _flip(tuple(controls), target, width))
        return
    while len(controls) > 1:
        last, angle = controls.pop(), angle / 2
        for half in (angle, -angle):
            yield phase(half, (last, target))
            yield from _flip(tuple(controls), last, width)
    yield phase(angle, (*controls, target))


def _conjugated(wire: int, inner: Iterator[Gate | Unitary]) -> Iterator[Gate | Unitary]:
    (hadamard,) = place(GATES["h"](), (wire,))
    assert isinstance(hadamard, Unitary)
    yield hadamard
    yield from inner
    yield hadamard


def _flip(controls: Wires, target: int, width: int) -> Iterator[Gate | Unitary]:
    if len(controls) <= 2:
        yield Gate(target, controls)
        return
    busy = {*controls, target}
    idle = tuple(islice((w for w in range(width) if w not in busy), len(controls) - 2))
    if len(idle) == len(controls) - 2:
        chain = (controls[0], *idle, target)
        rungs = [Gate(chain[i], (chain[i - 1], controls[i])) for i in range(1, len(controls))]
        yield from rungs[:0:-1] + rungs + rungs[-2:0:-1] + rungs[:-1]
    elif idle:
        half = (len(controls) + 1) // 2
        for _ in range(2):
            yield from _flip(controls[:half], idle[0], width)
            yield from _flip((*controls[half:], idle[0]), target, width)
    else:
        yield from _conjugated(target, _phase(PI, (*controls, target), width))
