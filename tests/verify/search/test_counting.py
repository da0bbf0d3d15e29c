"""Failure rates are those of exhaustive simulation, and a bound never passes for an exact claim."""

import json
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest
from attrs import evolve

import verify
from certificates.format import dumps, loads
from circuits.contract import Contract, Register
from circuits.measurement import Measure
from circuits.model import Block, Gate, Phase
from circuits.shares import read_bound
from circuits.simulate import broken, is_valid, run
from tests.verify.engines.bdd.adders import modular_adder
from tests.verify.search.mutants import GATE_CHANGES, mutate
from verify.engines.bdd import trials
from verify.engines.bdd.drawing import draw_valid

HALF = Fraction(1, 2)


def flawed(n=30, rarity=20):
    """It fails where `rarity` bits of a are all 1."""
    registers = (Register("a", range(n)), Register("t", [n]))
    body = (Gate(n, (0,)), Gate(n, tuple(range(rarity))))
    return Block("flawed", n + 1, registers, body, Contract("t ^= a[0]"))


def qasm(tmp_path, name, gates, width=5):
    path = tmp_path / name
    path.write_text(f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n{gates}\n')
    return path


@pytest.mark.parametrize(
    "make",
    [
        lambda: modular_adder(2),
        lambda: verify.build("inc", 4, controls=2),
        lambda: verify.build("promise-inc", 3, variant="linear"),
        lambda: verify.build("add-const", 3),
    ],
)
def test_the_count_is_that_of_exhaustive_simulation(make):
    rng, right = random.Random(4), make()
    for block in [right, *(mutate(right, rng, GATE_CHANGES) for _ in range(8))]:
        valid = [bits for bits in product((0, 1), repeat=block.size) if is_valid(block, bits)]
        failing = sum(bool(broken(block, result)) for result in run(block, valid))
        result = verify.check(block, failure_rate=True, cache=False)
        rate = result.failure_rate
        assert (rate.exact, rate.failing, rate.inputs) == (True, failing, len(valid))
        assert result.verdict == ("refuted" if failing else "proved")


@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize("odd", [(0, 1, 2, 3), (~0, ~1, ~2, ~3)])
def test_the_phase_that_most_inputs_get_is_the_right_one(measured, odd):
    registers = (Register("a", range(4)), Register("w", [4], "clean"))
    body = (Gate(4, odd), Measure(4, 5, x_basis=True)) if measured else (Phase(HALF, odd),)
    block = Block("sign", 5, registers, body, Contract(), bits=int(measured))
    result = verify.check(block, max_failure="1/16", certify=True)
    assert result
    assert (result.failure_rate.wrong_bits, result.failure_rate.wrong_phase) == (0, 1)
    assert verify.check_certificate(loads(dumps(result.certificate))).max_failure == "1/16"
    assert verify.check(block, max_failure="1/17").verdict == "refuted"


def test_a_bound_is_the_claim_and_is_printed():
    result = verify.check(flawed(), max_failure="2**-20")
    text, report = verify.as_text(result), verify.as_json(result)
    assert text.startswith("proved: on all but a share 2**-20 of the valid inputs, t ^= a[0] on")
    assert "proved   function" not in text
    assert "fails   on a share 2**-20 of the valid inputs, counted exactly" in text
    assert report["max_failure"] == "2**-20"
    assert (report["failure_rate"]["log2"], report["failure_rate"]["exact"]) == (-20, True)
    assert report["lemmas"][0]["engine"] == "bdd"
    json.dumps(report)


@pytest.mark.parametrize("bound", ["2**-20.01", "9e-7", 0])
def test_a_share_above_the_bound_is_refuted_with_an_input(bound):
    result = verify.check(flawed(), max_failure=bound, certify=True)
    assert result.verdict == "refuted"
    assert result.counterexample.inputs["a"] & 2**20 - 1 == 2**20 - 1
    assert result.certificate is None


def test_a_bounded_proof_serves_neither_the_cache_nor_a_caller():
    block = verify.check(flawed(), max_failure="2**-20", certify=True).block
    assert verify.prove(block).verdict == "refuted"
    builder = verify.Builder("caller")
    builder.call(block, a=builder.register("a", 30), t=builder.register("t"))
    assert verify.prove(builder.build("t ^= a[0]")).verdict == "refuted"
    with pytest.raises(TypeError, match="max_failure"):
        verify.load(block, "t ^= a[0]", max_failure="2**-20")


@pytest.mark.parametrize(
    ("forge", "message"),
    [
        (lambda c: evolve(c, max_failure=None), "no bound"),
        (lambda c: evolve(c, max_failure=read_bound("2**-21")), "more than a share"),
        (lambda c: evolve(c, count=None), "missing lemma"),
        (lambda c: evolve(c, block=flawed(rarity=19)), "more than a share"),
        (lambda c: evolve(c, count=evolve(c.count, order=c.count.order[1:])), "each free wire"),
        (lambda c: evolve(c, count=evolve(c.count, nodes=3)), "need over 3 nodes"),
    ],
)
def test_a_forged_count_is_rejected(forge, message):
    certificate = verify.check(flawed(), max_failure="2**-20", certify=True).certificate
    claim = verify.check_certificate(loads(dumps(certificate))).claim
    assert claim.startswith("on all but a share 2**-20 of the valid inputs, ")
    with pytest.raises(verify.RejectedError, match=message):
        verify.check_certificate(loads(dumps(forge(certificate))))


@pytest.fixture
def out_of_reach(monkeypatch):
    monkeypatch.setattr("verify.search.counting.in_some_order", _too_large)


def _too_large(*_):
    raise trials.TooLargeError("too many nodes")


def test_an_estimate_is_marked_and_decides_no_bound(out_of_reach):
    for bound in ("0.5", "1e-9"):
        result = verify.check(flawed(rarity=3), max_failure=bound, certify=True)
        assert (result.verdict, result.certificate) == ("unknown", None)
    low, high = verify.as_json(result)["failure_rate"]["interval"]
    assert 0.1 < low < 1 / 8 < high < 0.15
    assert not result.failure_rate.exact
    assert "fails   an estimate: " in verify.as_text(result)
    assert verify.check(flawed(rarity=3), failure_rate=True).verdict == "refuted"


def test_a_proof_for_every_input_meets_any_bound(out_of_reach):
    result = verify.check(modular_adder(3), max_failure="1e-9", certify=True)
    assert (result.verdict, result.failure_rate.log2) == ("proved", None)
    assert verify.check_certificate(loads(dumps(result.certificate))).max_failure == "1e-9"


def test_samples_are_uniform_however_narrow_the_assumption():
    block = Block("few", 64, (Register("a", range(64)),), (), Contract("", "a < 5 or a == 2**63"))
    counts = Counter(draw_valid(block, 1200))
    assert all(is_valid(block, bits) for bits in counts)
    assert len(counts) == 6
    assert all(160 < count < 240 for count in counts.values())


def test_one_input_does_not_refute_a_bound_on_gates_that_do_not_lift(tmp_path):
    path = qasm(tmp_path, "h.qasm", "ch q[0], q[1];")
    assert verify.check(path, "").verdict == "refuted"
    assert verify.check(path, "", max_failure="0.6").verdict == "unknown"


@pytest.mark.parametrize(
    ("roles", "share"),
    [({}, 4), ({"garbage": "q[4]"}, 4), ({"clean": "q[3]"}, 4), ({"strong_promise": "q[4]"}, 8)],
)
def test_two_circuits_differ_on_a_share_of_their_own_inputs(tmp_path, roles, share):
    first, second = qasm(tmp_path, "a.qasm", ""), qasm(tmp_path, "b.qasm", "ccx q[0], q[1], q[2];")
    result = verify.equiv(first, second, max_failure=f"1/{share}", certify=True, **roles)
    assert result.claim.startswith(f"on all but a share 1/{share} ")
    assert result.failure_rate.share == Fraction(1, share)
    assert verify.check_certificate(result.certificate).max_failure
    assert verify.equiv(first, second, max_failure=f"1/{share + 1}", **roles).verdict == "refuted"


def test_the_gate_demands_the_very_bound_that_was_proved(tmp_path):
    qasm(tmp_path, "c.qasm", "ccx q[0], q[1], q[2];")

    def gate(line, update=False):
        claim = f'[[claim]]\nname = "c"\nfile = "c.qasm"\nspec = ""\n{line}\n'
        (tmp_path / "verify.toml").write_text(claim)
        return verify.run_gate(tmp_path / "verify.toml", update=update).claims[0]

    assert gate('max_failure = "2**-2"', update=True).status == "passed"
    assert gate("max_failure = 0.25").claim.startswith("on all but a share 2**-2 ")
    assert gate("max_failure = 0.25").status == "passed"
    assert "only that at most a share 2**-2 " in gate("max_failure = 0.25").notes[0]
    assert gate("").status == gate("max_failure = 0.2").status == "stale"
    assert "a share 2**-2 " in gate("max_failure = 0.2", update=True).message
    with pytest.raises(verify.InputError, match="max_failure must be"):
        gate("max_failure = 2")


@pytest.mark.parametrize("sign", ["", "NEG if b2\n"])
def test_a_reference_that_fails_for_some_classical_inputs_does_not_swell_the_count(tmp_path, sign):
    """With no sign, every input of the qubits has the odd phase for one value of the bits."""
    registers = "".join(
        f"APPEND_TO_REGISTER q{k} r0\nAPPEND_TO_REGISTER b{k} r1\n" for k in range(2)
    )
    mask = "" if sign else "X q0 if b0\nX q1 if b1\n"
    odd = f"CZ q0 q1{' if b0' * bool(sign)}\n"
    path = tmp_path / "odd.kmx"
    path.write_text(f"{registers}HMR q2 b2\n{sign}{mask}{odd}{mask}")
    share = Fraction(1, 8 if sign else 4)
    result = verify.check(path, "r0 = r0", max_failure=share, certify=True)
    assert result and result.failure_rate.share == share
    assert verify.check_certificate(result.certificate)
    assert verify.check(path, "r0 = r0", max_failure=share / 2).verdict == "refuted"
