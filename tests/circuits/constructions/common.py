"""Simulation by register, and what is asked of every construction."""

import random
from itertools import product

import verify
from circuits.contract import Role
from circuits.expand import expand
from circuits.simulate import run
from circuits.spec.concrete import to_number

EXHAUSTIVE = 12


def table(block, samples=300):
    """Registers before and after, with clean wires at 0: all such inputs, or a seeded sample."""
    free = [wire for wire in range(block.size) if wire not in block.terms.fixed]
    if len(free) <= EXHAUSTIVE:
        rows = [dict(zip(free, bits, strict=True)) for bits in product((0, 1), repeat=len(free))]
    else:
        rows = list(_sample(block, free, samples))
    for result in run(block, [[row.get(w, 0) for w in range(block.size)] for row in rows]):
        after = result.after + result.before[len(result.after) :]
        yield tuple(
            {name: to_number(bits[w] for w in wires) for name, wires in block.views.items()}
            for bits in (result.before, after)
        )


def _sample(block, free, count):
    """Uniform inputs never reach the end of a carry chain, so most have a long run of ones."""
    rng, roles = random.Random(block.size), block.terms.roles
    constants = [{w: rng.getrandbits(1) for w in range(block.width, block.size)} for _ in range(4)]
    for _ in range(count):
        ones = rng.choice([0.5, 0.5, 0.95])
        row = {wire: int(rng.random() < ones) for wire in free} | rng.choice(constants)
        row |= dict.fromkeys(roles[Role.DATA][: rng.randrange(block.width)], 1)
        if rng.random() < 0.7:
            row |= dict.fromkeys(roles[Role.CONTROL], 1)
        if rng.random() < 0.7:
            row |= dict.fromkeys(block.terms.promise, 0)
        yield row


def assert_toffoli_gates(block):
    for gate in expand(block, [1] * (block.size - block.width)):
        assert len(gate.controls) <= 2 and min(gate.controls, default=0) >= 0


def assert_proved(block):
    """Proved, and with no inner contract that was false or too weak."""
    result = verify.prove(block, jobs=1)
    assert result and not result.notes, (block, result)
