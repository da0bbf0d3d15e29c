"""Costs from the tree, held against the plain expansion."""

import itertools

import pytest

from circuits.constructions.builder import Builder
from circuits.cost.tree import FIGURES, Cost, cost
from circuits.errors import InputError
from tests.circuits.cost.plain import plain_cost, random_tree


def assert_bounds(bound: Cost, exact: Cost) -> None:
    for figure in FIGURES:
        if figure in bound.upper_bounds:
            assert getattr(bound, figure) >= getattr(exact, figure)
        else:
            assert getattr(bound, figure) == getattr(exact, figure)


def test_a_small_circuit_by_hand() -> None:
    b = Builder("small")
    q = b.register("q", 6)
    b.ccx(q[0], q[1], q[2])
    b.x(q[5])
    b.cx(q[2], q[3])
    b.ccx(~q[3], q[4], q[5])
    b.x(q[0])
    assert cost(b.build()) == Cost(qubits=6, gates=5, toffoli=2, depth=3, toffoli_depth=2)


def test_random_trees_cost_what_their_expansion_does() -> None:
    for seed in range(300):
        block = random_tree(seed, 0)
        assert cost(block) == plain_cost(block)


def test_given_constants_are_exact_and_symbolic_ones_bound_them_all() -> None:
    for seed in range(100):
        block = random_tree(seed, 2)
        for bits in itertools.product((0, 1), repeat=2):
            exact = plain_cost(block, bits)
            assert cost(block, bits) == exact
            assert_bounds(cost(block), exact)
            assert_bounds(cost(block, bits, budget=0), exact)


def test_a_spent_budget_gives_bounds_and_says_so() -> None:
    flagged = 0
    for seed, budget in itertools.product(range(200), (0, 20)):
        block = random_tree(seed, 0)
        bound = cost(block, budget=budget)
        assert_bounds(bound, plain_cost(block))
        assert not {"gates", "toffoli"} & set(bound.upper_bounds)
        flagged += bool(bound.upper_bounds)
    assert flagged > 20


def test_a_deep_tree_of_astronomically_many_gates() -> None:
    b = Builder("leaf")
    b.ccx(*b.register("q", 3))
    block = b.build()
    for _ in range(1500):
        b = Builder("twice")
        q = b.register("q", 3)
        b.call(block, q=q)
        b.uncall(block, q=q)
        block = b.build()
    assert cost(block, budget=1000) == Cost(3, *[2**1500] * 4, ("depth", "toffoli_depth"))


def test_the_wrong_number_of_constants_is_refused() -> None:
    with pytest.raises(InputError, match="needs 2 classical bits, but got 1"):
        cost(random_tree(0, 2), [1])
