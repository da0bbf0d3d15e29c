"""Contracts that stand for blocks that measure, and twins that stand for files that do."""

import random
from collections import Counter

import pytest
from attrs import evolve

import verify
from certificates.checker import check
from certificates.errors import RejectedError
from certificates.format import dumps, loads
from circuits import formats
from circuits.contract import Obligation
from circuits.lifting.erasures import twin_of
from circuits.measurement import Measure, Reset
from circuits.model import Block, Gate, Phase
from tests.verify.api.branches import (
    HALF,
    REGISTERS,
    block_of,
    is_right,
    mutated,
    right_circuit,
)
from tests.verify.cli.run import run


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def proved(block):
    result = verify.prove(block, jobs=1, cache=False, certify=True)
    if result:
        check(loads(dumps(result.certificate)))
    return result


def test_a_caller_gets_the_verdict_of_the_opened_gates():
    rng, seen = random.Random(5), Counter()
    for _ in range(60):
        body, toffolis = right_circuit(rng)
        callee = block_of(mutated(rng, body) if rng.random() < 0.4 else body, toffolis)
        b = verify.Builder("caller")
        x = {name: b.register(name)[0] for name in "abc"}
        w = b.register("w", 2, role := rng.choice(("clean", "zero")))
        b.view("left", w * (role == "zero"), "garbage")
        b.register("k", 1, "classical")
        for _ in range(2):
            if rng.random() < 0.25:
                b.cx(rng.choice([*x.values()]), rng.choice(w))
            b.call(callee, **x, w=w, k="k")
        top = b.build("; ".join([callee.contract.spec] * 2))
        result = proved(top)
        assert result.verdict == verify.prove(top, jobs=1, cache=False, flat=True).verdict
        seen[result.verdict, len(result.lemmas)] += 1
    assert min(seen["proved", 2], seen["refuted", 0]) >= 10


def resetting(copied):
    inner = verify.Builder("reset")
    inner.reset(*inner.register("w", 1, "clean"))
    b = verify.Builder("caller")
    (x,), (w,) = b.register("x"), b.register("w", 1, "zero")
    b.view("left", [w], "garbage")
    b.extend([Gate(w, (x,))] * copied)
    b.call(inner.build(""), w=w)
    return b.build("")


def test_a_call_outside_the_contract_may_leak_though_no_output_shows_it():
    certificate = proved(resetting(False)).certificate
    assert len(certificate.lemmas) == 2
    leaky = resetting(True)
    assert proved(leaky).counterexample.obligation == Obligation.PHASE
    lemmas = {**certificate.lemmas, leaky.digest: certificate.lemmas[certificate.block.digest]}
    with pytest.raises(RejectedError, match="phase independent of the input' has no proof"):
        check(evolve(certificate, block=leaky, lemmas=lemmas))


def multiplier(n, drop=None):
    """Rows of measured adders, with its calls."""
    b = verify.Builder("product")
    a, x, y = (b.register(name, n) for name in "axy")
    w = b.register("w", n + 1, "clean")
    for i in range(n):
        k, row = n - i, verify.Builder(f"row({n - i})")
        c, p, q = row.register("c", 1, "control"), row.register("a", k), row.register("b", k)
        spare = row.register("w", k + 1, "clean")
        adder = verify.build("add", k, variant="measured", controls=1)
        # No row wants the carry out.
        body = [op for op in adder.body if getattr(op, "target", None) != adder.views["z"][0]]
        if i == drop:
            body.remove(next(op for op in body if isinstance(op, Phase)))
        row.call(
            evolve(adder, body=tuple(body), contract=None), c=c, a=p, b=q, z=spare[0], w=spare[1:]
        )
        b.call(row.build("b += a"), c=x[i], a=a[:k], b=y[i:], w=w)
    return b.build("y += a * x", integers=True)


def test_measured_rows_compose_as_words():
    assert [lemma.engine for lemma in proved(multiplier(6)).lemmas][5:] == ["cadical", "words"]
    assert proved(multiplier(6, drop=2)).counterexample.obligation == Obligation.PHASE


def test_where_the_twin_is_right_so_is_the_circuit():
    rng, seen = random.Random(6), Counter()
    toffolis = [Gate(2, (0, 1))]
    erased = [Measure(3, 6, x_basis=True), Gate(3, (6,)), Phase(HALF, (6, 0, 1)), Reset(3)]
    repaired = [
        Measure(3, 6, x_basis=True),
        *(Gate(4, (6, 0, 1)), Phase(HALF, (6, 4))),
        *(Measure(4, 7, (6,), x_basis=True), Phase(HALF, (6, 7, 0, 1))),
    ]
    for _ in range(500):
        body = mutated(rng, [Gate(3, (0, 1)), Gate(2, (3,)), *rng.choice((erased, repaired))])
        contract = block_of(body, toffolis).contract
        if twin := twin_of(Block("random", 5, REGISTERS[:-1], tuple(body), contract, bits=4)):
            right = bool(verify.prove(twin, jobs=1, cache=False))
            assert not right or is_right(body, toffolis), body
            seen[right] += 1
    assert min(seen.values()) >= 10


@pytest.mark.parametrize(
    ("after", "twin"),
    [
        ([Gate(2, (3,)), Phase(HALF, (3, 0, 1)), Reset(2)], True),
        ([Gate(2, (3,)), Phase(HALF, (3, 0, 1)), Gate(2, (3,))], True),
        ([Gate(2, (3,)), Phase(HALF, (3, 0, 1))], False),
        ([Gate(2, (3,)), Gate(0, (2,)), Reset(2)], False),
        ([Phase(HALF / 2, (3, 0, 1))], False),
        ([Phase(HALF, (~3, 0, 1))], False),
        ([Phase(HALF, (3, 4, 0))], False),
        ([Phase(HALF, (3, 2))], False),
        ([Gate(0, (3, 1)), Phase(HALF, (3, 0)), Gate(0, (3, 1))], True),
        ([Gate(0, (3, 1)), Phase(HALF, (3, 0))], False),
        ([Gate(0, (3, 1)), Gate(1, (3,)), Gate(0, (3, 1)), Gate(1, (3,))], False),
        ([Measure(1, 4, (3,), x_basis=True), Phase(HALF, (3, 4, 0))], False),
        ([Measure(1, 3, (3,), x_basis=True), Phase(HALF, (3, 0))], False),
        ([Gate(0), Phase(HALF, (3, 0, 1))], False),
    ],
)
def test_only_a_repair_that_follows_at_once_and_cancels_has_a_twin(after, twin):
    block = Block("erasure", 3, (), (Measure(2, 3, x_basis=True), *after), bits=2)
    assert (twin_of(block) is not None) == twin


def test_a_flat_file_is_proved_and_certified_through_its_twin(tmp_path):
    text, path, cert = formats.dumps(multiplier(13), "kmx"), tmp_path / "c.kmx", tmp_path / "c.cert"
    path.write_text(text)
    result = verify.check(path, "y += a * x", jobs=1, certify=True)
    assert result.lemmas[-1].engine == "words" and Obligation.PHASE in result.block.obligations
    assert [o.name for o in result.obligations] == result.block.obligations
    cert.write_bytes(dumps(result.certificate))
    assert run("cert", cert, "--circuit", path).code == 0
    claim = 'certificates = "."\n[[claim]]\nname = "c"\nfile = "c.kmx"\nspec = "y += a * x"'
    (tmp_path / "verify.toml").write_text(claim)
    assert run("gate", tmp_path / "verify.toml").code == 0

    lines = text.splitlines()
    del lines[[k for k, line in enumerate(lines) if line.startswith("CZ")][20]]
    path.write_text("\n".join(lines))
    assert verify.check(path, "y += a * x", jobs=1).counterexample.obligation == Obligation.PHASE
    assert run("gate", tmp_path / "verify.toml").code == 1
    with pytest.raises(RejectedError, match="does not lift to the block"):
        check(evolve(result.certificate, source=formats.read(path)))
