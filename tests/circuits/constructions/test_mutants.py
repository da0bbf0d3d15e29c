"""One gate dropped, added or rewired, anywhere in the tree: the verdict equals simulation."""

import itertools
import random

import pytest
from attrs import evolve

from circuits.model import Call, Gate, walk
from circuits.simulate import broken, is_valid, run
from circuits.spec.concrete import to_bits
from verify import Verdict, build, prove

SMALL = {
    "promise-v": {"n": 3},
    "cmp": {"n": 3, "controls": 1},
    "cmp-const": {"n": 4},
    "add": {"n": 3, "controls": 1},
    "add-const": {"n": 4, "controls": 1},
    "mod-add": {"n": 2, "controls": 1},
    "mod-mul": {"n": 2, "controls": 1, "const": 2, "modulus": 3},
    "mod-exp": {"n": 2, "const": 2, "modulus": 3},
}


def with_body(top, victim, body):
    """The tree with one block's body replaced. Every contract stays, true or not."""
    new = {}
    for block in walk(top):
        ops = body if block == victim else block.body
        calls = (evolve(op, block=new[op.block]) if isinstance(op, Call) else op for op in ops)
        new[block] = evolve(block, body=tuple(calls))
    return new[top]


def mutant(top, rng):
    victim = rng.choice([b for b in walk(top) if any(isinstance(op, Gate) for op in b.body)])
    body = list(victim.body)
    place = rng.choice([i for i, op in enumerate(body) if isinstance(op, Gate)])
    target, *controls = rng.sample(range(victim.width), min(victim.width, rng.randint(1, 3)))
    other = Gate(target, tuple(controls))
    body[place : place + 1] = rng.choice([[], [other], [other, body[place]]])
    return with_body(top, victim, body)


def is_wrong(block):
    rows = [r for r in itertools.product((0, 1), repeat=block.size) if is_valid(block, r)]
    return any(broken(block, result) for result in run(block, rows))


def assert_replays(block, example):
    constants = [to_bits(example.inputs[r.name], len(r.wires)) for r in block.classical]
    (result,) = run(block, [[*map(int, example.input_bits), *itertools.chain(*constants)]])
    assert example.obligation in broken(block, result)


@pytest.mark.parametrize("name", SMALL)
def test_verdict_equals_exhaustive_simulation(name):
    rng, refuted = random.Random(name), 0
    for _ in range(6):
        block = mutant(build(name, **SMALL[name]), rng)
        result = prove(block)
        assert result.verdict is (Verdict.REFUTED if is_wrong(block) else Verdict.PROVED)
        if result.counterexample:
            assert_replays(block, result.counterexample)
            refuted += 1
    assert refuted


@pytest.mark.parametrize("name", ["cmp-const", "add-const", "mod-add"])
def test_a_fault_for_one_constant_in_a_million_names_it(name):
    block = build(name, 20)
    secret = to_bits(0x5EED1, 20)
    only = tuple(w if bit else ~w for w, bit in zip(block.views["c"], secret, strict=True))
    faulty = with_body(block, block, [*block.body, Gate(0, only)])
    example = prove(faulty).counterexample
    assert example.inputs["c"] == 0x5EED1
    assert_replays(faulty, example)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("promise-v", {"n": 40}),
        ("cmp", {"n": 128}),
        ("cmp-const", {"n": 40}),
        ("add", {"n": 40, "controls": 2}),
        ("add-const", {"n": 24}),
        ("mod-add", {"n": 12}),
        ("mod-mul", {"n": 8, "const": 77, "modulus": 251}),
        ("mod-exp", {"n": 3, "const": 3, "modulus": 7}),
    ],
)
def test_a_dropped_toffoli_deep_in_a_wide_circuit_is_refuted(name, options):
    block = build(name, **options)
    victim, toffoli = next(
        (inner, i)
        for inner in walk(block)
        for i, op in enumerate(inner.body)
        if isinstance(op, Gate) and len(op.controls) == 2
    )
    faulty = with_body(block, victim, victim.body[:toffoli] + victim.body[toffoli + 1 :])
    assert_replays(faulty, prove(faulty).counterexample)
