"""Spelling a two-qubit unitary as few Pauli rotations, up to a last gate on each wire.

Such a unitary is a rotation M of six-dimensional space. Each Pauli rotation turns one of the 15
planes, and gates on single wires turn the first three axes and the last three among themselves. So
Mᵀ · diag(+, +, +, -, -, -) · M forgets the last gates and nothing else, and a word is a way to make
it diagonal. A beam search finds one, and prefers the angles that arithmetic is written in.
"""

import math
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from circuits.lifting.frame import RIGHT, TURN
from circuits.lifting.pairs import LETTERS, Word
from circuits.programs.runs import Matrix, kron

Real = NDArray[np.float64]

ZERO = 2e-11
"""An entry below this is rounding noise."""
_BEAM, _DEPTH, _PATIENCE = 10, 14, 4

_XYZ = (1, 3, 2)
_AXES = np.array(
    [kron(LETTERS[k] @ LETTERS[3], LETTERS[3]) for k in _XYZ]
    + [1j * kron(LETTERS[3], LETTERS[k] @ LETTERS[3]) for k in _XYZ]
)
_FLAT = _AXES.reshape(6, 16).conj() / 4
_SIDES = np.array([1, 1, 1, -1, -1, -1])
_OFF_DIAGONAL = 1 - np.eye(6)


def _rotation(unitary: Matrix) -> Matrix:
    """Times a phase, unless the determinant is 1."""
    return _FLAT @ (unitary @ _AXES @ unitary.T).reshape(6, 16).T


def _planes() -> dict[tuple[int, int], int]:
    """The letters of the Pauli that turns axis i towards axis j, negative if it is the reverse."""
    planes = {}
    for letters in range(1, 16):
        pauli = kron(LETTERS[letters & 3], LETTERS[letters >> 2])
        turned = _rotation((np.eye(4) - 1j * pauli) / math.sqrt(2)).real
        for i, j in combinations(range(6), 2):
            if sign := round(turned[j, i]):
                planes[i, j] = sign * letters
    return planes


_PLANES = _planes()


class Speller:
    """Offers a word for each matrix, and adds it to the list."""

    def __init__(self, words: list[Word]) -> None:
        self.words = words
        self._known: dict[bytes, Word] = {}

    def __call__(self, unitary: Matrix) -> Word:
        if alone := len(unitary) == 2:
            # No gate may follow, so the rotation itself is to be undone. It fills two corners.
            form = np.zeros((6, 6))
            scaled = unitary / np.sqrt(np.linalg.det(unitary))
            form[3:, :3] = _rotation(kron(scaled, LETTERS[0])).real[:3, :3]
            form += form.T
        else:
            turned = _rotation(unitary)
            form = ((turned.conj().T * _SIDES) @ turned).real
        key = np.rint(form * (1 / ZERO)).astype(np.int64).tobytes() + bytes(alone)
        if (word := self._known.get(key)) is None:
            word = self._known[key] = _spell(form, alone)
        self.words.append(word)
        return word


def _spell(form: Real, alone: bool) -> Word:
    planes = [plane for plane in _PLANES if not alone or plane[1] < 3]
    form, moves = _search(form, planes, alone)
    moves += _last_cliffords(np.rint(form), alone)
    return tuple(
        (abs(_PLANES[plane]), (-angle if _PLANES[plane] > 0 else angle) % TURN)
        for plane, angle in moves
    )


Move = tuple[tuple[int, int], int]


def _search(form: Real, planes: list[tuple[int, int]], alone: bool) -> tuple[Real, list[Move]]:
    """Turns after which every entry is 0 or ±1. The sum of sizes shows how far off that is."""
    beam: list[tuple[Real, list[Move], int]] = [(form, [], 0)]
    best, since = None, 0
    for _ in range(_DEPTH):
        for state in beam:
            if _is_done(state[0], alone) and (best is None or state[2] < best[2]):
                best = state
        beam = [state for state in beam if best is None or state[2] < best[2]]
        if not beam or (since := since + (best is not None)) > _PATIENCE:
            break
        beam = _deepen(beam, planes, alone)
    return (best or (beam or [(form, [], 0)])[0])[:2]


def _is_done(form: Real, alone: bool) -> bool:
    size = abs(form)
    return bool(((size > ZERO).sum() == 6) if alone else (size * _OFF_DIAGONAL).max() <= ZERO)


def _deepen(
    beam: list[tuple[Real, list[Move], int]], planes: list[tuple[int, int]], alone: bool
) -> list[tuple[Real, list[Move], int]]:
    """In each plane: an eighth of a turn, and each angle that would clear an entry."""
    forms, (i, j) = np.array([state[0] for state in beam]), np.array(planes).T
    jacobi = np.arctan2(2 * forms[:, i, j], forms[:, i, i] - forms[:, j, j])[..., None] / 2
    columns = np.arctan2(forms[:, j], forms[:, i])
    columns *= np.minimum(abs(forms[:, j]), abs(forms[:, i])) > ZERO
    angles = np.concatenate([np.full_like(jacobi, math.pi / 4), jacobi, columns], axis=2)
    angles = (angles + math.pi / 4) % (math.pi / 2) - math.pi / 4
    parent, plane, _ = chosen = np.nonzero(abs(angles) > ZERO / 2)
    angles = angles[chosen]
    turns = _givens(i[plane], j[plane], angles)
    after = turns @ forms[parent] @ turns.transpose(0, 2, 1)
    steps = angles * ((1 << 16) / math.pi)
    odd = (abs(steps - np.rint(steps)) > 1e-5) & (abs(angles) > 1e-4)
    odd = odd + np.array([state[2] for state in beam])[parent]
    size = abs(after)
    distance = size.sum(axis=(1, 2)) + 0.02 * (size > ZERO).sum(axis=(1, 2))
    if not alone:
        distance -= 1e-3 * np.einsum("kii->k", size)
    found: dict[bytes, tuple[Real, list[Move], int]] = {}
    for ranks, room in ((distance + 100 * odd, _BEAM), (distance, _BEAM + _BEAM // 2)):
        for k in np.argsort(ranks, kind="stable")[: 12 * _BEAM]:
            key = np.sort(np.rint(size[k] * 1e9), axis=None).tobytes() + bytes(size[k] > ZERO)
            if len(found) < room and key not in found:
                move = planes[plane[k]], _whole(float(angles[k]))
                found[key] = after[k], [*beam[parent[k]][1], move], int(odd[k])
    return list(found.values())


def _givens(i: NDArray[np.int64], j: NDArray[np.int64], angles: Real) -> Real:
    turns, each = np.tile(np.eye(6), (len(angles), 1, 1)), np.arange(len(angles))
    turns[each, i, i] = turns[each, j, j] = np.cos(angles)
    turns[each, j, i] = np.sin(angles)
    turns[each, i, j] = -turns[each, j, i]
    return turns.transpose(0, 2, 1)


def _whole(radians: float) -> int:
    """The shortest binary fraction of a turn that is about as good."""
    turns = radians / math.tau
    misses = ((b, abs(turns - round(turns * 2**b) / 2**b)) for b in range(3, 60))
    bits = next(b for b, miss in misses if miss < (ZERO if b < 16 else 2e-15))
    return round(turns * (1 << bits)) * (TURN >> bits)


def _last_cliffords(form: Real, alone: bool) -> list[Move]:
    """Quarter turns that put the axes in their places."""
    if not alone:
        strays = [axis for axis in range(6) if form[axis, axis] != _SIDES[axis]]
        sides = [a for a in strays if a < 3], [a for a in strays if a >= 3]
        return [(plane, RIGHT) for plane in zip(*sides, strict=False)]
    moves = []
    for i in range(2):
        j = max(i + 1, int(abs(form[3 + i, :3]).argmax()))
        angle = round(math.atan2(form[3 + i, j], form[3 + i, i]) / (math.pi / 2))
        turn = _givens(np.array([i]), np.array([j]), np.array([angle * math.pi / 2]))[0]
        form = np.rint(turn @ form @ turn.T)
        moves += [((i, j), angle * RIGHT)] if angle else []
    return moves
