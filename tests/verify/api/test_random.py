"""Verdicts on random circuits with phases and roles, against a state-vector simulation."""

import random
from collections import Counter

import numpy as np
import pytest

import verify
from circuits.formats import parse
from tests.verify.api import vectors

QUICK = {"cache": False, "jobs": 1}
SEEDS = [range(150), pytest.param(range(150, 3000), marks=pytest.mark.slow)]


def pick_roles(draw, width, holds):
    """Most random roles are broken at once, so usually look for some that are met."""
    choices = [vectors.random_roles(draw, width) for _ in range(draw.choice([1, 12]))]
    return max(choices, key=lambda roles: (holds(roles), len(roles)))


def check_once(seed):
    draw = random.Random(seed)
    width = draw.choice([4, 5])
    lines = vectors.spell_out(draw, vectors.random_pieces(draw, width))
    unitary = vectors.matrix(width, lines)
    table = np.argmax(abs(unitary), axis=0).tolist()
    if draw.random() < 0.2:
        table[draw.randrange(len(table))] ^= 1 << draw.randrange(width)
    roles = pick_roles(draw, width, lambda roles: vectors.meets(unitary, roles, table))
    data = [wire for wire in range(width) if roles.get(wire, "zero") in ("zero", "one")]
    spec = [f"y = {table}[q]", *(f"q[{wire}] = y[{wire}]" for wire in data)]
    program = parse(vectors.qasm(width, lines))
    result = verify.check(program, spec, **vectors.keywords(roles), **QUICK)
    return result, vectors.meets(unitary, roles, table), vectors.is_permutation(unitary)


def equiv_once(seed):
    draw = random.Random(seed)
    width = draw.choice([4, 5])
    pieces = vectors.random_pieces(draw, width)
    first, second = (vectors.spell_out(draw, pieces) for _ in range(2))
    if draw.random() < 0.6:
        second += vectors.spell_out(draw, vectors.random_pieces(draw, width)[:1])
    a, b = (vectors.matrix(width, lines) for lines in (first, second))
    roles = pick_roles(draw, width, lambda roles: vectors.agree(a, b, roles))
    permutations = vectors.is_permutation(a) and vectors.is_permutation(b)
    if not permutations:
        roles = {wire: role for wire, role in roles.items() if role != "garbage"}
    order = draw.sample(range(width), width)
    second = [(name, tuple(order[wire] for wire in wires)) for name, wires in second]
    programs = (parse(vectors.qasm(width, lines)) for lines in (first, second))
    result = verify.equiv(*programs, map={"q": order}, **vectors.keywords(roles), **QUICK)
    return result, vectors.agree(a, b, roles), permutations


@pytest.mark.parametrize("seeds", SEEDS)
@pytest.mark.parametrize("once", [check_once, equiv_once])
def test_the_verdict_is_that_of_the_matrices(once, seeds):
    seen = Counter()
    for seed in seeds:
        result, holds, permutation = once(seed)
        allowed = {"proved" if holds else "refuted"}
        if holds and not permutation:  # a superposition on inputs that the claim does not cover
            allowed.add("unknown")
        assert result.verdict in allowed, f"seed {seed}\n{verify.as_text(result)}"
        seen[result.counterexample.obligation if result.counterexample else result.verdict] += 1
    assert seen["proved"] > len(seeds) / 4 and seen["unknown"] < len(seeds) / 10
    assert seen["function"] and seen["phase independent of the input"]
    assert seen["clean ancilla restored"] + seen["dirty ancilla restored"]
