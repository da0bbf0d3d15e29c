"""Adder trees, by backward rewriting."""

import pytest
from attrs import evolve

import verify
from benchmarks.families.faults import with_rare_fault
from benchmarks.families.products import mul_cuccaro, mul_munoz
from benchmarks.families.trees import array, dadda, wallace
from circuits.contract import Contract, Register, Role
from circuits.model import Gate
from encoders import columns
from tests.verify.engines.alone import assert_rejected, check_mutants, only, proved_by
from verify.engines.opened import OpenedAttempt
from verify.engines.rewriting import engine
from verify.search import loop


@pytest.fixture
def blind(monkeypatch):
    """With no simulation, every fault must come from a remainder."""
    only(monkeypatch, "rewriting.engine")
    monkeypatch.setattr(OpenedAttempt, "is_refuted_by_search", lambda *_: False)


def evidence(certificate):
    return certificate.lemmas[certificate.block.digest].cases[0].evidence


def in_layers(flat):
    """The gates as a scheduler leaves them, with the adders interleaved."""
    depths, keys = {}, []
    for gate in flat.gates:
        keys.append(1 + max(depths.get(wire, 0) for wire in gate))
        depths.update(dict.fromkeys(gate, keys[-1]))
    flat.gates = [gate for _, gate in sorted(zip(keys, flat.gates, strict=True))]
    return flat


def restated(flat, spec, role=Role.ZERO, **registers):
    block = flat.block()
    kept = [register for register in block.registers if register.name != "prod"]
    wires = flat.registers["prod"]
    kept += [Register(name, wires[part], role) for name, part in registers.items()]
    return evolve(block, registers=tuple(kept), contract=Contract(spec))


@pytest.mark.parametrize("family", [wallace, array, mul_cuccaro])
def test_a_product_needs_no_solver(family, monkeypatch):
    monkeypatch.setattr(loop, "is_worth_recovering", lambda *_: False)
    certificate = proved_by("rewriting", family(12).block())
    assert verify.check_certificate(certificate).proofs == 0


def test_interleaved_adders_get_an_order_of_their_own():
    certificate = proved_by("rewriting", in_layers(wallace(12)).block())
    [equation] = evidence(certificate)
    order = equation["order"]
    assert_rejected(certificate, "remainder", evidence=[equation | {"order": order[:-1]}])
    assert_rejected(certificate, "does not have", evidence=[equation | {"order": [-1]}])


def test_a_fast_final_adder_is_left_to_sat():
    certificate = proved_by("rewriting", dadda(10).block())
    [equation] = evidence(certificate)
    first, *others = equation["addends"]
    assert_rejected(certificate, "remainder", evidence=[equation | {"addends": [1, *others]}])
    assert_rejected(certificate, "not have", evidence=[equation | {"addends": [10**9, *others]}])
    assert_rejected(certificate, "missing obligation", merges=(), windows={})
    block = certificate.block
    stray = Gate(block.views["prod"][-1], (first // 2, 3))
    assert_rejected(certificate, "lemma", evolve(block, body=(*block.body, stray)))


@pytest.mark.parametrize(
    ("spec", "role", "registers"),
    [
        ("z ^= b * a", Role.DATA, {"z": slice(None)}),
        ("z[::-1] = a * b", Role.ZERO, {"z": slice(None, None, -1)}),
        ("lo = a * b; hi = a * b >> 9", Role.ZERO, {"hi": slice(9, None), "lo": slice(9)}),
        ("t = a * b; lo ^= t; hi ^= t >> 9", Role.DATA, {"hi": slice(9, None), "lo": slice(9)}),
    ],
)
def test_however_the_spec_lays_the_product_out(spec, role, registers):
    proved_by("rewriting", restated(wallace(9), spec, role, **registers))


def test_forged_equations():
    right = wallace(8).block()
    certificate, wires = proved_by("rewriting", right), list(right.views["prod"])
    wrong = evolve(right, body=(*right.body, Gate(wires[-1], (0, 1, 2))))
    assert_rejected(certificate, "remainder", wrong)
    assert_rejected(certificate, "missing obligation", wrong, evidence=[{"wires": wires[:-1]}])
    assert_rejected(certificate, "missing obligation", evidence=[])
    assert_rejected(certificate, "does not have", evidence=[{"wires": [-1]}])
    dirty = evolve(right, body=(*right.body, Gate(right.width - 1, (0,))))
    assert_rejected(certificate, "clean ancilla restored", dirty)
    for shape in (None, [3], [{}], [{"wires": ["0"]}], [{"wires": wires, "addends": {}}]):
        assert_rejected(certificate, "malformed", evidence=shape)


def test_a_remainder_gives_a_counterexample(blind):
    right = wallace(10).block()
    rare = "prod = a * b + (a == 1023) * (b == 1023) * 4"
    assert verify.prove(evolve(right, contract=Contract(rare))).counterexample.inputs["b"] == 1023


def test_a_remainder_that_the_assumption_rules_out_refutes_nothing():
    rare = Contract("prod = a * b + a[0] * b[0]", "a[0] + b[0] < 2")
    assert verify.prove(evolve(wallace(8).block(), contract=rare))


def test_a_rare_fault_is_provoked(monkeypatch):
    only(monkeypatch, "rewriting.engine")
    assert verify.prove(with_rare_fault(wallace(22), 40).block()).verdict == "refuted"


@pytest.mark.parametrize("family", [mul_cuccaro, mul_munoz])
def test_mutants(family, blind, monkeypatch):
    monkeypatch.setattr(columns, "_STEPS_PER_NODE", 500)
    check_mutants(family(2).block(), range(25), allow_unknown=True)


def test_a_lying_search_for_the_final_adder_proves_nothing(blind, monkeypatch):
    right = dadda(10).block()
    [equation] = evidence(proved_by("rewriting", right))
    monkeypatch.setattr(engine, "find_addends", lambda *_: equation["addends"])
    stray = Gate(right.views["prod"][-1], (0, 1, 2))
    assert not verify.prove(evolve(right, body=(*right.body, stray)))
    monkeypatch.setattr(engine, "find_addends", lambda *_: equation["addends"][::-1])
    assert verify.prove(right, cache=False).verdict == "unknown"


def test_a_lying_order_proves_nothing(blind, monkeypatch):
    right = wallace(8).block()
    monkeypatch.setattr(engine, "newest_first", lambda *_: [])
    assert not verify.prove(evolve(right, body=(*right.body, Gate(right.views["prod"][3], (0,)))))
