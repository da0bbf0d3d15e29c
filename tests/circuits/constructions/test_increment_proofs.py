"""Each construction is proved, at every small width, and a wrong gate in it is refuted."""

import random

import pytest

import verify
from circuits.constructions import registry
from tests.circuits.constructions.common import assert_proved
from tests.verify.search.mutants import GATE_CHANGES, assert_verdict, mutate

VARIANTS = {
    "mcx": ["paper"],
    "fanout": ["paper"],
    "ladder": ["paper"],
    "promise-ladder": ["paper"],
    "promise-inc": ["linear", "sqrt"],
    "inc": ["paper", "lean", "linear", "clean"],
    "dec": ["paper", "lean", "linear"],
    "cmp": ["lean", "ripple", "cuccaro"],
    "add": ["cuccaro"],
    "cmp-const": ["lean", "linear"],
    "add-const": ["lean", "linear"],
}
every_variant = pytest.mark.parametrize(
    ("name", "variant"), [(name, v) for name, variants in VARIANTS.items() for v in variants]
)


def shapes(name, variant, n):
    """The block at this width, with 0 to 3 controls and at orders 1 to 3 where it takes them."""
    options = registry.find(name, variant).options
    controls = range(4) if "controls" in options else [None]
    orders = (1, 2, 3) if "order" in options else [None]
    return [
        verify.build(name, n, variant=variant, controls=k, order=order)
        for k in controls
        for order in orders
        if not (name == "cmp" and n == 1 and k)
    ]


@every_variant
def test_a_sample_of_widths(name, variant):
    rng = random.Random(name + variant)
    for n in (1, 2, 3, 6, 11, 19, 40):
        assert_proved(rng.choice(shapes(name, variant, n)))


def test_the_incrementer_at_128():
    for variant in VARIANTS["inc"]:
        assert_proved(verify.build("inc", 128, variant=variant))


@pytest.mark.slow
@every_variant
def test_every_width(name, variant):
    for n in range(1, 41):
        for block in shapes(name, variant, n):
            assert_proved(block)
    for n in (*range(41, 131 if name == "inc" else 0), 128, 1024):
        assert_proved(verify.build(name, n, variant=variant))


@every_variant
def test_verdicts_on_mutants_are_those_of_exhaustive_simulation(name, variant):
    rng = random.Random(name + variant)
    blocks = (verify.build(name, n, variant=variant) for n in range(8, 0, -1))
    block = next(block for block in blocks if block.size <= 10)
    verdicts = set()
    for _ in range(4):
        mutant = mutate(block, rng, GATE_CHANGES)
        result = verify.prove(mutant, jobs=1)
        assert_verdict(result, mutant)
        verdicts.add(result.verdict)
    assert "refuted" in verdicts


@every_variant
def test_a_wide_mutant_is_refuted(name, variant):
    """Some changes do no harm, so a few are tried."""
    rng = random.Random(name + variant)
    block = verify.build(name, 36, variant=variant)
    results = (verify.prove(mutate(block, rng, GATE_CHANGES), jobs=1) for _ in range(6))
    assert next(result for result in results if not result).verdict == "refuted"
