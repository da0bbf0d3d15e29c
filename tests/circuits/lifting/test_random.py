"""Random circuits against their whole matrices."""

import random
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from circuits.errors import UnsupportedError
from circuits.lifting.budget import Budget
from circuits.lifting.hadamards import remove_hadamards
from circuits.lifting.lift import lift
from circuits.lifting.peephole import fold, simplify
from circuits.lifting.steps import GRAIN, Hadamard, count, lower, norm
from circuits.lifting.tidy import gather_phases, summarise
from circuits.model import Gate, Phase
from circuits.programs.program import Unitary
from circuits.programs.replay import replay, sample
from tests.circuits.lifting.disguises import near_miss, permutation, with_floats
from tests.circuits.lifting.unitaries import columns, distance, program, stray, unitary

NOISE = 1e-11
SEEDS = [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 100))]


def random_fixed(rng, width):
    return {w: rng.randrange(2) for w in rng.sample(range(width), rng.choice((0, 0, 1, 2)))}


def random_steps(rng, width, length, hadamards):
    steps = []
    for _ in range(length):
        target, *others = rng.sample(range(width), width)
        controls = tuple(rng.choice((w, w, ~w)) for w in others[: rng.choice((0, 1, 1, 2))])
        if rng.random() < hadamards:
            steps.append(Hadamard(target, Unitary(target, (), 0.0, 0.0, 0.0, 0.0)))
        elif steps and rng.random() < 0.3:
            steps.append(rng.choice(steps[-4:]))
        elif rng.random() < 0.5:
            steps.append(Gate(target, controls))
        else:
            turns = Fraction(rng.choice((4, 4, 4, 2, 6, 1, 7)), 8)
            turns += rng.choice((0, 0, 0, Fraction(rng.randint(-99, 99), 10**7)))
            steps.append(Phase(turns % 1, (rng.choice((target, ~target)), *controls)))
    return steps


@pytest.mark.parametrize("seed", SEEDS)
def test_lifts_exactly_the_permutations(seed):
    rng = random.Random(seed)
    seen = Counter()
    for _ in range(120):
        width = rng.randint(3, 5)
        body = permutation(rng, width, rng.randint(1, 6))
        if rng.random() < 0.4:
            body = with_floats(body, rng.choice((17, 17, 10)))
        if rng.random() < 0.5:
            body = near_miss(rng, width, body)
        fixed = random_fixed(rng, width)
        truth = columns(unitary(width, body), fixed)
        found = any(output.superposed(1e-6) for _, output in sample(program(width, body), fixed))
        assert found == (stray(truth) > 1e-6)
        try:
            lifted = lift(program(width, body), fixed)
        except UnsupportedError:
            assert stray(truth) > 1e-8
            seen["refused"] += 1
            continue
        assert distance(truth, columns(unitary(width, lifted.body), fixed)) <= lifted.error + NOISE
        assert lifted.error <= 1e-6
        seen["approximate" if lifted.error else "exact"] += 1
    assert len(seen) == 3


@pytest.mark.parametrize("seed", SEEDS)
def test_rewriting_keeps_the_matrix_and_its_global_phase(seed):
    rng = random.Random(seed)
    removed = 0
    for _ in range(400):
        width = rng.randint(2, 5)
        steps = random_steps(rng, width, rng.randint(2, 30), rng.choice((0.1, 0.3)))
        reach = rng.choice((0, GRAIN // 100))
        after, error = remove_hadamards(steps, not reach, reach, Budget(10**6))
        gap = np.linalg.norm(unitary(width, steps) - unitary(width, after), 2)
        assert gap <= norm(error) + NOISE
        removed += count(steps) - count(after)
    assert removed > 400


@pytest.mark.parametrize("seed", SEEDS)
def test_tidying_keeps_the_matrix_and_its_global_phase(seed):
    rng = random.Random(seed)
    for _ in range(200):
        width = rng.randint(2, 5)
        steps = random_steps(rng, width, rng.randint(1, 25), 0)
        if rng.random() < 0.5:
            steps += [step for step in steps[-2::-1] if isinstance(step, Gate)]
        fixed, reach = random_fixed(rng, width), rng.choice((0, GRAIN // 1000))
        truth = unitary(width, steps)
        for (after, error), known in [
            ((simplify(steps), 0), {}),
            ((fold(steps, fixed), 0), fixed),
            (gather_phases(steps, fixed, reach, Budget(10**6)), fixed),
            (summarise(steps, reach, Budget(10**6)), {}),
        ]:
            gap = np.linalg.norm(columns(truth - unitary(width, after), known), 2)
            assert gap <= norm(error) + NOISE


def test_lowering_keeps_the_matrix_and_its_global_phase():
    rng = random.Random(0)
    for _ in range(1500):
        angles = [
            rng.choice((Fraction(rng.randint(-10, 10), 2), rng.uniform(-20, 20), 1.0, Fraction(1)))
            for _ in range(4)
        ]
        gate = Unitary(0, rng.choice(((), (1,), (~1,))), *angles)
        steps, error = lower(gate)
        assert np.linalg.norm(unitary(2, [gate]) - unitary(2, steps), 2) <= norm(error) + 1e-13
        assert norm(error) < 1e-9


@pytest.mark.parametrize("seed", SEEDS)
def test_replay_gives_the_column(seed):
    rng = random.Random(seed)
    for _ in range(100):
        width = rng.randint(3, 5)
        body = permutation(rng, width, rng.randint(1, 5))
        for _ in range(rng.randrange(3)):
            body = near_miss(rng, width, body) or body
        number = rng.randrange(1 << width)
        column = unitary(width, body)[:, number]
        output = replay(program(width, body), [number >> w & 1 for w in range(width)])
        best = column[sum(bit << w for w, bit in enumerate(output.bits))]
        slack = output.noise + 1e-13
        assert abs(best) >= abs(column).max() - slack
        assert abs(best - abs(best) * np.exp(2j * np.pi * output.turns)) <= slack
        assert abs(output.stray - stray(column[:, None])) <= slack
