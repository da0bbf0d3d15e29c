"""Random circuits with measurements, conditions and resets, against all their branches."""

import random
from collections import Counter

import pytest

import verify
from certificates.checker import check
from certificates.format import dumps, loads
from circuits.measurement import Measure
from circuits.model import Phase
from circuits.programs.gates import phase
from circuits.programs.program import Program
from encoders import results
from tests.verify.api.branches import CONSTANT, block_of, is_right, mutated, right_circuit


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def program_of(body):
    """As the kickmix reader would give it."""
    ops = (phase(2 * op.turns, op.controls) if isinstance(op, Phase) else op for op in body)
    wires, bits = ("a", "b", "c", "w0", "w1"), ("k0", "m0", "m1", "m2")
    header = {"bits": bits, "classical": {"k": (CONSTANT,)}, "clean": (3, 4), "strict_sign": True}
    return Program("random", wires, {"data": (0, 1, 2)}, (*ops,), **header)


def cases(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        body, toffolis = right_circuit(rng)
        assert is_right(body, toffolis)
        changed = mutated(rng, body)
        yield body, changed, toffolis, "proved" if is_right(changed, toffolis) else "refuted"


def test_the_verdict_is_that_of_all_branches(route):
    verdicts = Counter()
    for _, body, toffolis, verdict in cases(route, 100):
        result = verify.prove(block_of(body, toffolis), jobs=1, cache=False, certify=True)
        assert result.verdict == verdict, body
        if result:
            check(loads(dumps(result.certificate)))
        verdicts[verdict] += 1
    assert min(verdicts["proved"], verdicts["refuted"]) >= 20


def test_so_it_is_where_the_results_are_too_mixed_for_polynomials(monkeypatch):
    monkeypatch.setattr(results, "_BASE_WORK", 0)
    monkeypatch.setattr(results, "_WORK_PER_STEP", 0)
    for _, body, toffolis, verdict in cases(1, 40):
        assert verify.prove(block_of(body, toffolis), jobs=1, cache=False).verdict == verdict, body


def test_so_it_is_for_programs_and_for_pairs_of_them():
    for right, body, toffolis, verdict in cases(2, 40):
        spec, program = block_of(body, toffolis).contract.spec, program_of(body)
        assert verify.check(program, spec, jobs=1, cache=False).verdict == verdict, body
        pair = (program, program_of(right))[:: 1 if len(body) % 2 else -1]
        assert verify.equiv(*pair, jobs=1, cache=False).verdict == verdict, body


def test_dropping_any_one_correction_is_refuted():
    dropped = 0
    for body, _, toffolis, _ in cases(3, 25):
        for at, op in enumerate(body):
            if (
                isinstance(op, Phase)
                and len(op.controls) == 3
                and isinstance(body[at - 1], Measure)
            ):
                rest = body[:at] + body[at + 1 :]
                assert (
                    verify.prove(block_of(rest, toffolis), jobs=1, cache=False).verdict == "refuted"
                )
                dropped += 1
    assert dropped >= 10


@pytest.mark.slow
def test_many_more():
    for _, body, toffolis, verdict in cases(4, 3000):
        assert verify.prove(block_of(body, toffolis), jobs=1, cache=False).verdict == verdict, body
