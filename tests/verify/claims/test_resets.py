"""A reset is an operation: no role, flag or second circuit makes it go away."""

import pytest

import verify
from tests.verify.api.small import ADDER, qasm
from tests.verify.cli.run import run


@pytest.fixture
def zeroing(tmp_path):
    """An adder that always gives 0."""
    path, text = tmp_path / "zeroing.qasm", ADDER.read_text()
    end = text.index(";", text.rindex("qreg")) + 1
    path.write_text(f"{text[:end]} reset a; reset b;{text[end:]}")
    return path


def test_the_claim_shows_a_reset(zeroing):
    result = verify.check(zeroing, "b += a", clean="carry")
    assert result and result.claim == "b += a on zero a[4], zero b[4], clean carry[1]"


@pytest.mark.parametrize("other", [(), (ADDER,)])
def test_ignoring_a_reset_is_refuted_and_the_flag_is_named(zeroing, other):
    words = ["equiv", zeroing, ADDER] if other else ["check", zeroing, "--spec", "b += a"]
    words += ["--clean", "carry", *["--no-headers"] * (not other)]
    ran = run(*words)
    assert ran.code == 1 and "--zero a,b" in ran.out and "ignored" not in ran.out
    assert run(*words, "--zero", "a,b").code == 0


@pytest.mark.parametrize("keys", ['spec = "b += a"\nheaders = false', 'equiv = "adder.qasm"'])
def test_the_gate_follows_a_reset(zeroing, keys):
    folder, resetting = zeroing.parent, zeroing.read_text()
    (folder / "adder.qasm").write_text(ADDER.read_text())
    manifest = folder / "verify.toml"
    claim = 'name = "add"\nfile = "zeroing.qasm"\nclean = "carry"'
    manifest.write_text(f"version = 1\n[[claim]]\n{claim}\n{keys}\n")
    zeroing.write_text(ADDER.read_text())
    assert verify.run_gate(manifest, update=True, jobs=1)
    zeroing.write_text(resetting)
    [stale] = verify.run_gate(manifest, jobs=1).claims
    assert stale.status == "stale" and "resets a,b" in stale.message
    assert verify.run_gate(manifest, update=True, jobs=1).claims[0].status == "refuted"


@pytest.mark.parametrize("role", ["dirty", "one", "control", "promise", "strong_promise"])
def test_no_role_overrides_a_reset(role):
    result = verify.check(qasm("qreg a[1]; qreg g[1]; reset g;"), "", **{role: "g"})
    assert not result and "--clean g" in verify.as_text(result)


@pytest.mark.parametrize("role", ["zero", "clean", "garbage"])
def test_roles_that_agree_with_a_reset(role):
    assert verify.check(qasm("qreg a[1]; qreg g[1]; reset g; cx g, a;"), "", **{role: "g"})


def test_a_counterexample_shows_the_reset():
    example = verify.check(qasm("qreg g[1]; reset g;"), "", dirty="g").counterexample
    assert (example.inputs, example.actual) == ({"g": 1}, {"g": 0})


def test_a_wire_that_both_circuits_reset_starts_at_0():
    first, second = (qasm(f"qreg q[2]; reset q[0]; {gates}") for gates in ("cx q[0], q[1];", ""))
    result = verify.equiv(first, second)
    assert result and result.claim.endswith("; zero q[0]")
    assert not verify.equiv(first, second, dirty="q[0]")
    assert not verify.equiv(first, qasm("qreg q[2]; reset q[0]; x q[1];"))


def test_equal_superpositions_after_a_reset_are_not_refuted():
    first = qasm("qreg q[2]; reset q[0]; h q[1]; cz q[0], q[1]; ")
    second = qasm("qreg q[2]; reset q[0]; h q[1];")
    assert verify.equiv(first, second, garbage="q[0]").verdict != "refuted"
    assert verify.equiv(first, second)


def test_a_survey_does_not_call_a_reset_wire_restored():
    found = verify.survey(qasm("qreg q[2]; reset q[0];"), headers=False)
    assert (found.restored, found.restored_from_zero) == (("q[1]",), ("q[0]",))
