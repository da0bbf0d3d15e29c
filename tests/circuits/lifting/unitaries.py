"""Whole matrices by numpy, straight from the meaning of each instruction. Bit i is wire i."""

from fractions import Fraction

import numpy as np

from circuits.lifting.steps import Hadamard
from circuits.model import Gate, Phase
from circuits.programs.program import Apply, Program, Unitary


def program(width, body):
    return Program("test", tuple(f"q{w}" for w in range(width)), {}, tuple(body))


def unitary(width, body, wires=None):
    wires = range(width) if wires is None else wires
    rows = np.arange(1 << width)
    total = np.eye(1 << width, dtype=complex)
    for op in body:
        on = np.ones(len(rows), bool)
        for c in getattr(op, "controls", ()):
            on &= (rows >> wires[max(c, ~c)] & 1) == (c >= 0)
        if isinstance(op, Phase):
            after = total * np.exp(2j * np.pi * float(op.turns))
        elif isinstance(op, Apply):
            inner = unitary(width, op.definition.body, [wires[w] for w in op.wires])
            after = (inner.conj().T if op.inverse else inner) @ total
        else:
            m, bit = _matrix(op), rows >> wires[op.target] & 1
            flipped = total[rows ^ 1 << wires[op.target]]
            after = m[bit, bit][:, None] * total + m[bit, 1 - bit][:, None] * flipped
        total = np.where(on[:, None], after, total)
    return total


def _matrix(op):
    if isinstance(op, Gate):
        return np.array([[0, 1], [1, 0]])
    if isinstance(op, Hadamard):
        return np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    assert isinstance(op, Unitary)
    theta, phi, lam, gamma = (
        float(a) * np.pi if isinstance(a, Fraction) else a
        for a in (op.theta, op.phi, op.lam, op.gamma)
    )
    cos, sin = np.cos(theta / 2), np.sin(theta / 2)
    return np.exp(1j * (gamma + np.array([[0, lam], [phi, phi + lam]]))) * [[cos, -sin], [sin, cos]]


def columns(matrix, fixed):
    """The columns of the inputs that have the fixed values."""
    keep = [x for x in range(len(matrix)) if all(x >> w & 1 == v for w, v in fixed.items())]
    return matrix[:, keep]


def stray(matrix):
    """How far the worst column is from a basis state."""
    return np.sqrt((np.sort(abs(matrix), axis=0)[:-1] ** 2).sum(axis=0)).max()


def distance(first, second):
    """In operator norm, at the best global phase, for matrices that are close."""
    overlap = np.vdot(second, first)
    if abs(overlap) < 1e-3:
        return 2.0
    aligned = second * overlap / abs(overlap)

    def at(angle):
        return np.linalg.norm(first - aligned * np.exp(1j * angle), 2)

    if (high := 2 * at(0)) < 1e-11:
        return high / 2
    low = -high
    for _ in range(40):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, right) if at(left) < at(right) else (left, high)
    return at(low)
