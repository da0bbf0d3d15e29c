import pytest

import verify
from circuits.formats import parse
from tests.verify.api.small import ADDER, FAULTY, REAL, qasm, real
from tests.verify.cli.run import refusal, run

PHASE = "phase independent of the input"


def test_an_adder_is_proved_and_a_faulty_one_refuted():
    assert verify.check(ADDER, "b += a", clean="carry")
    example = verify.check(FAULTY, "b += a", clean="carry").counterexample
    a, b = example.inputs["a"], example.inputs["b"]
    assert example.expected["b"] == (a + b) % 16 != example.actual["b"]
    assert example.input_bits == f"{a:04b}"[::-1] + f"{b:04b}"[::-1] + "0"
    assert example.wrong_wires == (7,) and "b[3]" in example.detail


def test_nothing_starts_at_zero_unless_declared():
    assert verify.check(ADDER, "b += a").verdict == "refuted"
    assert verify.check(ADDER, "b += a + carry")
    assert verify.check(ADDER, "b += a + 1", one="carry")
    assert verify.check(ADDER, "b += a", assume="carry == 0")


def test_registers_may_reuse_names_and_overlap():
    crossed = {"a": "b", "b": "a", "low": "b[0..1]"}
    assert verify.check(ADDER, "a += b", registers=crossed, clean="carry")
    assert not verify.check(ADDER, "b += a", registers=crossed, clean="carry")


def test_a_name_with_two_meanings_is_the_circuits_in_a_list_of_wires():
    result = verify.check(real("a b", "t1 b"), "a ^= 1", registers={"a": "b"}, dirty="a")
    assert result and "'a' is the circuit's own" in result.notes[0]


def test_single_wires_have_names_in_a_spec():
    assert verify.check(real("a b c", "t3 a b c"), "c ^= a & b")
    assert verify.check(real("in 2 op.0", "t3 in 2 op.0"), "op_0 ^= in_ & _2")
    assert verify.check(qasm("qreg lambda[2]; x lambda[1];"), "lambda_ += 2")


def test_declared_constants_are_used_and_listed():
    circuit = real("a b c", "t3 a b c", constants="-10")
    result = verify.check(circuit, "c = a")
    assert result and result.notes == (
        "test.real fixes c to 0: taken as given",
        "test.real fixes b to 1: taken as given",
    )
    ignored = verify.check(circuit, "c = a", headers=False)
    assert not ignored and "test.real fixes c to 0: ignored" in ignored.notes


def test_a_role_overrides_a_header():
    circuit = real("a b c", "t3 a b c", constants="-1-")
    for role in ("dirty", "zero", "clean"):
        result = verify.check(circuit, "c ^= a", **{role: "b"})
        assert not result and "test.real fixes b to 1: overridden by your roles" in result.notes
    assert verify.check(circuit, "c ^= a", garbage="b")


def test_leading_resets_fix_inputs():
    circuit = qasm("qreg a[1]; qreg b[1]; creg m[1]; reset b; cx a, b; measure b -> m;")
    result = verify.check(circuit, "b = a")
    assert result and any("fixes b to 0" in note for note in result.notes)
    assert any("measurement" in note for note in result.notes)


def test_garbage_never_drops_a_wire_that_the_spec_assigns():
    circuit = real("a b c", "t2 a b; t2 a c", garbage="-11")
    assert verify.check(circuit, "b ^= a").notes == (
        "test.real marks c as garbage: taken as given",
        "test.real marks b as garbage: checked all the same, since the spec assigns them",
        "left out as garbage: c",
    )
    assert not verify.check(circuit, "b ^= 1")
    assert not verify.check(circuit, "b ^= 1", garbage="b")
    assert not verify.check(circuit, "b ^= a", dirty="c")


def test_an_unmatched_rccx_is_refuted_by_two_inputs():
    result = verify.check(qasm("qreg q[3]; rccx q[0], q[1], q[2];"), "q[2] ^= q[0] & q[1]")
    example = result.counterexample
    assert example.obligation == PHASE and example.other_bits not in ("", example.input_bits)
    assert {o.name: o.verdict for o in result.obligations} == {
        "function": "proved",
        PHASE: "refuted",
    }


def test_a_superposition_refutes_but_not_outside_the_claim():
    circuit = qasm("qreg q[2]; ch q[0], q[1];")
    example = verify.check(circuit, "").counterexample
    assert example.input_bits[0] == "1" and "superposition on q[1]" in example.detail
    assert verify.check(circuit, "", clean="q[0]")
    assert verify.check(circuit, "", assume="q[0] == 0").verdict != "refuted"
    assert verify.check(circuit, "", promise="q[0]").verdict != "refuted"


def test_a_measurement_in_the_middle_leaks_the_input():
    result = verify.check(qasm("qreg q[1]; creg m[1]; x q;\nmeasure q -> m;\nx q;"), "")
    assert result.verdict == "refuted" and "phase" in result.counterexample.obligation


def test_rounded_angles_need_a_tolerance_and_report_their_error():
    circuit = qasm("qreg q[1]; rx(3.1416) q[0];")
    assert "larger tolerance" in verify.check(circuit, "q ^= 1").counterexample.detail
    result = verify.check(circuit, "q ^= 1", tolerance=1e-4)
    assert result and "error is at most" in result.notes[0]
    assert not verify.check(circuit, "", tolerance=1e-4)


def test_a_wrong_lifting_cannot_refute(monkeypatch):
    from circuits.lifting.lift import Lifted

    monkeypatch.setattr(
        "verify.claims.prepare.lift_somehow", lambda *_, **__: (Lifted((), 0.0), ())
    )
    assert "every input was simulated" in verify.check(ADDER, "b += a", clean="carry").notes[-1]
    monkeypatch.setattr("verify.claims.outright.MAX_MATRIX_WIRES", 0)
    result = verify.check(ADDER, "b += a", clean="carry")
    assert result.verdict == "unknown" and result.counterexample is None
    assert "refuted" not in {obligation.verdict for obligation in result.obligations}


@pytest.mark.parametrize("gates", ["x q;", "h q;"])
def test_an_assumption_that_nothing_meets_is_an_error(gates):
    with pytest.raises(verify.InputError, match="no input meets"):
        verify.check(qasm(f"qreg q[2]; {gates}"), "", assume="q > 3")


def test_the_flags():
    regs = ("--reg", "a=a0..a3", "--reg", "b=b0,b1,b2,b3")
    assert run("check", REAL, *regs, "--spec", "t = a + b", "--spec", " b = t").code == 0
    assert run("check", REAL, *regs, "--spec", "b = a", "--zero", "b0,b1").code == 1
    assert (
        run("check", REAL, *regs, "--spec", "b = a", "--zero", "b0,b1", "--zero", "b2,b3").code == 0
    )
    narrow = ("check", REAL, *regs, "--spec", "b ^= a", "--assume", "a < 4")
    assert (run(*narrow).code, run(*narrow, "--assume", "b % 4 == 0").code) == (1, 0)
    assert run("check", ADDER, "--spec", "b += a + 1", "--control", "carry").code == 1
    assert run("check", ADDER, "--spec", "b += a", "--strong-promise", "carry").code == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--spec", "bb = a + b"], "neither read nor a register"),
        (["--spec", "b += c"], "unknown name"),
        (["--spec", "b +="], "spec, line 1"),
        (["--spec", "b += 2**2**99"], "at most"),
        (["--spec", "b += a", "--clean", "b[0]"], "the spec assigns it"),
        (["--spec", "", "--clean", "carry", "--dirty", "carry"], "carry cannot be both clean and"),
        (["--spec", "", "--zero", "a", "--one", "a[1]"], "a[1] cannot be both zero and one"),
        (["--spec", "", "--reg", "x"], "--reg: expected NAME=WIRES"),
        (["--spec", "", "--reg", "x=a", "--reg", "x=b"], "given twice"),
        (["--spec", "", "--reg", "x=a,a[1]"], "a[1] is named twice"),
        (["--spec", "", "--reg", "2x=a"], "a name that a spec can use"),
        (["--spec", "", "--assume", "a = 1"], "expected one expression"),
        (["--spec", "", "--tolerance", "nan"], "tolerance must be between"),
        (["--cert", "out.cert"], "--cert needs a --spec"),
    ],
)
def test_a_bad_call(flags, message):
    assert message in refusal("check", ADDER, *flags)


def test_a_bad_call_of_the_library():
    with pytest.raises(verify.InputError, match="needs a spec"):
        verify.check(ADDER)
    with pytest.raises(TypeError, match="unexpected keyword 'ancilla'"):
        verify.check(ADDER, "b += a", ancilla="carry")
    with pytest.raises(verify.InputError, match="but got a list"):
        verify.check([], "b += a")


def test_the_pytest_helper_shows_the_counterexample():
    verify.assert_proved(verify.check(ADDER, "b += a", clean="carry"))
    with pytest.raises(AssertionError, match=r"(?s)refuted: b \+= a.*expected.*wrong on b\[3\]"):
        verify.assert_proved(verify.check(FAULTY, "b += a", clean="carry"))
    with pytest.raises(AssertionError, match="unknown"):
        verify.assert_proved(verify.check(qasm("qreg q[1]; opaque g a; g q;"), ""))
    with pytest.raises(TypeError):
        verify.assert_proved(ADDER)


def test_huge_angles_and_powers_are_exact_or_refused():
    head = 'OPENQASM 3; include "stdgates.inc"; qubit q; '
    assert verify.check(parse(head + "pow(1e23) @ z q;"), "")
    with pytest.raises(verify.InputError, match="multiple of pi or within"):
        parse(head + "p(pi * 2**53 + 1) q;")
    spent = verify.check(parse(head + "pow(60000000) @ h q;"), "").cost
    assert (spent.gates, spent.upper_bounds) == (60_000_000, ("depth", "toffoli_depth"))
