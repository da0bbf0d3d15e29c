"""The frame against matrices: what it holds is within its error of what it was given."""

import math
import random
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest

from circuits.lifting.fourier import Addition, hadamard
from circuits.lifting.frame import MAX_SLACK, TURN, Frame
from circuits.model import Gate, Phase
from tests.circuits.lifting.unitaries import distance, unitary

X, Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])
WIDTH = 3
TURNS = [Fraction(1, 2**bits) for bits in (1, 2, 3, 3, 4, 8, 9, 22, 26)]


def pauli(x, z):
    """XˣZᶻ."""
    power = np.linalg.matrix_power
    wires = reversed(range(WIDTH))
    return reduce(np.kron, [power(X, x >> w & 1) @ power(Z, z >> w & 1) for w in wires])


def rotations(frame):
    total = np.eye(1 << WIDTH)
    for (x, z), angle in zip(frame.axes, frame.angles, strict=True):
        axis, half = 1j ** ((x & z).bit_count() % 2) * pauli(x, z), math.pi * (angle / TURN)
        total = (math.cos(half) * np.eye(1 << WIDTH) - 1j * math.sin(half) * axis) @ total
    return total


def random_step(rng, turns):
    first, *others = rng.sample(range(WIDTH), rng.choice((1, 1, 1, 2, 2, 3)))
    controls = tuple(rng.choice((wire, wire, ~wire)) for wire in others)
    phase = Phase(rng.choice((1, -1)) * rng.choice(turns), (first, *controls))
    return rng.choice((hadamard(first), Gate(first, controls), phase, phase))


def undone(steps):
    return [Phase(-s.turns, s.controls) if isinstance(s, Phase) else s for s in reversed(steps)]


@pytest.mark.parametrize("seed", range(40))
def test_a_frame_holds_its_gates_exactly_without_slack(seed):
    rng, frame = random.Random(seed), Frame(WIDTH)
    frame.run(steps := [random_step(rng, TURNS) for _ in range(25)])
    clifford = unitary(WIDTH, steps) @ rotations(frame).conj().T
    for index, (x, z, k, _) in enumerate(frame.paulis):
        given = pauli(0, 1 << index // 2) if index % 2 else pauli(1 << index // 2, 0)
        assert np.allclose(clifford.conj().T @ given @ clifford, 1j**k * pauli(x, z), atol=1e-12)
    frame.run(undone(steps))
    assert frame.is_identity() and frame.error() == 0


def test_the_error_bounds_what_faint_rotations_do():
    rounded = 0
    for seed in range(300):
        rng, frame = random.Random(seed), Frame(WIDTH, MAX_SLACK)
        steps = [random_step(rng, TURNS[seed % 8 :]) for _ in range(8)]
        steps += undone(steps)
        for _ in range(2):
            turns = rng.choice(TURNS[max(5, seed % 8) :])
            steps.insert(rng.randrange(len(steps)), Phase(turns, (rng.randrange(WIDTH),)))
        frame.run(steps)
        if frame.is_identity():
            rounded += 1
            bound = frame.error() * (1 + 1e-6) + 1e-14  # the distance is only searched for
            assert distance(unitary(WIDTH, steps), np.eye(1 << WIDTH)) <= bound
    assert rounded > 250


def test_faint_rotations_pass_each_other_at_the_cost_of_their_product():
    turn, tilt = Phase(Fraction(1, 2**26), (0,)), Phase(Fraction(1, 2**24), (0,))
    there = [turn, hadamard(0), tilt, hadamard(0)]
    frame = Frame(1, MAX_SLACK)
    frame.run([*there, *undone(there[:1]), *undone(there[1:])])
    commutator = math.tau**2 / 2**50 / 2
    assert frame.is_identity() and commutator <= frame.error() < 2 * commutator


@pytest.mark.parametrize("negated", [False, True])
@pytest.mark.parametrize("number", [1, 2, 5, 8, 11, -1, -3, -6, 0])
def test_an_addition_is_the_same_in_both_bases(number, negated):
    addition = Addition((2, 0, 4), ((number, (1,)), (3, (~1, 3)), (-1, ())), negated)
    assert distance(unitary(5, [*addition.gates(), *addition.undoing()]), np.eye(32)) < 1e-12
