"""What the lemma cache serves, and what it must not."""

import random

import pytest
from attrs import evolve

import encoders
import verify
from certificates.format import dumps
from circuits.constructions.builder import Builder
from circuits.model import Call, Gate, walk
from tests.verify.runners.jobs import caller, chain, flip
from verify.engines.order import solve
from verify.runners import cache
from verify.runners.cache import LemmaCache
from verify.runners.store import open_store
from verify.tasks.task import Task


def cached(block, **options):
    result = verify.prove(block, **options)
    assert result, result
    return [lemma.cached for lemma in result.lemmas]


def entries():
    return sorted(open_store().folder.iterdir())


def test_a_second_proof_comes_from_the_cache():
    block = verify.build("inc", 24)
    assert not any(cached(block))
    assert all(cached(block))


def test_no_cache_neither_reads_nor_writes():
    assert cached(flip(), cache=False) == [False]
    assert entries() == []
    cached(flip())
    assert cached(flip(), cache=False) == [False]


def test_an_edit_inside_a_callee_leaves_its_callers_proved():
    cached(caller(caller((flip(),))))
    assert cached(caller(caller((flip(idle=1),)))) == [False, True, True]


def test_a_new_contract_on_a_callee_is_a_new_obligation_for_its_caller():
    cached(caller(caller(flip())))
    assert cached(caller(caller(flip(spec="y = y ^ x")))) == [False, False, True]


def test_a_broken_callee_is_refuted_under_a_cached_caller():
    cached(caller(flip()))
    assert verify.prove(caller(flip(broken=True))).verdict == "refuted"


def test_an_edit_inside_an_inlined_block_is_an_edit_to_its_caller():
    cached(caller(caller(flip(spec=None), spec=None)))
    edited = caller(caller(flip(broken=True, spec=None), spec=None))
    assert verify.prove(edited).verdict == "refuted"


def scribble(value: int):
    """Its contract says nothing of y, so the two versions have one interface."""
    b = Builder("scribble")
    b.register("x", 2)
    b.x(b.register("y", 2, "garbage")[value])
    return b.build("")


def test_two_callees_with_one_interface_do_not_pass_for_one():
    assert cached(caller(scribble(0), (scribble(0),), spec="")) == [False, False]
    assert verify.prove(caller(scribble(0), (scribble(1),), spec="")).verdict == "refuted"


@pytest.mark.parametrize("engine", ["cadical", "z3"])
def test_a_callee_that_was_opened_for_an_inverse_call_is_part_of_the_entry(engine):
    def top(value):
        return caller((scribble(value),), spec="y ^= 1")

    cached(top(0), engine=engine)
    assert all(cached(top(0), engine=engine))
    assert verify.prove(top(1), engine=engine).verdict == "refuted"


def test_the_engine_the_hints_and_the_encoder_are_in_the_key(monkeypatch):
    cached(caller(flip()))
    assert cached(caller(flip()), engine="z3") == [False, False]
    assert cached(caller(flip(), splits=["x[0]"])) == [True, False]
    monkeypatch.setattr(encoders, "VERSION", encoders.VERSION + 1)
    assert cached(caller(flip())) == [False, False]


def test_a_damaged_entry_is_a_miss_and_is_replaced():
    cached(flip())
    for path in entries():
        path.write_bytes(path.read_bytes()[:-1])
    assert cached(flip()) == [False]
    assert cached(flip()) == [True]


def test_a_cache_that_cannot_be_made_does_not_fail_a_proof(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("VERIFY_CACHE_DIR", str(tmp_path / "file"))
    assert cached(flip()) == cached(flip()) == [False]


def test_a_certificate_needs_entries_with_proofs_and_also_serves_plain_proofs():
    cached(flip())
    assert cached(flip(), certify=True) == [False]
    assert cached(flip(), certify=True) == [True]
    cached(flip(1), certify=True)
    assert cached(flip(1)) == [True]


def test_a_false_entry_never_reaches_a_certificate():
    honest, false = (Task(flip(broken=b), frozenset(), "cadical", True) for b in (False, True))
    LemmaCache(open_store()).put(false, solve(honest).lemma, reopened=False)
    assert verify.prove(false.block, certify=True).verdict == "refuted"


def edited(top, old, new):
    """The tree with one block replaced."""
    done = {old: new}
    for block in walk(top):
        body = [
            evolve(op, block=done[op.block]) if isinstance(op, Call) else op for op in block.body
        ]
        done.setdefault(block, evolve(block, body=tuple(body)))
    return done[top]


def test_a_certificate_has_the_same_bytes_warm_and_cold():
    top = verify.build("inc", 32)
    leaf = next(block for block in walk(top) if block.contract)
    other = edited(top, leaf, evolve(leaf, body=(Gate(0), Gate(0), *leaf.body)))
    cached(top, certify=True)
    for block in (top, other):
        warm = verify.prove(block, certify=True)
        cold = verify.prove(block, certify=True, cache=False, jobs=1)
        assert sum(lemma.cached for lemma in warm.lemmas) > len(warm.lemmas) // 2
        assert dumps(warm.certificate) == dumps(cold.certificate)
        verify.check_certificate(warm.certificate)


def test_a_warm_cache_changes_no_verdict_on_mutants():
    top, rng, verdicts = verify.build("inc", 9), random.Random(5), set()
    cached(top)
    for _ in range(40):
        block = rng.choice([block for block in walk(top) if block.body])
        body, place = list(block.body), rng.randrange(len(block.body))
        body[place : place + 1] = rng.choice([[], [body[place]] * 2, [body[place]] * 3])
        mutant = edited(top, block, evolve(block, body=tuple(body)))
        verdict = verify.prove(mutant).verdict
        assert verdict == verify.prove(mutant, cache=False).verdict
        verdicts.add(verdict)
    assert verdicts == {"proved", "refuted"}


def test_a_deep_tree():
    assert len(cached(chain(1100))) == 1100


def test_the_cost_of_a_large_tree_is_remembered_for_that_tree_alone(monkeypatch):
    monkeypatch.setattr(cache, "_WORTH_REMEMBERING", 0)
    blocks = verify.build("cmp-const", 9), verify.build("cmp-const", 9, const=5)
    costs = [verify.cost(block) for block in blocks]
    assert [verify.prove(block).cost for block in blocks] == costs
    monkeypatch.setattr(cache, "cost", None)
    assert [verify.prove(block).cost for block in blocks] == costs
