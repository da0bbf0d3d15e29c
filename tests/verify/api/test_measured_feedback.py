"""OpenQASM, Qiskit and Cirq circuits that measure get the verdict of an exact simulation."""

import random
from collections import Counter

import pytest

import verify
from certificates.format import dumps, loads
from circuits import formats
from tests.verify.api import feedback
from tests.verify.api.small import qasm

SPELLINGS = {
    "qasm": lambda steps: formats.parse(feedback.as_qasm(steps)),
    "export": lambda steps: formats.parse(formats.dumps(SPELLINGS["qasm"](steps), "qasm3")),
    "qiskit": feedback.as_qiskit,
    "cirq": feedback.as_cirq,
}


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def decide(circuit, table):
    return verify.check(circuit, f"x = {table}[x]", registers={"x": "q[0..2]"}, clean="q[3..4]")


@pytest.mark.parametrize("rounds", [24, pytest.param(600, marks=pytest.mark.slow)])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_random_circuits(spelling, rounds):
    if spelling in ("qiskit", "cirq"):
        pytest.importorskip(spelling)
    seen = Counter()
    for seed in range(rounds):
        rng = random.Random(f"{spelling} {seed}")
        steps, table = feedback.right(rng)
        assert feedback.holds(steps, table)
        for _ in range(changes := seed % 3):
            steps = feedback.disturbed(steps, rng)
        if (circuit := SPELLINGS[spelling](feedback.touched(steps))) is None:
            continue
        verdict = str(decide(circuit, table).verdict)
        expected = "proved" if feedback.holds(steps, table) else "refuted"
        assert verdict == expected or (changes and verdict == "unknown"), (seed, steps)
        seen[verdict] += 1
    assert min(seen["proved"], seen["refuted"]) > rounds / 5 and seen["unknown"] < rounds / 8, seen


ERASED = """OPENQASM 3; include "stdgates.inc"; qubit[2] a; qubit t; qubit w; bit[2] m; bit k;
ccx a[0], a[1], w; cx w, t; h w; m[1] = measure w; reset w; """
FIX = "cz a[0], a[1];"


@pytest.mark.parametrize(
    ("rest", "verdict"),
    [
        (f"if (m == 2) {FIX}", "proved"),
        (f"if (m == 1) {FIX}", "refuted"),
        (f'if (m == "10") {FIX}', "proved"),
        (f"if (m[-1] == true) {FIX}", "proved"),
        (f"if (m > 1 && !k) {FIX}", "proved"),
        (f"if (m[0] || k) {FIX}", "refuted"),
        (f"if (m[1] == 0) {{ }} else {{ {FIX} }}", "proved"),
        (f"if (m[1]) {{ m = 0; {FIX} }} else {{ z a[0]; z a[0]; }}", "proved"),
        (f"if (m[1]) {{ m = 0; }} else {{ {FIX} }} {FIX}", "proved"),
        (f"k = m[1]; m = 0; if (k) {FIX}", "proved"),
        (f"k = m[1]; m = 0; if (m[1]) {FIX}", "refuted"),
        (f"k = 1; k ^= m[1]; if (!k) {FIX}", "proved"),
        (f'bit[2] one = "01"; if (one[0] & m[1]) {FIX}', "proved"),
        (f'bit[2] one = "01"; if (one[1] & m[1]) {FIX}', "refuted"),
        (f"for int i in [0:1] {{ bit own; own ^= m[1]; if (own) {FIX} }}", "refuted"),
        (f"for int i in [0:2] {{ bit own; own ^= m[1]; if (own) {FIX} }}", "proved"),
        ("if (m[1]) { h a[1]; cx a[0], a[1]; h a[1]; }", "proved"),
        (f"if (m[1]) {FIX} m = measure a;", "proved"),
        (f"m[0] = measure t; if (m[1]) {FIX} x t; x t;", "refuted"),
        (f"if (m[1]) {FIX} reset t;", "refuted"),
    ],
)
def test_bits_in_openqasm_3(rest, verdict):
    assert verify.check(formats.parse(ERASED + rest), "t ^= a == 3", clean="w").verdict == verdict


def test_a_loop_until_success_is_unknown_with_its_line():
    text = f"{ERASED}\nwhile (m[1]) {{ h w; m[1] = measure w; reset w; }}"
    result = verify.check(formats.parse(text), "t ^= a == 3", clean="w")
    assert result.verdict == "unknown"
    assert "line 3" in result.reason and "while" in result.reason


def test_openqasm_2_is_certified_and_compared():
    head = "qreg a[2]; qreg t[1]; qreg w[1]; creg m[1];"
    erased = f"{head} ccx a[0], a[1], w; cx w, t; h w; measure w -> m; reset w;"
    right, plain = qasm(f"{erased} if (m == 1) {FIX}"), qasm(f"{head} ccx a[0], a[1], t;")
    result = verify.check(right, "t ^= a == 3", clean="w", certify=True)
    assert verify.check_certificate(loads(dumps(result.certificate))).claim == result.claim
    assert verify.equiv(right, plain, clean="w") and verify.equiv(plain, right, clean="w")
    assert verify.equiv(qasm(erased), plain, clean="w").verdict == "refuted"


@pytest.mark.parametrize(
    ("name", "options"),
    [("add", {"variant": "measured"}), ("add-const", {"variant": "vented", "const": 91})],
)
def test_an_export_reads_back_and_is_proved(name, options):
    block = verify.build(name, 8, **options)
    roles = {}
    for register in block.registers:
        if register.role in ("clean", "dirty"):
            roles.setdefault(str(register.role), []).append(register.name)
    roles = {role: ",".join(names) for role, names in roles.items()}
    text = formats.dumps(block, "qasm3")
    assert verify.check(formats.parse(text), block.contract.spec, **roles)
    lines = text.splitlines()
    lines.remove(next(line for line in lines if line.startswith("if (m[") and "z " in line))
    wrong = formats.parse("\n".join(lines))
    assert verify.check(wrong, block.contract.spec, **roles).verdict == "refuted"


def test_classical_inputs_are_exported_and_read_back():
    kickmix = "APPEND_TO_REGISTER q0 r0\nAPPEND_TO_REGISTER b0 r1\nAPPEND_TO_REGISTER b1 r1\n"
    text = formats.dumps(formats.parse(kickmix + "X q0 if b1\nZ q0 if b0\nZ q0 if b0\n"), "qasm3")
    assert "input bit[2] r1;" in text
    assert verify.check(formats.parse(text), "r0 ^= r1[1]")
    assert verify.check(formats.parse(text), "r0 ^= r1[0]").verdict == "refuted"
