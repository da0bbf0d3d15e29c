"""The normal form over GF(2)."""

import pytest
from attrs import evolve

import verify
from benchmarks.families.faults import with_rare_fault
from benchmarks.families.fields import gf_karatsuba, gf_schoolbook
from certificates.methods import gf2
from circuits.contract import Contract
from circuits.model import Gate
from tests.verify.engines.alone import assert_rejected, check_mutants, only, proved_by


@pytest.mark.parametrize("family", [gf_schoolbook, gf_karatsuba])
def test_a_field_product(family):
    right = family(16).block()
    certificate = proved_by("gf2", right)
    wrong = evolve(right, body=(*right.body, Gate(40, (0, 1, 17, 18, 19))))
    assert_rejected(certificate, "remainder", wrong)
    example = verify.prove(wrong).counterexample
    assert (example.inputs["a"], example.inputs["b"]) == (3, 14)


def test_it_is_chosen_by_the_degree_where_no_spec_names_a_field():
    first, second = gf_schoolbook(16), gf_karatsuba(16)
    proved_by("gf2", first.done(first.gates + second.gates[::-1], "").block())


def test_a_rare_fault_is_provoked(monkeypatch):
    only(monkeypatch, "gf2")
    assert verify.prove(with_rare_fault(gf_schoolbook(16), 40).block()).verdict == "refuted"


def test_a_remainder_that_the_assumption_rules_out_refutes_nothing():
    right = gf_schoolbook(16).block()
    assumed = Contract(right.contract.spec, "a[0] + b[0] < 2")
    assert verify.prove(evolve(right, body=(Gate(40, (0, 16)), *right.body), contract=assumed))


@pytest.mark.parametrize("limit", ["_MOST_DEGREE", "_MOST_PRODUCTS", "_STEPS_PER_NODE"])
def test_the_checker_refuses_what_is_too_large(limit, monkeypatch):
    certificate = proved_by("gf2", gf_karatsuba(16).block())
    monkeypatch.setattr(gf2, limit, 1)
    assert_rejected(certificate, "too")


def test_mutants(monkeypatch):
    only(monkeypatch, "gf2")
    check_mutants(gf_karatsuba(2).block(), range(40), allow_unknown=True)
