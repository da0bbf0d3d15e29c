"""Gates on two wires, as a few Pauli rotations, whatever angles a compiler gave them.

A run of gates on two wires is multiplied out. A *word* of rotations is offered for it, and what is
left of the matrix must be a gate on each wire. Those two are handed on to the wires' next runs,
where they meet the gates that the compiler put there to undo them. The distance that is left over
is measured, so a wrong word can only make the error large.
"""

import cmath
import math
from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np

from circuits.errors import UnsupportedError
from circuits.lifting.frame import TURN, Frame
from circuits.model import Gate
from circuits.programs.program import Unitary
from circuits.programs.runs import ONE, ROUNDING, TWO, Matrix, Run, kron, runs

Word = tuple[tuple[int, int], ...]
"""Rotations (letters, angle) in order of time. The bits of `letters` are X and Z on the first wire,
and then on the second."""
Offer = Callable[[Matrix], Word]

LETTERS = np.array([ONE, [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[0, -1j], [1j, 0]]], dtype=complex)


def load_by_words(frame: Frame, gates: Iterable[Gate | Unitary], offer: Offer) -> float:
    """Append the gates to the frame, and return the error. `offer` sees each run's matrix."""
    error, handed = 0.0, dict[int, Matrix]()
    for run in runs(gates):
        if not isinstance(run, Run):
            error += frame.read([run])
            continue
        before = [handed.pop(wire, ONE) for wire in run.wires]
        matrix = run.matrix @ (kron(*before) if len(before) == 2 else before[0])
        word = offer(matrix)
        for letters, angle in word:
            if not 0 < letters < len(matrix) ** 2:
                raise UnsupportedError("a word names a Pauli that its run does not have")
            axis = [2 * run.wires[bit >> 1] + (bit & 1) for bit in range(4) if letters >> bit & 1]
            frame.rotate(axis, angle)
        rest, near = matrix @ _undoing(word, len(before)), ONE
        if len(before) == 2:
            handed.update(zip(run.wires, after := _factors(rest), strict=True))
            near = kron(*after)
        rest -= near * cmath.rect(1, cmath.phase(np.vdot(near, rest)))
        error += math.sqrt(np.vdot(rest, rest).real) + ROUNDING * (run.gates + len(word) + 2)
    return error


@lru_cache(maxsize=4096)
def _undoing(word: Word, width: int) -> Matrix:
    """The inverse of a word's matrix."""
    matrix = one = TWO if width == 2 else ONE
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
        return ONE
    a, c = a / size, c / size
    return np.array([[a, -c.conjugate()], [c, a.conjugate()]])
