"""Qubit counts, and growth in gates and depth, against the paper's."""

from math import isqrt, log2

import pytest

from circuits import formats
from circuits.cost.tree import cost
from verify import build, export
from verify.api.costing import sample_constants


@pytest.mark.parametrize("n", [2, 5, 12])
def test_exported_qubit_counts(n, tmp_path):
    c, modulus = sample_constants(n)
    for qubits, block in [
        (2 * n + 1, build("cmp", n)),
        (2 * n + 1, build("add", n)),
        (n + 2, build("cmp-const", n, const=c)),
        (n + 1, build("add-const", n, const=c)),
        (n + 2, build("mod-add", n, const=c, modulus=modulus)),
        (2 * n + 2, build("mod-mul", n, controls=1, const=c, modulus=modulus)),
    ]:
        export(block, tmp_path / "circuit.qasm")
        assert len(formats.read(tmp_path / "circuit.qasm").wires) == qubits


@pytest.mark.parametrize("k", [1, 3, 9, 20])
@pytest.mark.parametrize("n", [2, 9, 10])
def test_controls_cost_no_ancilla(n, k):
    for name in ("cmp", "cmp-const", "add-const", "mod-add"):
        assert build(name, n, controls=k).width == build(name, n).width + k
    assert len(build("add", n, controls=k).views["w"]) == max(1, n - k + 1)
    assert len(build("promise-v", n, controls=k).views["w"]) == 2 * (isqrt(n - 1) + 1)


def test_register_order():
    for name, registers in {"cmp": "c a b z", "cmp-const": "ctrl a z g c"}.items():
        assert " ".join(build(name, 4, controls=1).views) == registers


def growth(small, large):
    before, after = cost(small), cost(large)
    return after.gates / before.gates, after.depth / before.depth


@pytest.mark.parametrize(
    ("name", "controls"),
    [("promise-v", 1), ("cmp", 0), ("cmp", 2), ("cmp-const", 0), ("cmp-const", 2), ("add", 1)],
)
def test_linear_gates_and_logarithmic_depth(name, controls):
    """Four times the width. n log n gates would be 4.8 times as many, and log² n depth 1.44."""
    gates, depth = growth(*(build(name, n, controls=controls) for n in (1024, 4096)))
    assert gates < 4.5 and depth < 1.4


@pytest.mark.parametrize("name", ["add-const", pytest.param("mod-add", marks=pytest.mark.slow)])
def test_constant_addition_adds_a_level_when_the_width_doubles(name):
    """A level has linear gates and logarithmic depth, so n log n and log² n in all."""
    widths = (512, 1024, 2048, 4096)
    costs = [cost(build(name, n)) for n in widths]
    levels = [
        ((wide.gates - 2 * half.gates) / n, (wide.depth - half.depth) / log2(n))
        for n, half, wide in zip(widths[1:], costs, costs[1:], strict=False)
    ]
    (gates, depth), _, (later_gates, later_depth) = levels
    assert later_gates < 1.25 * gates and later_depth < 1.4 * depth


@pytest.mark.parametrize("name", ["cmp", "cmp-const", "add", "add-const"])
def test_controls_add_linear_gates_and_logarithmic_depth(name):
    gates, depth = growth(*(build(name, 8, controls=k) for k in (1024, 4096)))
    assert gates < 4.6 and depth < 1.5


def test_a_multiplier_is_2n_additions_and_an_exponentiation_2n_multipliers():
    n = 48
    c, modulus = sample_constants(n)
    addition = cost(build("mod-add", n, controls=2))
    product = cost(build("mod-mul", n, controls=1, const=c, modulus=modulus))
    power = cost(build("mod-exp", n, const=c, modulus=modulus))
    assert power.gates > 10**8 and "depth" in power.upper_bounds
    for figure in ("gates", "depth"):
        assert getattr(product, figure) <= (2 * n + 1) * getattr(addition, figure)
        assert getattr(power, figure) <= 2 * n * (2 * n + 1) * getattr(addition, figure)
