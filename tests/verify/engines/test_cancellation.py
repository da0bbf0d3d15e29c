"""Two circuits that share most of their gates."""

import pytest
from attrs import evolve

import verify
from benchmarks.families.products import mul_munoz
from certificates.methods.cancellation import ANYWHERE
from circuits.contract import Contract, Role
from circuits.model import Block, Call, Gate, Phase
from tests.verify.engines.alone import assert_rejected, check_mutants, only, proved_by

RIGHT = mul_munoz(24).block()
MIDDLE = len(RIGHT.body) // 2
TOP = RIGHT.views["prod"][-1]
"""It is still 0 in the middle."""


def with_gates(*gates):
    return evolve(RIGHT, body=(*RIGHT.body[:MIDDLE], *gates, *RIGHT.body[MIDDLE:]))


def miter(*gates, zero=False):
    registers = [evolve(r, role=r.role if zero else Role.DATA) for r in RIGHT.registers]
    body = (*RIGHT.body, *with_gates(*gates).body[::-1])
    return evolve(RIGHT, registers=tuple(registers), body=body, contract=Contract())


NOTHING = Gate(50, (0, 1)), Gate(50, (0, ~1)), Gate(50, (0,))
RARE = Gate(TOP, (0, *(wire if wire % 3 else ~wire for wire in RIGHT.views["b"])))


@pytest.mark.parametrize("gates", [(), NOTHING])
def test_shared_gates_never_reach_the_solver(gates):
    result = verify.equiv(RIGHT, with_gates(*gates), certify=True)
    assert [lemma.engine for lemma in result.lemmas] == ["cancellation"]
    assert verify.check_certificate(result.certificate).proofs <= 1


@pytest.mark.parametrize("zero", [(), ("prod", "w")])
@pytest.mark.parametrize("stray", [RARE, Gate(3, (60,))])
def test_one_more_gate_is_refuted(stray, zero, monkeypatch):
    only(monkeypatch, "cancellation")
    assert verify.equiv(RIGHT, with_gates(stray), zero=zero).verdict == "refuted"


def test_a_gate_that_no_input_of_the_claim_fires():
    certificate = proved_by("cancellation", miter(Gate(3, (TOP,)), zero=True))
    assert_rejected(certificate, "missing obligation", evidence=ANYWHERE)
    assert_rejected(certificate, "missing obligation", miter(Gate(3, (TOP,))))


def test_forgeries():
    certificate = proved_by("cancellation", right := miter())
    assert_rejected(certificate, "missing obligation", miter(RARE))
    assert_rejected(certificate, "no spec", evolve(right, contract=Contract("a += 1")))
    assert_rejected(certificate, "no phases", miter(Phase(0.5, (0,))))
    turn = Call(Block("turn", 2, (), (Gate(0, (1,)), Gate(1, (0,)))), (0, 1))
    for body in ((turn, turn), (turn, *NOTHING, turn), (Gate(0),), (Gate(0), Gate(1), Gate(0))):
        assert_rejected(certificate, "missing obligation", evolve(right, body=body))


def test_mutants(monkeypatch):
    only(monkeypatch, "cancellation")
    block = mul_munoz(2).block()
    top = evolve(block, body=(*block.body, *block.body[::-1]), contract=Contract())
    check_mutants(top, range(30), allow_unknown=True)
