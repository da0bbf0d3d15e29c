"""Gates and depth grow as the paper says, and the lean variants are lean."""

from functools import cache

import pytest

import verify
from verify.api.costing import sample_constants


@cache
def cost(name, n, **options):
    constant = {"const": sample_constants(n)[0]} if name.endswith("const") else {}
    return verify.cost(verify.build(name, n, **constant, **options))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mcx", {}),
        *(("fanout", {"order": order}) for order in (1, 2, 3)),
        *(("ladder", {"order": order}) for order in (1, 2, 4)),
        *(("promise-inc", {"variant": variant}) for variant in ("linear", "sqrt")),
        ("inc", {"variant": "paper"}),
        *((name, {"variant": "lean"}) for name in ("inc", "cmp", "cmp-const")),
    ],
)
def test_linear_gates_and_logarithmic_depth(name, options):
    small, large = cost(name, 1024, **options), cost(name, 4096, **options)
    assert large.gates / 4096 < 1.3 * small.gates / 1024
    assert large.depth < 1.7 * small.depth


@pytest.mark.parametrize("variant", ["paper", "lean"])
def test_controls_cost_as_much_as_bits(variant):
    controlled, plain = (
        cost("inc", 512, variant=variant, controls=512),
        cost("inc", 1024, variant=variant),
    )
    assert controlled.gates < 1.5 * plain.gates
    assert controlled.depth < 2 * plain.depth


def test_the_lean_incrementer_beats_both_the_paper_and_the_linear_one():
    large = cost("inc", 1024, variant="lean")
    assert large.gates <= 30_000 and large.depth <= 1_200
    for n in (4, 8, 16, 32, 128, 1024):
        lean = cost("inc", n, variant="lean")
        for other in (cost("inc", n, variant="paper"), cost("inc", n, variant="linear")):
            assert lean.gates <= other.gates and lean.depth <= other.depth


@pytest.mark.parametrize("name", ["cmp", "cmp-const", "add-const"])
def test_lean_variants_have_under_a_sixth_of_the_toffolis_and_depth(name):
    lean, paper = cost(name, 1024, variant="lean"), cost(name, 1024, variant="paper")
    assert lean.qubits == paper.qubits and not paper.upper_bounds
    assert 6 * lean.toffoli < paper.toffoli
    assert 6 * lean.depth < paper.depth
