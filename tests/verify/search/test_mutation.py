"""One change anywhere in a tree: the verdict is that of exhaustive simulation."""

import random

import pytest
from attrs import evolve

import verify
from circuits.model import Gate, walk
from tests.verify.search.mutants import assert_verdict, mutate, replace

SMALL = [
    ("inc", 8, {}),
    ("inc", 4, {"controls": 2}),
    ("mcx", 7, {}),
    ("promise-inc", 4, {"variant": "linear"}),
    ("promise-inc", 4, {"variant": "sqrt"}),
    ("cmp", 3, {"controls": 1}),
    ("cmp-const", 3, {}),
    ("add-const", 3, {"controls": 1}),
    ("mod-add", 2, {"controls": 1}),
    ("mod-mul", 3, {"const": 3, "modulus": 7}),
]


def check_mutants(name, n, options, engine, seeds):
    top, verdicts = verify.build(name, n, **options), set()
    for seed in seeds:
        mutant = mutate(top, random.Random(seed))
        try:
            result = verify.prove(mutant, engine=engine, certify=True, cache=False)
        except verify.InputError as error:
            assert "no input meets" in str(error)
            continue
        assert_verdict(result, mutant)
        if result:
            verify.check_certificate(result.certificate)
        verdicts.add(result.verdict)
    assert "refuted" in verdicts


@pytest.mark.parametrize(("name", "n", "options"), SMALL)
def test_mutants_on_cadical(name, n, options, route):
    check_mutants(name, n, options, "cadical", range(8))


@pytest.mark.parametrize(("name", "n", "options"), SMALL)
def test_mutants_on_z3(name, n, options):
    check_mutants(name, n, options, "z3", range(8, 12))


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["cadical", "z3"])
@pytest.mark.parametrize(("name", "n", "options"), SMALL)
def test_many_mutants(name, n, options, engine, route):
    check_mutants(name, n, options, engine, range(100, 160))


@pytest.mark.parametrize("engine", ["cadical", "z3"])
@pytest.mark.parametrize("where", ["inc(128)", "promise-inc(104"])
def test_a_fault_on_one_input_in_2_to_the_100_is_refuted(where, engine):
    top = verify.build("inc", 128)
    block = next(block for block in walk(top) if block.name.startswith(where))
    x, rng = block.views["x"], random.Random(7)
    controls = (*block.views.get("c", ()), *(rng.choice((w, ~w)) for w in x[:100]))
    mutant = replace(top, block, evolve(block, body=(Gate(x[-1], controls), *block.body)))
    example = verify.prove(mutant, engine=engine).counterexample
    assert example.expected["x"] == (example.inputs["x"] + 1) % 2**128
    assert example.actual["x"] != example.expected["x"]


def test_a_counterexample_is_small():
    top = verify.build("inc", 128)
    x = top.views["x"]
    mutant = evolve(top, body=(Gate(x[90], (x[3], x[70])), *top.body))
    assert verify.prove(mutant).counterexample.inputs == {"x": 2**3 + 2**70, "g": 0}
