"""Decision diagrams give the verdict of exhaustive simulation, and their lemmas check."""

import random

import pytest
from attrs import evolve

import verify
from certificates import diagrams
from certificates.checker import check_lemma
from certificates.errors import RejectedError
from circuits.contract import Contract, Register
from circuits.errors import UnsupportedError
from circuits.model import Block, Gate, walk
from circuits.simulate import broken, run
from tests.verify.engines.bdd.adders import modular_adder, ripple
from tests.verify.search.mutants import failing, mutate
from verify.engines.bdd.engine import solve
from verify.engines.bdd.evidence import favours_diagrams
from verify.tasks.task import Task

PRIME = 2**61 - 1 - 2**33


def task(block, uses=()):
    return Task(block, frozenset(uses), "cadical", certify=True)


@pytest.fixture(params=["whole", "split"])
def regions(request, monkeypatch):
    """Small circuits have no flags, unless nearly anything counts as one."""
    if request.param == "split":
        monkeypatch.setattr(diagrams, "_BUSY_USES", 2)
        monkeypatch.setattr(diagrams, "_FLAG_NODES", 2)


@pytest.mark.parametrize(
    "make",
    [
        lambda: modular_adder(2),
        lambda: modular_adder(2, 3),
        lambda: verify.build("inc", 5, controls=1),
        lambda: verify.build("add", 3),
    ],
)
def test_mutants_get_the_verdict_of_exhaustive_simulation(make, regions):
    rng, right = random.Random(1), make()
    for block in [right, *(mutate(right, rng) for _ in range(15))]:
        outcome, truth = solve(task(block)), failing(block)
        assert bool(outcome.lemma) == (not truth)
        assert truth.isdisjoint(outcome.proved)
        assert all(broken(block, result) for result in run(block, outcome.suspects))


def test_a_lemma_may_rest_on_the_contracts_of_its_callees(regions):
    top = verify.build("cmp", 6)
    contracts = [block for block in walk(top) if block.contract]
    lemma = solve(task(top, [block.digest for block in contracts[:-1]])).lemma
    assert lemma.uses
    check_lemma(top, lemma)


@pytest.mark.parametrize("quotient", ["a // b", "a % b", "(a + 5) % b", "(a - b) % 3", "a // 5"])
@pytest.mark.parametrize("assume", ["b > 0", "a < b", "a < 2 * b", "b > 3"])
def test_a_short_division_is_the_division(quotient, assume):
    registers = (Register("a", range(3)), Register("b", range(3, 6)), Register("z", range(6, 9)))
    body = []
    for a in range(8):
        for b in range(1, 8):
            controls = tuple(w if (a | b << 3) >> w & 1 else ~w for w in range(6))
            value = eval(quotient, {"a": a, "b": b})
            body += [Gate(6 + i, controls) for i in range(3) if value >> i & 1]
    block = Block("table", 9, registers, tuple(body), Contract(f"z ^= {quotient}", assume))
    assert solve(task(block)).lemma
    assert solve(task(evolve(block, body=(*body, Gate(6, (~0, 1, ~2, 3, 4, 5)))))).suspects


@pytest.mark.parametrize("modulus", [None, PRIME])
def test_a_wide_modular_adder_is_proved_and_a_rare_fault_found(modulus):
    block = modular_adder(61, modulus)
    assert favours_diagrams(task(block))
    check_lemma(block, solve(task(block), many=0).lemma)
    wrong = evolve(block, body=(*block.body, Gate(100, tuple(range(61, 99)))))
    [suspect] = solve(task(wrong), many=0).suspects
    assert broken(wrong, run(wrong, [suspect])[0])


def test_the_gates_give_an_order_where_the_registers_mislead():
    wires = random.Random(2).sample(range(80), 80)
    add = ripple(wires[:40], wires[40:], 80, 81)
    body = (*add, Gate(82, (81,)), *add[::-1], *add, Gate(82, (81,)), *add[::-1])
    registers = (Register("x", range(80)), Register("w", range(80, 83), "clean"))
    assert solve(task(Block("twice", 83, registers, body, Contract())), many=0).lemma


def test_a_product_is_passed_on():
    registers = tuple(Register(name, range(k * 24, k * 24 + 24)) for k, name in enumerate("abz"))
    block = Block("product", 72, registers, (), Contract("z += a * b % 1001"))
    assert not favours_diagrams(task(block))
    with pytest.raises(UnsupportedError, match="nodes"):
        solve(task(block), many=0)


def test_a_lemma_does_not_check_for_a_wrong_circuit():
    block = modular_adder(30)
    wrong = evolve(block, body=(*block.body, Gate(31, tuple(range(25)))))
    with pytest.raises(RejectedError, match="an input breaks 'function'"):
        check_lemma(wrong, solve(task(block)).lemma)


@pytest.mark.parametrize(
    ("forged", "message"),
    [
        ({"order": [0] * 12}, "each free wire once"),
        ({"order": [0] + [1] * 10}, "each free wire once"),
        ({"order": "top first"}, "malformed"),
        ({"nodes": 20}, "need over 20 nodes"),
        ({"nodes": 1 << 40}, "limited to"),
        ({"nodes": None}, "malformed"),
    ],
)
def test_forged_evidence_is_rejected(forged, message):
    block = modular_adder(4)
    lemma = solve(task(block)).lemma
    cases = tuple(evolve(case, evidence=case.evidence | forged) for case in lemma.cases)
    with pytest.raises(RejectedError, match=message):
        check_lemma(block, evolve(lemma, cases=cases))
