"""Gates on two wires, as a few Pauli rotations, whatever angles a compiler gave them.

A run of gates on two wires is multiplied out. A *word* of rotations is offered for it, and what is
left of the matrix must be a gate on each wire. Those two are handed on to the wires' next runs,
where they meet the gates that the compiler put there to undo them. The distance that is left over
is measured, so a wrong word can only make the error large.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from circuits.errors import UnsupportedError
from circuits.lifting.frame import TURN, Frame
from circuits.model import Gate
from circuits.programs.gates import wires_of
from circuits.programs.program import Angle, Unitary

Matrix = NDArray[np.complex128]

Word = tuple[tuple[int, int], ...]
"""Rotations (letters, angle) in order of time. The bits of `letters` are X and Z on the first wire,
and then on the second."""
Offer = Callable[[Matrix], Word]

ROUNDING = 2e-14
"""More than the arithmetic for one gate, rotation or run can move a matrix."""

_ONE, _TWO = np.eye(2, dtype=complex), np.eye(4, dtype=complex)
LETTERS = np.array([_ONE, [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[0, -1j], [1j, 0]]], dtype=complex)


def load_by_words(frame: Frame, gates: Iterable[Gate | Unitary], offer: Offer) -> float:
    """Append the gates to the frame, and return the error. `offer` sees each run's matrix."""
    error, handed = 0.0, dict[int, Matrix]()
    for run in _runs(gates):
        if not isinstance(run, _Run):
            error += frame.read([run])
            continue
        before = [handed.pop(wire, _ONE) for wire in run.wires]
        matrix = run.matrix @ (kron(*before) if len(before) == 2 else before[0])
        word = offer(matrix)
        for letters, angle in word:
            if not 0 < letters < len(matrix) ** 2:
                raise UnsupportedError("a word names a Pauli that its run does not have")
            axis = [2 * run.wires[bit >> 1] + (bit & 1) for bit in range(4) if letters >> bit & 1]
            frame.rotate(axis, angle)
        rest, near = matrix @ _undoing(word, len(before)), _ONE
        if len(before) == 2:
            handed.update(zip(run.wires, after := _factors(rest), strict=True))
            near = kron(*after)
        rest -= near * cmath.rect(1, cmath.phase(np.vdot(near, rest)))
        error += math.sqrt(np.vdot(rest, rest).real) + ROUNDING * (run.gates + len(word) + 2)
    return error


def kron(first: Matrix, second: Matrix) -> Matrix:
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(4, 4)


class _Run:
    def __init__(self, wires: tuple[int, ...], matrix: Matrix, gates: int = 0) -> None:
        self.wires, self.matrix, self.gates = wires, matrix, gates


def _runs(gates: Iterable[Gate | Unitary]) -> Iterator[_Run | Gate | Unitary]:
    """Runs on two wires, and wider gates. Before those and at the end, a run on each wire alone."""
    pairs: dict[int, _Run] = {}
    singles: dict[int, _Run] = {}

    def close(wires: Iterable[int]) -> Iterator[_Run]:
        for wire in wires:
            if run := pairs.get(wire):
                del pairs[run.wires[0]], pairs[run.wires[1]]
                yield run

    for gate in gates:
        wires = wires_of(gate)
        for wire in wires:
            if wire not in singles:
                singles[wire] = _Run((wire,), _ONE)
        if len(wires) == 1:
            run = singles[gate.target]
            run.matrix, run.gates = _matrix(gate) @ run.matrix, run.gates + 1
        elif len(wires) == 2:
            if wires[0] not in pairs or pairs[wires[0]] is not pairs.get(wires[1]):
                yield from close(wires)
                pairs.update(dict.fromkeys(wires, _Run(wires, _TWO)))
            run = pairs[gate.target]
            first, second = (singles[wire] for wire in run.wires)
            run.matrix = (
                _controlled(gate, run.wires) @ kron(first.matrix, second.matrix) @ run.matrix
            )
            run.gates += 1 + first.gates + second.gates
            singles.update({wire: _Run((wire,), _ONE) for wire in wires})
        else:
            yield from close(wires)
            yield from map(singles.pop, wires)
            yield gate
    yield from close(singles)
    yield from singles.values()


def _matrix(gate: Gate | Unitary) -> Matrix:
    if isinstance(gate, Gate):
        return LETTERS[1]  # type: ignore[no-any-return]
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
    on, matrix = int(gate.controls[0] >= 0), _TWO.copy()
    rows = slice(2 * on, 2 * on + 2) if gate.target == wires[1] else slice(on, 4, 2)
    matrix[rows, rows] = _matrix(gate)
    return matrix


@lru_cache(maxsize=4096)
def _undoing(word: Word, width: int) -> Matrix:
    """The inverse of a word's matrix."""
    matrix = one = _TWO if width == 2 else _ONE
    for letters, angle in word:
        axis = kron(LETTERS[letters & 3], LETTERS[letters >> 2]) if width == 2 else LETTERS[letters]
        half = math.pi * (angle % TURN / TURN)
        matrix = matrix @ (math.cos(half) * one + 1j * math.sin(half) * axis)
    return matrix


def _factors(matrix: Matrix) -> tuple[Matrix, Matrix]:
    """Two unitaries, whatever the matrix. If it is close to a product, then the nearest."""
    table = matrix.reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).reshape(4, 4)
    first = table @ table[abs(table).argmax() >> 2].conj()
    return _unitary(first), _unitary(first.conj() @ table)


def _unitary(multiple: Matrix) -> Matrix:
    a, b, c, d = multiple.tolist()
    turn = cmath.rect(1, -cmath.phase(a * d - b * c) / 2)
    a, c = a * turn + (d * turn).conjugate(), c * turn - (b * turn).conjugate()
    if (size := math.hypot(abs(a), abs(c))) < 0.1:
        return _ONE
    a, c = a / size, c / size
    return np.array([[a, -c.conjugate()], [c, a.conjugate()]])
