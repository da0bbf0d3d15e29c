"""A call is its contract: it may say less than the gates do, and never anything else."""

import random
from fractions import Fraction
from itertools import product

import pytest
from attrs import evolve

import verify
from circuits.constructions.builder import Builder
from circuits.model import Call, Gate, Phase, Zero
from circuits.simulate import run
from encoders.execution import Execution
from encoders.graph import TRUE, Graph
from encoders.words import Words
from tests.verify.search.mutants import assert_verdict, failing
from verify.solver import windows

ENGINES = pytest.mark.parametrize("engine", ["cadical", "z3"])


def piece(role, control=False, assume=""):
    """`x += 1`, with gates that go wrong as badly as the contract lets them."""
    b = Builder(f"piece({role}, {control}, {assume})")
    on = b.register("on", int(control), "control")
    x, w = b.register("x", 2), b.register("w", 1, role)
    if assume:
        b.mcx((*on, *x), w[0])
    b.mcx((*on, x[0]), x[1])
    b.mcx(on, x[0])
    stray = ~w[0] if role == "one" else w[0]
    if role in ("clean", "zero", "one"):
        b.cx(stray, x[0])
        b.extend(Gate(wire, (stray, x[1])) for wire in on)
    if role in ("promise", "strong promise"):
        b.mcx((*on, stray), x[1])
    if role == "garbage":
        b.mcx((*on, x[0]), w[0])
    return b.build("x += 1", assume=assume)


def with_constant():
    b = Builder("with constant")
    x, k = b.register("x", 2), b.register("k", 1, "classical")
    b.cx(k[0], x[1])
    return b.build("x ^= 2 * k")


ROLES = ["clean", "dirty", "promise", "strong promise", "garbage", "zero", "one"]
PIECES = [piece(*options) for options in product(ROLES, (False, True), ("", "x < 3"))]
PIECES.append(with_constant())


def composition(rng):
    b = Builder("composition")
    wires, _ = b.register("v", 5), b.register("k", 1, "classical")
    calls = []
    for _ in range(rng.randint(1, 3)):
        block = rng.choice(PIECES)
        where, constants = tuple(rng.sample(wires, block.width)), ("~k",) * len(block.classical)
        calls.append(Call(block, where, rng.random() < 0.4, constants, rng.choice(["", "", "k"])))
    b.extend(calls)
    b.extend([Gate(*rng.sample(wires, 1))] * rng.randrange(2))
    b.undo(calls[rng.randrange(4) :])
    return b.build("")


def test_the_pieces_keep_their_contracts():
    assert [block.name for block in PIECES if failing(block)] == []


@pytest.mark.parametrize("demanding", [False, True])
def test_the_real_outputs_are_always_possible(demanding):
    """Or else a demanded condition is seen to fail."""
    for seed in range(60):
        rng = random.Random(seed)
        top, graph = composition(rng), Graph()
        inputs = [graph.variable() for _ in range(top.size)]
        uses = {block.digest for block in PIECES}
        execution = Execution(Words(graph), uses, lambda *_, r=rng: demanding and r.random() < 0.5)
        outputs = execution.run(top, inputs)
        assert not graph.empty
        for real in run(top, rng.sample(list(product((0, 1), repeat=top.size)), 20)):
            here = graph.none(x ^ bit for x, bit in zip(inputs, real.before, strict=True))
            same = graph.none(y ^ bit for y, bit in zip(outputs, real.after, strict=True))
            goal = graph.and_(here, graph.or_(same, graph.all(execution.demanded.values()) ^ TRUE))
            answer = windows.attempt(graph, range(1, len(graph.fanins)), [(goal,)], None, False)
            assert answer.true is not None, (seed, real)


@ENGINES
def test_a_composition_is_proved_equal_to_its_own_table_and_to_no_other(engine, route):
    for seed in range(6 if engine == "cadical" else 4):
        rng = random.Random(seed)
        top = composition(rng)
        runs = run(top, [bits[::-1] for bits in product((0, 1), repeat=top.size)])
        table = [sum(bit << i for i, bit in enumerate(result.after[:5])) for result in runs]
        table[rng.randrange(64)] ^= seed % 2
        top = evolve(top, contract=evolve(top.contract, spec=f"v = {table}[v + 32 * k]"))
        result = verify.prove(top, engine=engine, certify=True, cache=False)
        assert result.verdict == ("refuted" if seed % 2 else "proved")
        if result:
            assert verify.check_certificate(result.certificate).lemmas == len(result.lemmas)


def caller(callee, role, **options):
    b = Builder("caller")
    b.call(callee, on=(), x=b.register("x", 2), w=b.register("w", 1, role))
    return b.build("x += 1", **options)


@ENGINES
@pytest.mark.parametrize("integers", [False, True])
@pytest.mark.parametrize(
    ("callee", "role", "assume", "verdict"),
    [
        (piece("clean"), "clean", "", "proved"),
        (piece("clean"), "dirty", "", "refuted"),
        (piece("clean"), "one", "", "refuted"),
        (piece("one"), "zero", "", "refuted"),
        (piece("promise"), "dirty", "", "refuted"),
        (piece("promise"), "strong promise", "", "proved"),
        (piece("garbage"), "dirty", "", "refuted"),
        (piece("dirty", assume="x < 3"), "dirty", "x < 2", "proved"),
        (piece("dirty", assume="x < 3"), "dirty", "x > 0", "refuted"),
    ],
)
def test_a_call_outside_its_contract_is_caught(callee, role, assume, verdict, integers, engine):
    top = caller(callee, role, assume=assume, integers=integers)
    result = verify.prove(top, engine=engine)
    assert result.verdict == verdict
    assert_verdict(result, top)


@ENGINES
def test_a_false_contract_on_right_gates_does_not_refute_the_caller(engine):
    liar = piece("dirty")
    liar = evolve(liar, contract=evolve(liar.contract, spec="x += 2"))
    result = verify.prove(caller(liar, "dirty"), engine=engine)
    assert result.verdict == "proved"
    assert "breaks its own contract" in result.notes[0]


@ENGINES
def test_a_false_contract_does_not_prove_the_caller(engine):
    liar = evolve(piece("dirty"), body=())
    assert verify.prove(caller(liar, "dirty"), engine=engine).verdict == "refuted"


def test_a_precondition_that_fails_on_one_input_in_many_is_found():
    b = Builder("picky")
    x, t = b.register("x", 64), b.register("t")
    secret = 0x9E3779B97F4A7C15
    b.mcx((w if secret >> w & 1 else ~w for w in x), t[0])
    picky = b.build("", assume=f"x != {secret}")
    b = Builder("careless")
    b.call(picky, x=b.register("x", 64), t=b.register("t"))
    assert verify.prove(b.build("")).counterexample.inputs["x"] == secret


@pytest.mark.parametrize("assume", ["0", "x > 3", "x * x == 2", "w == 1"])
def test_an_assumption_that_nothing_meets_is_an_error(assume):
    with pytest.raises(verify.InputError, match="no input meets"):
        verify.prove(caller(piece("clean"), "clean", assume=assume))


@ENGINES
@pytest.mark.parametrize(
    ("ops", "broken"),
    [
        ([Phase(Fraction(1, 3))], None),
        ([Phase(Fraction(1, 5), (0,)), Phase(Fraction(1, 5), (~0,))], None),
        ([Phase(Fraction(1, 3), c) for c in ((0, 1), (0, ~1), (~0,))], None),
        ([Phase(Fraction(1, 3), c) for c in ((0, 1), (0, ~1), (~0, 1))], "phase"),
        ([Phase(Fraction(1, 2**70), (0, 1))], "phase"),
        ([Zero(2), Gate(2, (0, 1)), Gate(2, (1, 0)), Zero(2)], None),
        ([Gate(2, (0, 1)), Zero(2), Gate(2, (0, 1))], "target"),
    ],
)
def test_phases_and_uncomputation(ops, broken, engine):
    b = Builder("marked")
    b.register("x", 2), b.register("w", 1, "clean")
    b.extend(ops)
    result = verify.prove(b.build(""), engine=engine, certify=True)
    if broken:
        assert result.counterexample.obligation.startswith(broken)
    else:
        assert verify.check_certificate(result.certificate).lemmas == 1


def test_a_callee_s_global_phase_counts_where_the_call_is_conditional():
    b = Builder("global phase")
    b.register("x")
    b.extend([Phase(Fraction(1, 4))])
    inner = b.build("")
    b = Builder("outer")
    x, _ = b.register("x"), b.register("k", 1, "classical")
    b.call_if("k", inner, x=x)
    assert verify.prove(b.build("")).verdict == "refuted"


def test_a_deep_tree_meets_no_recursion_limit():
    block = piece("dirty")
    for level in range(1500):
        b = Builder(f"level {level}")
        b.call(block, x=b.register("x", 2), w=b.register("w", 1, "dirty"))
        block = b.build("x += 1" if level == 1499 else None)
    result = verify.prove(block, certify=True)
    assert result.cost.gates == 2
    assert verify.check_certificate(result.certificate).lemmas == 2
