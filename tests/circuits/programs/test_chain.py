"""The chain against matrices."""

import random

import numpy as np
import pytest

from circuits.errors import UnsupportedError
from circuits.model import Gate
from circuits.programs.chain import Chain
from circuits.programs.gates import swap
from circuits.programs.program import Unitary
from circuits.programs.schedule import schedule
from tests.circuits.lifting.unitaries import program, unitary


@pytest.mark.parametrize("seed", range(40))
def test_it_follows_the_true_amplitudes(seed):
    rng, width, body = random.Random(seed), 6, []
    for _ in range(rng.choice((6, 15, 50))):
        a, b = rng.sample(range(width), 2)
        angles = [rng.choice((0.0, 1e-8, rng.uniform(-3, 3))) for _ in range(4)]
        turn = Unitary(a, rng.choice(((), (b,), (~b,))), *angles)
        body += rng.choice(([turn], [turn], [Gate(a, (b,))], swap(a, b), [turn, *swap(a, b)]))
    start, plan = rng.getrandbits(width), schedule(program(width, body))
    chain = Chain([start >> wire & 1 for wire in range(width)], 10**6)
    chain.run(plan)
    state = unitary(width, body)[:, start]
    end = sum(bit << wire for wire, bit in enumerate(chain.bits))
    assert abs(state[end] - chain.amplitude) <= chain.noise < 1e-5
    stray = np.linalg.norm(np.delete(state, end))
    assert abs(stray - np.linalg.norm([*chain.doubts.values()])) <= 2 * chain.noise
    for wire, doubt in chain.doubts.items():
        other = (np.arange(len(state)) ^ end) >> wire & 1 == 1
        assert doubt <= np.linalg.norm(state[other]) + chain.noise


@pytest.mark.parametrize("gate", [Gate(0, (1, 2)), Unitary(0, (), float("nan"), 0.0, 0.0, 0.0)])
def test_it_refuses_what_it_cannot_follow(gate):
    with pytest.raises(UnsupportedError):
        schedule(program(3, [gate]))
