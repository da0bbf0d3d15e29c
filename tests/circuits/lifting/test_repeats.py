"""Cancelling X gates across those that commute with them."""

import random

import numpy as np

from circuits.lifting.peephole import without_repeats
from circuits.model import Gate
from tests.circuits.lifting.unitaries import unitary


def test_the_permutation_stays():
    rng, dropped = random.Random(0), 0
    for _ in range(300):
        pool = []
        for _ in range(4):
            target, *wires = rng.sample(range(4), rng.randint(1, 3))
            pool.append(Gate(target, tuple(rng.choice((w, ~w)) for w in wires)))
        gates = rng.choices(pool, k=10)
        kept = without_repeats(gates)
        assert np.array_equal(unitary(4, kept), unitary(4, gates))
        dropped += len(gates) - len(kept)
    assert dropped > 300


def test_only_gates_that_commute_are_passed():
    twice = Gate(0, (1, 2))
    assert without_repeats([twice, Gate(0, (3,)), Gate(0, (2, 1))]) == [Gate(0, (3,))]
    for gates in (
        [twice, Gate(3, (~0,)), twice],
        [twice, Gate(1), twice],
        [twice, Gate(0, (1, ~2))],
    ):
        assert without_repeats(gates) == gates
