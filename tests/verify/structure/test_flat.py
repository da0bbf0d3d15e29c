"""Flat gates: the search for structure, and the sweep of two adders."""

import random

import pytest
from attrs import evolve

import verify
from benchmarks.families.adders import vbe
from certificates.format import dumps, loads
from circuits.contract import Contract, Register
from circuits.expand import expand
from circuits.model import Gate
from circuits.simulate import broken, run
from tests.verify.search.mutants import add, assert_verdict, drop, rewire
from verify.structure import guarded, pieces, recover, wide_gates, worth


def flat(name, n, seed=None, **options):
    """The gates alone. With a seed the wires are shuffled, so that no layout can be recognised."""
    block = verify.build(name, n, **options)
    places = list(range(block.width))
    if seed is not None:
        random.Random(seed).shuffle(places)
    registers = [Register(r.name, [places[w] for w in r.wires], r.role) for r in block.registers]
    body = [Gate(places[g.target], tuple(places[c] for c in g.controls)) for g in expand(block)]
    return evolve(block, name="flat", registers=tuple(registers), body=tuple(body))


def assert_fails(block, example):
    [result] = run(block, [[*map(int, example.input_bits)]])
    assert example.obligation in broken(block, result)


@pytest.fixture
def _search_small_circuits(monkeypatch):
    monkeypatch.setattr(worth, "LEAST_GATES", 0)
    monkeypatch.setattr(worth, "LEAST_GATES_PER_WIRE", 0)
    monkeypatch.setattr(guarded, "LEAST_GATES", 20)


@pytest.mark.parametrize(("name", "seed"), [("inc", None), ("inc", 1), ("cmp", None)])
def test_structure_is_found_and_its_certificate_is_about_the_flat_gates(name, seed):
    block = flat(name, 64, seed)
    result = verify.prove(block, certify=True)
    assert result and any(lemma.name.startswith("wide gate") for lemma in result.lemmas)
    checked = verify.check_certificate(loads(dumps(result.certificate)), circuit=block)
    assert checked.claim == result.claim


def test_a_promise_gate_is_found():
    names = [lemma.name for lemma in verify.prove(flat("inc", 64)).lemmas]
    assert any(name.startswith("promise gate") for name in names)


@pytest.mark.usefixtures("_search_small_circuits")
@pytest.mark.parametrize("engine", ["cadical", "z3"])
@pytest.mark.parametrize(("name", "n"), [("inc", 11), ("mcx", 9), ("cmp", 5)])
def test_small_mutants_get_the_verdict_of_simulation(name, n, engine, monkeypatch):
    monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())  # it would catch them all
    block, rng = flat(name, n, controls=0 if name == "mcx" else 1), random.Random(n)
    assert recover.Recovery(block).tree()
    for _ in range(5):
        try:
            mutant = rng.choice((drop, add, rewire))(block, rng)
        except verify.InputError:
            continue
        assert_verdict(verify.prove(mutant, engine=engine), mutant)


@pytest.mark.parametrize("provoked", [True, False])
@pytest.mark.parametrize("name", ["inc", "cmp"])
def test_a_rare_fault_is_refuted(name, provoked, monkeypatch):
    if not provoked:
        monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())
    block, rng = flat(name, 128 if provoked else 48), random.Random(3)
    target, *wires = rng.sample(range(block.width), 101 if provoked else 41)
    stray, place = Gate(target, tuple(rng.choice((w, ~w)) for w in wires)), len(block.body) // 3
    mutant = evolve(block, body=(*block.body[:place], stray, *block.body[place:]))
    assert_fails(mutant, verify.prove(mutant).counterexample)


@pytest.mark.usefixtures("_search_small_circuits")
@pytest.mark.parametrize("lie", ["gates", "claim", "contracts"])
def test_a_search_that_lies_proves_nothing(lie, monkeypatch):
    sound = flat("inc", 11)
    wrong = evolve(sound, body=(Gate(10, tuple(range(10))), *sound.body))
    monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())
    if lie == "gates":
        monkeypatch.setattr(recover.Recovery, "tree", lambda self: sound)
    elif lie == "claim":
        easy = evolve(wrong, contract=Contract("x += 1", "x == 0"))
        monkeypatch.setattr(recover.Recovery, "tree", lambda self: easy)
    else:

        def propose(name, width, body, summary):
            return pieces.propose(name, width, body, ())

        monkeypatch.setattr(wide_gates, "propose", propose)
        assert verify.prove(sound)
    assert_verdict(verify.prove(wrong), wrong)


def test_a_flat_adder_with_two_ands_to_a_carry_is_swept():
    result = verify.prove(vbe(200).block(), certify=True)
    [lemma] = result.certificate.lemmas.values()
    windows = [merge.window for case in lemma.cases for merge in case.merges]
    assert len(windows) > 150 and max(len(window.nodes) for window in windows) < 100
    assert verify.check_certificate(loads(dumps(result.certificate))).lemmas == 1


def test_two_flat_adders_are_equal_and_a_fault_at_the_end_of_the_chain_is_found():
    cuccaro, takahashi = flat("add", 200, variant="cuccaro"), flat("add", 200)
    [ancilla] = [register.name for register in cuccaro.registers if register.role == "clean"]
    result = verify.equiv(cuccaro, takahashi, clean=ancilla, certify=True)
    assert verify.check_certificate(loads(dumps(result.certificate))).lemmas == 1

    stray = Gate(takahashi.views["z"][0], takahashi.views["b"][:100])
    for place in (0, len(takahashi.body) // 2):
        body = (*takahashi.body[:place], stray, *takahashi.body[place:])
        faulty = evolve(takahashi, body=body)
        assert verify.equiv(cuccaro, faulty, clean=ancilla).verdict == "refuted"
