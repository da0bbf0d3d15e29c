"""Gates for a small operation that is given only as a matrix. Bit w of an index is wire w.

A permutation becomes X gates under controls, exactly. Any other matrix becomes rotations that each
mix two rows, which are held against it at the end.
"""

import cmath
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from attrs import evolve

from circuits.model import Gate
from circuits.programs import gates
from circuits.programs.dense import Simulator
from circuits.programs.gates import ZERO, Body, from_radians, phase
from circuits.programs.program import Angle, Opaque, Unitary
from circuits.spec.machine import Wires

MAX_WIDTH = 12
MAX_MIXING_WIDTH = 7
NOISE = 1e-12
"""How far an entry may be from the one that the gates give."""


def synthesise(matrix: Any, name: str) -> Body:
    if not np.isfinite(matrix).all():
        return (Opaque(f"'{name}', whose matrix is not unitary"),)
    if (width := len(matrix).bit_length() - 1) == 1:
        return (from_matrix(np.array(matrix), name),)  # made complex, a real -1 could turn by -π
    matrix = np.array(matrix, np.complex128)
    columns, table = np.arange(len(matrix)), abs(matrix).argmax(0)
    if np.count_nonzero(matrix) == len(set(table)) == len(matrix):
        if abs(abs(entries := matrix[table, columns]) - 1).max() < NOISE:
            return (*_diagonal(entries, width), *reversed([*_sorting(table, width)]))
    elif width > MAX_MIXING_WIDTH:
        limit = f"is no permutation, and on more than {MAX_MIXING_WIDTH} qubits"
        return (Opaque(f"'{name}', whose matrix {limit}"),)
    elif abs(matrix @ matrix.conj().T - np.eye(len(matrix))).max() < NOISE:
        rest = matrix.copy()
        rotations = [*_eliminating(rest, width, name)]
        body = (*_diagonal(rest.diagonal(), width), *reversed(rotations))
        if abs(Simulator(width, body).outputs(range(len(matrix)))[0] - matrix).max() < NOISE:
            return body
    return (Opaque(f"'{name}', whose matrix is not unitary"),)


def from_matrix(matrix: Any, name: str) -> Unitary | Opaque:
    """A gate on one qubit."""
    (a, b), (c, d) = matrix.tolist()
    gamma = cmath.phase(a)
    phi = cmath.phase(c) - gamma if c else 0.0
    lam = cmath.phase(d) - gamma - phi if abs(d) > abs(b) else cmath.phase(-b) - gamma
    theta = 2 * math.atan2(abs(c), abs(a))
    gate = Unitary(0, (), tidy(theta), tidy(phi), tidy(lam), tidy(gamma), name)
    if abs(matrix - gates.matrix(gate)).max() < NOISE:
        return gate
    return Opaque(f"'{name}', whose matrix is not unitary")


def tidy(angle: float) -> Angle:
    """An angle that comes out of a matrix, less the noise around 0."""
    return ZERO if abs(angle) < 1e-15 else from_radians(angle)


def _equal_to(row: int, width: int, but: int = -1) -> Wires:
    return tuple(wire if row >> wire & 1 else ~wire for wire in range(width) if wire != but)


def _diagonal(entries: Any, width: int) -> Iterator[Unitary]:
    for row, entry in enumerate(entries):
        if angle := tidy(cmath.phase(entry)):
            yield phase(angle, _equal_to(row, width))


def _sorting(table: Any, width: int) -> Iterator[Gate]:
    """Gates that undo a permutation: each puts a bit of one row right, and spares those before."""
    for row in range(len(table)):
        for adding in (1, 0):
            for wire in range(width):
                if (table[row] ^ row) >> wire & 1 and row >> wire & 1 == adding:
                    on = int(table[row]) if adding else row
                    table = np.where(table & on == on, table ^ 1 << wire, table)
                    yield Gate(wire, tuple(w for w in range(width) if on >> w & 1))


def _eliminating(matrix: Any, width: int, name: str) -> Iterator[Unitary]:
    """Make the matrix diagonal, in place, and yield the inverse of each step.

    Rows that are neighbours in Gray's code differ in one wire, so one controlled gate mixes them.
    """
    order = [index ^ index >> 1 for index in range(len(matrix))]
    for done, column in enumerate(order):
        for at in range(len(order) - 1, done, -1):
            rows = [order[at - 1], order[at]]
            a, b = matrix[rows, column]
            if abs(b) > 1e-15:
                mixing = np.array([[a, -b.conj()], [b, a.conj()]]) / math.hypot(abs(a), abs(b))
                matrix[rows] = mixing.conj().T @ matrix[rows]
                gate = from_matrix(mixing if rows[0] < rows[1] else mixing[::-1, ::-1], name)
                assert isinstance(gate, Unitary)
                wire = (rows[0] ^ rows[1]).bit_length() - 1
                yield evolve(gate, target=wire, controls=_equal_to(rows[0], width, wire))
