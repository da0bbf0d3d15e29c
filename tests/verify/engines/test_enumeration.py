"""Every input, bit-sliced."""

import random
from fractions import Fraction

import pytest
from attrs import evolve

import verify
from benchmarks.families.modular import mod_mul_const
from certificates.methods import enumeration
from circuits.contract import Contract, Register
from circuits.model import Block, Gate, Phase
from tests.verify.engines.alone import assert_rejected, check_mutants, only, proved_by
from tests.verify.search.test_mutation import SMALL


@pytest.fixture
def alone(monkeypatch):
    only(monkeypatch, "enumeration")


def idle(width, body=(), assume="", spec=""):
    return Block("idle", width, (Register("x", range(width)),), body, Contract(spec, assume))


def stray(width, number):
    """A gate that fires on one value of all wires but the last."""
    return Gate(width - 1, tuple(w if number >> w & 1 else ~w for w in range(width - 1)))


@pytest.mark.parametrize(("name", "n", "options"), SMALL)
def test_mutants_in_several_batches(name, n, options, alone, monkeypatch):
    monkeypatch.setattr(enumeration, "_LANES", 3)
    top = verify.build(name, n, **options)
    proved_by("enumeration", top)
    check_mutants(top, range(2, 8))


@pytest.mark.parametrize("number", [0, 1 << 16, 0x5A5A5, (1 << 19) - 1])
def test_a_fault_on_one_input(number, alone):
    wrong = idle(20, (stray(20, number),))
    assert verify.prove(wrong).counterexample.inputs["x"] == number
    proved_by("enumeration", idle(20, wrong.body, assume=f"x[:19] != {number}"))
    assert_rejected(proved_by("enumeration", idle(20)), "fails on an input", wrong)


def test_a_variable_under_xors_alone_is_not_tried_but_still_counts(alone):
    spec = "x[2:] ^= (1 << 60) - 1 if x[:2] == 3 else 0"
    right = idle(62, tuple(Gate(w, (1, 0)) for w in range(2, 62)), spec=spec)
    wrong = evolve(right, body=(*right.body, Gate(5, (40,))))
    assert_rejected(proved_by("enumeration", right), "fails on an input", wrong)
    assert verify.prove(wrong).counterexample.wrong_wires == (5,)


def test_bits_that_the_assumption_fixes_are_not_free():
    block = evolve(mod_mul_const(26), assume="a < 8").block()
    result = verify.prove(block, cache=False)
    assert [lemma.engine for lemma in result.lemmas] == ["enumeration"]
    wrong = evolve(block, body=(Gate(3, (0, 1, 2)), *block.body))
    assert verify.prove(wrong, cache=False).counterexample.inputs["a"] == 7


def test_phases(alone):
    third = Fraction(1, 3)
    parts = (Phase(third, (0, 1)), Phase(third, (0, ~1)), Phase(-third, (0,)))
    certificate = proved_by("enumeration", idle(2, parts))
    assert verify.prove(idle(2, parts[1:])).verdict == "refuted"
    assert_rejected(certificate, "phase", idle(2, parts[1:]))


def test_the_checker_refuses_to_try_too_many_inputs(alone):
    assert_rejected(proved_by("enumeration", idle(60)), "too many", idle(60, (stray(60, 5),)))


@pytest.mark.parametrize("engine", ["enumeration", "cadical"])
@pytest.mark.parametrize("index", ["x[:3]", "x[:3] - 2", "x[:2]", "x[0]"])
def test_a_table_as_a_tree(index, engine, monkeypatch):
    if engine == "enumeration":
        only(monkeypatch, engine)
    table = [3, 0, -1, 2, 1]
    scope = {"x[:3]": lambda x: x, "x[:3] - 2": lambda x: x - 2, "x[:2]": lambda x: x % 4}
    place = scope.get(index, lambda x: x % 2)
    body = tuple(
        Gate(3 + k, stray(4, x).controls)
        for x in range(8)
        for k in range(2)
        if 0 <= place(x) < len(table) and table[place(x)] >> k & 1
    )
    right = idle(5, body, spec=f"x[3:] ^= {table}[{index}]")
    proved_by(engine, right)
    assert verify.prove(evolve(right, body=body[1:])).verdict == "refuted"


def test_a_deep_and_narrow_circuit_is_enumerated_at_once():
    rng = random.Random(0)
    triples = [rng.sample(range(12), 3) for _ in range(400)]
    there = [Gate(t, (a, b)) for t, a, b in triples]
    back = [Gate(t, (a, *c)) for t, a, b in reversed(triples) for c in ((), (~b,))]
    proved_by("enumeration", idle(12, (*there, *back) * 2))


def test_a_few_hundred_wide_gates_on_few_wires_are_not_swept():
    draw = random.Random(3)
    wires = (draw.sample(range(7), 4) for _ in range(250))
    gates = tuple(Gate(target, tuple(controls)) for target, *controls in wires)
    table = [0] * 128
    for x in range(128):
        table[x] = x
        for gate in gates:
            table[x] ^= all(table[x] >> c & 1 for c in gate.controls) << gate.target
    result = verify.prove(idle(7, gates, spec=f"x = {table}[x]"), cache=False)
    assert result and result.lemmas[-1].engine == "enumeration"
