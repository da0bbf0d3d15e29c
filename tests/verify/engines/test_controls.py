"""A sweep is split on the controls that the graph shows."""

import pytest
from attrs import evolve

import verify
from circuits.contract import Contract, Register, Role
from circuits.model import Block, Call, Gate
from tests.verify.engines.alone import check_mutants, proved_by
from verify.engines import order
from verify.engines.sat import controls, engine


def masked_adder(n, count, spec):
    """b += a where all the controls hold, by way of their AND and a masked copy of a."""
    c, a, b, mask = (range(count), *(range(count + k * n, count + (k + 1) * n) for k in range(3)))
    flag, adder = mask.stop, verify.build("add", n)
    load = (Gate(flag, tuple(c)), *(Gate(m, (flag, x)) for m, x in zip(mask, a, strict=True)))
    body = (*load, Call(adder, (*mask, *b, flag + 1)), *load[::-1])
    registers = (
        *(Register("c", c), Register("a", a), Register("b", (*b, flag + 1))),
        Register("w", (*mask, flag), Role.CLEAN),
    )
    return Block("masked", flag + 2, registers, body, Contract(spec))


@pytest.mark.parametrize(
    ("count", "spec"),
    [(1, "b = b + a if c else b"), (3, "b = b + a if c == 7 else b")],
)
def test_a_controlled_adder_is_proved_case_by_case(count, spec):
    right = masked_adder(64, count, spec)
    [lemma] = proved_by("cadical", right).lemmas.values()
    assert len(lemma.cases) == count + 1
    for value in (0, ~0):  # a rare fault in the first case, and in the last
        stray = Gate(right.views["b"][9], (value, *range(1, 40)))
        wrong = evolve(right, body=(stray, *right.body))
        assert verify.prove(wrong, flat=True).verdict == "refuted"


def test_mutants(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    monkeypatch.setattr(order, "_RIVALS", ())
    monkeypatch.setattr(engine, "_SMALL_CONE", 0)
    monkeypatch.setattr(controls, "_LEAST_USES", 2)
    monkeypatch.setattr(controls, "_USES_OVER_USUAL", 0)
    monkeypatch.setattr(controls, "_MOST_HUBS", 100)
    top = masked_adder(2, 2, "b = b + a if c == 3 else b")
    [lemma] = proved_by("cadical", top).lemmas.values()
    assert len(lemma.cases) > 1
    check_mutants(top, range(12))
