"""Products and modular arithmetic from flat gates, by algorithms that the search does not know."""

import random
from fractions import Fraction
from itertools import product

import pytest
from attrs import evolve

import verify
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from circuits.contract import Contract, Register
from circuits.expand import same_gates
from circuits.model import Block, Call, Phase, Zero
from circuits.programs.program import Apply, Definition, Program
from circuits.simulate import broken, run
from tests.verify.search.mutants import add, drop, rewire
from tests.verify.structure.words import flat
from tests.verify.structure.words.flat import Flat, shuffled, with_stray, x
from verify.search import loop
from verify.structure import recover, worth
from verify.structure.words import hints, meaning, rows
from verify.tasks.options import Options
from verify.tasks.task import Outcome


@pytest.fixture(autouse=True)
def _search_small_circuits(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")
    monkeypatch.setattr(loop, "needs_no_structure", lambda block: False)
    for name in ("LEAST_GATES_OF_A_PRODUCT", "LEAST_INPUTS_OF_A_PRODUCT", "LEAST_GATES_PER_INPUT"):
        monkeypatch.setattr(worth, name, 0)


def assert_composed(block, engine="words"):
    result = verify.prove(block, certify=True, cache=False)
    assert result and len(result.lemmas) > 1 and result.lemmas[-1].engine == engine
    checked = verify.check_certificate(loads(dumps(result.certificate)), circuit=block)
    assert checked.claim == result.claim
    return {lemma.name.partition("(")[0] for lemma in result.lemmas}


def assert_refuted(block):
    example = verify.prove(block, cache=False).counterexample
    [result] = run(block, [[*map(int, example.input_bits)]])
    assert example.obligation in broken(block, result)


def assert_verdict_of_simulation(block):
    values = [(0,) if wire in block.terms.fixed else (0, 1) for wire in range(block.width)]
    if any(broken(block, result) for result in run(block, list(product(*values)))):
        assert_refuted(block)
    else:
        assert verify.prove(block, cache=False)


def _pairs():
    """Each algorithm on one adder, and slowly on all the others."""
    for i, algorithm in enumerate(flat.ALGORITHMS):
        for k, adder in enumerate(flat.ADDERS):
            marks = () if k == i % len(flat.ADDERS) else pytest.mark.slow
            yield pytest.param(algorithm, adder, marks=marks)


@pytest.mark.parametrize(("algorithm", "adder"), list(_pairs()))
def test_any_algorithm_on_any_adder_is_composed_from_its_rows(algorithm, adder):
    assert "addition" in " ".join(assert_composed(shuffled(algorithm(Flat(10, adder)))))


@pytest.mark.parametrize("adder", [flat.cuccaro, flat.takahashi, flat.vedral])
def test_rows_that_a_scheduler_has_mixed_are_untangled(adder):
    assert_composed(flat.scheduled(shuffled(flat.shift_add(Flat(12, adder)))))


def test_only_gates_that_share_no_wire_may_change_places(monkeypatch):
    sound = flat.shift_add(Flat(12))
    first, second, third, *rest = sound.body
    wrong = evolve(sound, body=(first, third, second, *rest))
    certificate = verify.prove(sound, certify=True, cache=False).certificate
    assert verify.check_certificate(certificate, circuit=flat.scheduled(sound))
    with pytest.raises(RejectedError, match="gate 2"):
        verify.check_certificate(certificate, circuit=wrong)

    tree = recover.Recovery(sound).tree()
    monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())
    monkeypatch.setattr(recover.Recovery, "tree", lambda self: tree)
    assert_refuted(wrong)


@pytest.mark.parametrize(
    "pair",
    [
        (x(0, 1), x(1, 2)),
        (x(0, ~1), x(1, 2)),
        (x(0), Zero(0)),
        (x(0), Phase(Fraction(1, 2), (0,))),
    ],
)
def test_operations_that_do_not_commute_are_not_a_schedule(pair):
    assert not same_gates(Block("one", 3, (), pair), Block("other", 3, (), pair[::-1]))
    assert not same_gates(Block("one", 3, (), pair), Block("other", 3, (), pair[:1]))


def test_increments_in_wide_gates_are_rows():
    assert_composed(shuffled(flat.shift_add(Flat(8, flat.counting))))


def test_a_sign_extension_that_the_first_row_undoes_for_a_while_is_passed_over():
    assert_composed(flat.sign_extended(Flat(14, flat.takahashi)))


def test_a_power_is_made_of_multiplications_and_those_of_modular_additions():
    kinds = assert_composed(shuffled(flat.modular_power(Flat(5))))
    assert {"modular addition", "modular multiplication"} <= kinds


def test_a_modular_adder_takes_operand_bits_that_no_sample_has_set(monkeypatch):
    monkeypatch.setattr(flat, "modulus", lambda n: 1025)  # hardly a residue has the top bit
    tree = recover.Recovery(flat.modular_in_place(Flat(11))).tree()
    assert {len(adder.views["a0"]) for adder in tree.callees} == {11}


def test_a_constant_adder_that_borrows_its_own_halves(monkeypatch):
    monkeypatch.setattr(worth, "LEAST_GATES_PER_WIRE", 0)
    assert "comparison" in assert_composed(shuffled(flat.halving(Flat(48))), engine="bdd")


@pytest.mark.parametrize(
    ("algorithm", "n", "adder"),
    [
        (flat.shift_add, 6, flat.takahashi),
        (flat.square, 8, flat.measured),
        (flat.divide, 5, flat.cuccaro),
        (flat.modular_in_place, 5, flat.cuccaro),
    ],
)
def test_small_mutants_get_the_verdict_of_simulation(algorithm, n, adder, monkeypatch):
    monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())  # it would catch them all
    block, rng = algorithm(Flat(n, adder)), random.Random(n)
    assert recover.Recovery(block).words
    for change in (drop, add, rewire):
        try:
            mutant = change(block, rng)
        except verify.InputError:
            continue
        assert_verdict_of_simulation(mutant)


@pytest.mark.parametrize(
    ("adder", "form", "share"),
    [
        (flat.cuccaro, "wide", 0.5),
        (flat.cuccaro, "dirty", 0.61),
        (flat.takahashi, "clean", 0.7),
        (flat.measured, "clean", 0.5),
    ],
)
def test_a_fault_on_one_input_in_two_to_the_forty_is_refuted(adder, form, share):
    block = flat.shift_add(Flat(32, adder))
    assert_refuted(with_stray(block, int(share * len(block.body)), 40, form))


def test_a_rare_fault_in_a_row_that_runs_backwards_is_refuted():
    block = flat.high_half(Flat(32))
    assert_refuted(with_stray(block, int(0.57 * len(block.body)), 40, "clean"))


@pytest.mark.parametrize("lie", ["gates", "claim", "contracts", "hints"])
def test_a_search_that_lies_proves_nothing(lie, monkeypatch):
    sound = flat.shift_add(Flat(6))
    a, b, p = (sound.views[name] for name in "abp")
    wrong = evolve(sound, body=(*sound.body[:-9], x(p[0], *a, *b[:3]), *sound.body[-9:]))
    true_tree = recover.Recovery(sound).tree()
    monkeypatch.setattr(recover.Recovery, "suspects", lambda self: ())
    if lie == "gates":
        monkeypatch.setattr(recover.Recovery, "tree", lambda self: true_tree)
    elif lie == "claim":
        easy = evolve(recover.Recovery(wrong).tree() or wrong, contract=Contract("p = 0", "a == 0"))
        monkeypatch.setattr(recover.Recovery, "tree", lambda self: easy)
    elif lie == "hints":
        monkeypatch.setattr(recover, "definitions", lambda *_: [(3, 50), (40, 90), (200, 258)])
    else:
        block = meaning.Meaning.block
        monkeypatch.setattr(
            meaning.Meaning,
            "block",
            lambda self, *args: block(evolve(self, contract=Contract("y -= a0")), *args),
        )
    assert_refuted(wrong)
    if lie in ("contracts", "hints"):
        assert verify.prove(sound, cache=False)


def _in_definitions(n):
    """A product as a file has it, with the adder in a definition, and that in another."""
    f = Flat(n)
    a, b, p = f.product(2 * n)
    inner = flat.cuccaro(range(n), range(n, 2 * n), [2 * n], [2 * n + 1], [2 * n + 2])
    minus = Definition("minus", 2 * n + 3, tuple(inner[::-1]))
    row = Definition("row", 2 * n + 3, (Apply(minus, tuple(range(2 * n + 3)), inverse=True),))
    body = tuple(Apply(row, (*b, *p[i : i + n + 1], a[i], 0)) for i in range(n))
    names = tuple(f"q{wire}" for wire in range(f.width))
    registers = {name: tuple(wires) for name, wires, _ in f.registers}
    return Program("product", names, registers, body), len(inner)


def test_definitions_are_found_in_the_gate_list():
    program, size = _in_definitions(6)
    assert set(hints.definitions(program, 6 * size)) == {
        (i * size, (i + 1) * size) for i in range(6)
    }
    assert not hints.definitions(program, 6 * size + 1)

    part = Block("part", 2, (), (x(0, 1), x(1, 0)) * 6)
    outer = Block("outer", 2, (), (x(0), Call(part, (0, 1))))
    top = Block("top", 2, (), (Call(outer, (1, 0), inverse=True), *part.body, x(1)))
    assert hints.definitions(top, 26) == [(0, 13), (0, 12)]


def test_a_file_s_definitions_are_rows_where_the_gates_show_none(monkeypatch, tmp_path):
    monkeypatch.setattr(rows, "cores", lambda *_: ())
    n, path = 8, tmp_path / "product.qasm"
    gates = flat.cuccaro(range(n), range(n, 2 * n), [2 * n], [2 * n + 1], [2 * n + 2])
    lines = ['OPENQASM 2.0; include "qelib1.inc";']
    lines += [f"qreg a[{n}]; qreg b[{n}]; qreg p[{2 * n}]; qreg w[1];"]
    lines += ["gate row " + ",".join(f"q{k}" for k in range(2 * n + 3)) + " {"]
    for gate in gates:
        wires = ",".join(f"q{k}" for k in (*gate.controls, gate.target))
        lines += [f"{'c' * len(gate.controls)}x {wires};"]
    lines += ["}"]
    for i in range(n):
        wires = [f"b[{k}]" for k in range(n)] + [f"p[{i + k}]" for k in range(n + 1)]
        lines += [f"row {','.join(wires)},a[{i}],w[0];"]
    path.write_text("\n".join(lines))
    result = verify.check(path, "p = a * b", zero="p", clean="w", cache=False)
    assert [lemma.name for lemma in result.lemmas][:-1] == ["addition(9 bits)"]


def test_giving_up_says_what_was_recovered_and_which_stretch_was_not():
    block = flat.shift_add(Flat(8, flat.takahashi))
    b, p = block.views["b"], block.views["p"]
    mixing = [x(p[i + 1], p[i], b[i]) for i in range(5)]
    account = recover.Recovery(evolve(block, body=(*block.body, *mixing))).account()
    first, last = len(block.body) + 1, len(block.body) + 5
    assert account == (
        f"recovered 8 additions, but not what gates {first} to {last} do to p[1..5]: "
        "it would help to make those a block with a contract"
    )
    assert "with only copies between them" in recover.Recovery(block).account()
    assert "no rows" in recover.Recovery(evolve(block, body=tuple(mixing) * 9)).account()


def test_the_bare_gates_get_the_last_try_and_the_reason_has_the_account(monkeypatch):
    block, solve = flat.shift_add(Flat(6)), loop.solve
    hard = Outcome(reason="it is too hard")
    monkeypatch.setattr(loop, "solve", lambda task: hard if task.uses else solve(task))
    assert len(verify.prove(block, cache=False).lemmas) == 1
    monkeypatch.setattr(loop, "solve", lambda task: hard)
    reason = verify.prove(block, cache=False).reason
    assert reason.startswith("recovered 6 additions") and reason.endswith("it is too hard")


@pytest.mark.parametrize("spec", ["b += a", "b += c * a", "b += a[0] * a", "b = (a + b) % 1001"])
def test_an_adder_is_not_searched(spec, monkeypatch):
    monkeypatch.undo()
    a, b = range(200), range(200, 400)
    registers = Register("a", a), Register("b", b), Register("c", [400])
    block = Block(
        "adder", 402, registers, tuple(flat.cuccaro(a, b, [], [400], [401])), Contract(spec)
    )
    assert not worth.is_worth_recovering(block, Options())
