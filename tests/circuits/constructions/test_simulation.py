"""The real gates against plain Python arithmetic: every input at small n, samples beyond."""

import operator
from math import gcd

import pytest

from circuits.constructions.v_gate import controlled_v, v_gate
from tests.circuits.constructions.plain import (
    assert_computes,
    assert_elementary,
    every_input,
    some_inputs,
)
from verify import build

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
CONTROLS = range(4)


def end_of_chain(n):
    def changes(g, p, z, **_):
        passes = [p >> i == (1 << n - i) - 1 for i in range(n)]
        return {"z": z ^ sum(g >> i & passes[i] for i in range(n)) & 1}

    return changes


def inputs_for(block, **fixed):
    small = block.size <= 11
    return every_input(block) if small else some_inputs(block, 150, **fixed)


@pytest.mark.parametrize("controls", CONTROLS)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 10, 17, 40])
def test_promise_v(n, controls):
    block = build("promise-v", n, controls=controls)
    assert_computes(block, every_input(block) if n < 5 else inputs_for(block), end_of_chain(n))
    assert_elementary(block)


@pytest.mark.parametrize("n", [5, 6, 9, 33, 100])
def test_v_recursion_without_its_base_case(n):
    block = v_gate(n, 4)
    assert_computes(block, inputs_for(block), end_of_chain(n))


@pytest.mark.parametrize("n", [2, 3, 4, 12])
def test_controlled_v(n):
    block = controlled_v(n, 2)
    assert_computes(block, inputs_for(block), end_of_chain(n))


@pytest.mark.parametrize("op", RELATIONS)
@pytest.mark.parametrize("controls", CONTROLS)
def test_cmp(controls, op):
    for n in (1, 2, 3, 4, 11, 40)[bool(controls) :]:
        block = build("cmp", n, controls=controls, op=op)
        assert_computes(
            block, inputs_for(block), lambda a, b, z, **_: {"z": z ^ RELATIONS[op](a, b)}
        )
        assert_elementary(block)


@pytest.mark.parametrize("op", RELATIONS)
@pytest.mark.parametrize("controls", CONTROLS)
def test_cmp_const(controls, op):
    def changes(c, a, z, **_):
        return {"z": z ^ RELATIONS[op](c, a)}

    for n in range(1, 6 - controls // 2):
        block = build("cmp-const", n, controls=controls, op=op)
        assert_computes(block, every_input(block), changes)
        assert_elementary(block)
    block = build("cmp-const", 37, controls=controls, op=op)
    for c in (0, 1, 2**37 - 1, 2**37 - 700):
        assert_computes(block, some_inputs(block, 60, c=c), changes)


@pytest.mark.parametrize("controls", [*CONTROLS, 7])
def test_add(controls):
    for n in (1, 2, 3, 4, 7, 40):
        block = build("add", n, controls=controls)
        assert_computes(
            block,
            every_input(block) if 2 * n + controls < 11 else some_inputs(block, 150),
            lambda a, b, z, n=n, **_: {"b": (a + b) % 2**n, "z": z ^ (a + b) >> n},
        )
        assert_elementary(block)


@pytest.mark.parametrize("controls", CONTROLS)
def test_add_const(controls):
    for n in (1, 2, 3, 4, 5, 21):
        block = build("add-const", n, controls=controls)
        edges = (0, 1, 2**n - 1, 0x15A7F3 % 2**n)
        assert_computes(
            block,
            every_input(block)
            if n + controls < 7
            else [row for c in edges for row in some_inputs(block, 40, c=c)],
            lambda x, c, n=n, **_: {"x": (x + c) % 2**n},
        )
        assert_elementary(block)


@pytest.mark.parametrize("controls", CONTROLS)
def test_mod_add(controls):
    for n in (2, 3) if controls else (2, 3, 4):
        block = build("mod-add", n, controls=controls)
        valid = [row for row in every_input(block) if max(row["c"], row["x"]) < row["N"]]
        assert_computes(block, valid, lambda x, c, N, **_: {"x": (x + c) % N})
        assert_elementary(block)


def units(n):
    return [(c, N) for N in range(1, 2**n) for c in range(N) if gcd(c, N) == 1]


@pytest.mark.parametrize("controls", CONTROLS)
def test_mod_mul(controls):
    for n, c, N in [(2, *pair) for pair in units(2)] + [(3, 5, 6), (3, 6, 7), (5, 12, 29)]:
        block = build("mod-mul", n, controls=controls, const=c, modulus=N)
        valid = [row for row in every_input(block) if row["x"] < N]
        assert_computes(block, valid, lambda x, c=c, N=N, **_: {"x": c * x % N})
    assert_elementary(block)


@pytest.mark.parametrize(
    ("n", "c", "N", "controls"), [(2, 2, 3, 0), (2, 2, 3, 3), (3, 3, 7, 1), (4, 7, 15, 0)]
)
def test_mod_exp(n, c, N, controls):
    block = build("mod-exp", n, controls=controls, const=c, modulus=N)
    valid = [row for row in every_input(block) if row["x"] < N]
    assert_computes(block, valid, lambda x, e, **_: {"x": x * pow(c, e, N) % N})
