"""The two variants that measure: their proofs, their published costs, and their corrections."""

import pytest
from attrs import evolve

import verify
from circuits.contract import Obligation
from circuits.model import Phase

BOTH = pytest.mark.parametrize(("name", "variant"), [("add", "measured"), ("add-const", "vented")])


@BOTH
@pytest.mark.parametrize("controls", [0, 1, 2])
def test_it_is_proved(name, variant, controls):
    for n in (1, 2, 3, 4, 7):
        assert verify.prove(verify.build(name, n, variant=variant, controls=controls), jobs=1)


@BOTH
def test_dropping_any_one_correction_is_refuted(name, variant):
    block = verify.build(name, 6, variant=variant)
    places = [k for k, op in enumerate(block.body) if isinstance(op, Phase)]
    assert len(places) >= 5
    for k in places:
        result = verify.prove(evolve(block, body=block.body[:k] + block.body[k + 1 :]), jobs=1)
        assert result.counterexample.obligation == Obligation.PHASE
        assert "1" in result.counterexample.results


@pytest.mark.parametrize("n", [8, 33])
def test_the_costs_are_the_published_ones(n):
    adder = verify.cost(verify.build("add", n, variant="measured"))
    assert (adder.qubits, adder.toffoli, adder.measurements) == (3 * n, n, n - 1)
    vented = verify.cost(verify.build("add-const", n, variant="vented", const=2**n // 3 | 1))
    assert (vented.qubits, vented.measurements) == (n + 3, n - 1)
    assert vented.toffoli < 4 * n
