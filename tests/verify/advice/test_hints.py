import pytest

import verify
from tests.verify.api.small import ADDER, FAULTY, qasm, real

LESS = real("a b z", "t3 -a b z")


def advice(*arguments, **keywords):
    result = verify.check(*arguments, **keywords)
    assert result.verdict == "refuted"
    return " | ".join(result.notes)


@pytest.mark.parametrize(
    ("spec", "keywords", "hint"),
    [
        ("b += a", {"registers": {"a": "a[3..0]"}}, "a reversed"),
        ("b += a", {"registers": {"a": "a[3..0]", "b": "b[3..0]"}}, "a and b reversed"),
        ("a += b", {}, "a and b swapped"),
        ("b -= a", {}, "'+=' for '-='"),
    ],
)
def test_a_misread_adder(spec, keywords, hint):
    assert f"the claim holds with {hint}" in advice(ADDER, spec, clean="carry", **keywords)


def test_a_comparison_the_wrong_way_round():
    assert "holds with '<' for '>': z ^= a < b" in advice(LESS, "z ^= a > b")
    assert "holds with '<' for '<='" in advice(LESS, "z ^= a << 0 <= b")


def test_an_ancilla_that_must_be_clean():
    assert "holds with carry clean, not dirty" in advice(ADDER, "b += a", dirty="carry")
    assert "holds with carry clean" in advice(ADDER, "b += a")
    assert "holds with z zero" in advice(LESS, "z = a < b")


def test_a_circuit_that_lifts_only_on_a_clean_ancilla():
    assert "holds with q[0] clean" in advice(qasm("qreg q[2]; ch q[0], q[1];"), "", dirty="q")


def test_a_wire_that_is_not_restored():
    assert "holds with a as garbage" in advice(real("a b", "t2 a b; t1 a"), "b ^= a")


def test_a_real_fault_gets_no_advice():
    assert advice(FAULTY, "b += a", clean="carry") == ""


def test_a_guess_that_only_simulation_passes_is_not_offered():
    wires = [f"w{i}" for i in range(60)]
    rare = " ".join(("-" if i * i % 7 < 2 else "") + wire for i, wire in enumerate(wires))
    circuit = real(f"a b z {' '.join(wires)}", f"t3 -a b z; t61 {rare} z")
    assert "'<'" not in advice(circuit, "z ^= a > b")


def test_advice_has_a_time_limit(monkeypatch):
    monkeypatch.setattr("verify.advice.hints.SECONDS", 0.0)
    assert advice(LESS, "z ^= a > b") == ""
