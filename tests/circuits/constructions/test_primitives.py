"""Lemmas 1 to 5, against plain Python."""

import random

import pytest

import verify
from circuits.constructions.builder import Builder
from circuits.constructions.controls import controlled_layer
from circuits.constructions.ladder import exact_ladder
from circuits.model import Gate
from tests.circuits.constructions.common import assert_proved, assert_toffoli_gates, table


@pytest.mark.parametrize("k", [*range(1, 12), 17, 40])
def test_mcx(k):
    block = verify.build("mcx", k)
    assert block.width == k + 1 + (k > 2)
    for before, after in table(block):
        assert after == before | {"t": before["t"] ^ (before["c"] == 2**k - 1)}
    assert_toffoli_gates(block)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("k", [0, 1, 3])
@pytest.mark.parametrize("n", [1, 2, 3, 7])
def test_fanout(n, order, k):
    block = verify.build("fanout", n, order=order, controls=k)
    assert block.width == k + n * order + (n == 1 and k + order > 3)
    for before, after in table(block, 100):
        mask = 2**n - 1 if before["c"] == 2**k - 1 else 0
        for i in range(order - 1):
            mask &= before["x"] >> i * n
        assert after == before | {"t": before["t"] ^ mask}
    assert_toffoli_gates(block)


@pytest.mark.parametrize("name", ["ladder", "promise-ladder"])
@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 6, 11, 22])
def test_ladder(name, n, order):
    block = verify.build(name, n, order=order)
    assert len(block.views["p"]) <= n
    for before, after in table(block, 100):
        x, full = before["x"], 2**order - 1
        flips = sum(
            (x >> i - order & full == full) << i for i in range(order, order * n + 1, order)
        )
        assert after["p"] == before["p"]
        assert before["p"] or after["x"] == x ^ flips
    assert_toffoli_gates(block)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_exact_contract_of_a_ladder_holds_for_every_ancilla(order):
    assert_proved(exact_ladder(23, order))


def test_ladders_are_within_the_bounds_of_the_appendix():
    """For n - 1 rungs, with its Toffoli count corrected."""
    for n in [*range(2, 70), 128, 1000]:
        depth = n.bit_length() - 1 + (2 * n // 3).bit_length() - 1
        gates = 2 * n - 2 - depth
        first, second = (verify.cost(verify.build("ladder", n - 1, order=k)) for k in (1, 2))
        assert (first.qubits, first.toffoli) == (n, 0)
        assert first.gates <= gates and first.depth <= depth
        assert second.toffoli == second.gates <= 3 * gates - 2 * (n - 1)
        assert second.depth <= 2 * depth
        assert second.qubits - (2 * n - 1) <= gates - n + 1


@pytest.mark.parametrize("seed", range(20))
def test_controls_on_a_mixed_layer_need_no_ancilla(seed):
    rng = random.Random(seed)
    b = Builder("layer")
    c, x = b.register("c", rng.randint(1, 3)), b.register("x", 8)
    gates, rest = [], rng.sample(x, 8)
    while rest:
        size = rng.randint(1, 3)
        (target, *controls), rest = rest[:size], rest[size:]
        gates.append(Gate(target, tuple(rng.choice([wire, ~wire]) for wire in controls)))
    controlled_layer(b, c, gates)
    block = b.build()
    for before, after in table(block):
        bits = before["x"] << len(c)
        for gate in gates if before["c"] == 2 ** len(c) - 1 else ():
            fires = all(bits >> max(w, ~w) & 1 == (w >= 0) for w in gate.controls)
            bits ^= fires << gate.target
        assert after == before | {"x": bits >> len(c)}
    assert_toffoli_gates(block)


def test_a_lone_wide_gate_is_refused_without_a_spare_wire():
    b = Builder("lone")
    with pytest.raises(verify.InputError, match="odd permutation"):
        controlled_layer(b, b.register("c", 3), [Gate(*b.register("t"))])
