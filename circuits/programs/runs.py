"""Gates that follow each other on the same two wires, multiplied out, with their global phase."""

import cmath
import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from circuits.model import Gate
from circuits.programs.gates import wires_of
from circuits.programs.program import Angle, Unitary

Matrix = NDArray[np.complex128]

ROUNDING = 2e-14
"""More than the arithmetic for one gate, rotation or run can move a matrix."""

ONE, TWO = np.eye(2, dtype=complex), np.eye(4, dtype=complex)
_NOT = ONE[::-1]


def kron(first: Matrix, second: Matrix) -> Matrix:
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(4, 4)


class Run:
    """In its matrix, the first wire is the higher bit."""

    def __init__(self, wires: tuple[int, ...], matrix: Matrix, gates: int = 0) -> None:
        self.wires, self.matrix, self.gates = wires, matrix, gates


def runs(gates: Iterable[Gate | Unitary]) -> Iterator[Run | Gate | Unitary]:
    """Runs on two wires, and wider gates. Before those and at the end, a run on each wire alone."""
    pairs: dict[int, Run] = {}
    singles: dict[int, Run] = {}

    def close(wires: Iterable[int]) -> Iterator[Run]:
        for wire in wires:
            if run := pairs.get(wire):
                del pairs[run.wires[0]], pairs[run.wires[1]]
                yield run

    for gate in gates:
        wires = wires_of(gate)
        for wire in wires:
            if wire not in singles:
                singles[wire] = Run((wire,), ONE)
        if len(wires) == 1:
            run = singles[gate.target]
            run.matrix, run.gates = _matrix(gate) @ run.matrix, run.gates + 1
        elif len(wires) == 2:
            if wires[0] not in pairs or pairs[wires[0]] is not pairs.get(wires[1]):
                yield from close(wires)
                pairs.update(dict.fromkeys(wires, Run(wires, TWO)))
            run = pairs[gate.target]
            first, second = (singles[wire] for wire in run.wires)
            run.matrix = (
                _controlled(gate, run.wires) @ kron(first.matrix, second.matrix) @ run.matrix
            )
            run.gates += 1 + first.gates + second.gates
            singles.update({wire: Run((wire,), ONE) for wire in wires})
        else:
            yield from close(wires)
            yield from map(singles.pop, wires)
            yield gate
    yield from close(singles)
    yield from singles.values()


def _matrix(gate: Gate | Unitary) -> Matrix:
    if isinstance(gate, Gate):
        return _NOT
    return _from_angles(*map(_radians, (gate.theta, gate.phi, gate.lam, gate.gamma)))


def _radians(angle: Angle) -> float:
    if isinstance(angle, float):
        return angle
    return angle.numerator % (4 * angle.denominator) / angle.denominator * math.pi


@lru_cache(maxsize=4096)
def _from_angles(theta: float, phi: float, lam: float, gamma: float) -> Matrix:
    last, first, whole = (cmath.rect(1, angle) for angle in (phi, lam, gamma))
    cos, sin = whole * math.cos(theta / 2), whole * math.sin(theta / 2)
    return np.array([[cos, -first * sin], [last * sin, last * first * cos]])


def _controlled(gate: Gate | Unitary, wires: tuple[int, ...]) -> Matrix:
    on, matrix = int(gate.controls[0] >= 0), TWO.copy()
    rows = slice(2 * on, 2 * on + 2) if gate.target == wires[1] else slice(on, 4, 2)
    matrix[rows, rows] = _matrix(gate)
    return matrix
