import pytest

import verify
from tests.verify.api.small import ADDER, FAULTY, REAL, qasm, real
from tests.verify.cli.run import refusal, run


def pair(first, second, width=3):
    return qasm(f"qreg q[{width}]; {first}", "one"), qasm(f"qreg q[{width}]; {second}", "two")


def test_the_counterexample_shows_both_outputs():
    example = verify.equiv(ADDER, FAULTY).counterexample
    a, b, carry = (example.inputs[name] for name in ("a", "b", "carry"))
    assert example.expected["b"] == (a + b + carry) % 16 != example.actual["b"]
    assert len(example.input_bits) == 9 and "differ on b[3]" in example.detail


@pytest.mark.parametrize("roles", [{}, {"garbage": "q[2]"}, {"dirty": "q[2]"}])
def test_only_one_global_phase_is_allowed(roles):
    assert verify.equiv(*pair("x q[0]; z q[0];", "y q[0];"), **roles)
    assert verify.equiv(*pair("t q[0]; t q[0];", "s q[0];"), **roles)
    result = verify.equiv(*pair("s q[0];", "sdg q[0];"), **roles)
    assert "its phase is π away" in result.counterexample.detail


def test_numbered_wires_are_shown_as_registers():
    wires = " ".join(f"a{i} b{i}" for i in range(8))
    example = verify.equiv(real(wires, "t2 a2 b3"), real(wires, "")).counterexample
    assert example.expected == {"a0..a7": 4, "b0..b7": 8}


def test_circuits_need_not_be_permutations():
    assert verify.equiv(*pair("h q[0]; x q[0];", "z q[0]; h q[0];"))
    assert verify.equiv(*pair("h q[0];", "h q[0]; z q[0];")).verdict == "refuted"
    assert verify.equiv(*pair("h q[0];", "")).verdict == "refuted"
    assert verify.equiv(*pair("h q[0];", ""), garbage="q[1]").verdict == "refuted"
    assert verify.equiv(*pair("h q[0];", "h q[0]; z q[0];"), garbage="q[0]").verdict == "unknown"


def test_a_role_binds_both_circuits():
    leaks = pair("cx q[0], q[1];", "cx q[0], q[1];")
    assert verify.equiv(*leaks, zero="q[1]")
    assert "one does not restore q[1]" in verify.equiv(*leaks, clean="q[1]").counterexample.detail
    result = verify.equiv(*pair("", "cx q[0], q[1];"), dirty="q[1]")
    assert "two does not restore q[1]" in result.counterexample.detail


def test_the_second_circuit_must_keep_what_a_broken_promise_still_demands():
    both = pair("", "ccx q[0], q[1], q[2];")
    assert verify.equiv(*both, promise="q[1..2]")
    assert not verify.equiv(*both, strong_promise="q[1..2]")
    flips = pair("", "ccx q[0], q[1], q[2]; cx q[2], q[1]; ccx q[0], q[1], q[2];")
    assert not verify.equiv(*flips, promise="q[0]", control="q[2]")


def test_garbage_may_differ_without_hiding_the_rest():
    both = pair("cx q[0], q[1];", "cx q[0], q[1]; cx q[1], q[0];")
    assert verify.equiv(*both, garbage="q[0]")
    assert not verify.equiv(*both, garbage="q[1]")
    assert verify.equiv(*both, assume="q[0] == q[1]")
    with pytest.raises(verify.InputError, match="nothing is compared"):
        verify.equiv(*both, garbage="q")


def test_headers_count_only_on_request():
    first, second = real("a b c", "t3 a b c", constants="-1-"), real("x y z", "t2 x z")
    result = verify.equiv(first, second)
    assert not result and "test.real fixes b to 1: ignored" in result.notes
    assert verify.equiv(first, second, headers=True)
    assert verify.equiv(second, first, headers=True)
    assert not verify.equiv(first, second, headers=True, zero="b")
    with pytest.raises(verify.InputError, match="b cannot be both zero and one"):
        verify.equiv(first, real("a b c", "t2 a c", constants="-0-"), headers=True)


def test_extra_wires_need_a_role():
    assert "give the 1 extra a role" in refusal("equiv", ADDER, REAL)
    for files in ((ADDER, REAL), (REAL, ADDER)):
        assert run("equiv", *files, "--clean", "carry").code == 0
        ran = run("equiv", *files, "--dirty", "carry", "--json")
        assert ran.code == 1 and ran.json["counterexample"]["input_bits"][8:] == "1"


def test_an_ancilla_may_stand_anywhere():
    plain = qasm("qreg c[2]; qreg r[1]; ccx c[0], c[1], r[0];")
    gates = "ccx c[0], c[1], w[0]; cx w[0], r[0];"
    middle = f"qreg c[2]; qreg w[2]; qreg r[1]; {gates}"
    assert verify.equiv(plain, qasm(middle + "ccx c[0], c[1], w[0];"), clean="w")
    assert not verify.equiv(plain, qasm(middle), clean="w")
    assert verify.equiv(plain, qasm(middle), zero="w", garbage="w")


def test_a_map_matches_wires():
    crossed = ("--map", "a=b0..b3", "--map", "b=a0..a3")
    assert run("equiv", ADDER, REAL, "--clean", "carry", *crossed).code == 1
    both = pair("cx q[0], q[1];", "cx q[2], q[0];")
    assert not verify.equiv(*both)
    assert verify.equiv(*both, map={"q[0]": "q[2]"})
    assert "cannot match 4 wires" in refusal("equiv", ADDER, FAULTY, "--map", "a=carry")
    assert "named twice" in refusal("equiv", ADDER, FAULTY, "--map", "a,b=a,a")


def test_a_block_against_its_export(tmp_path):
    block = verify.build("inc", 6)
    verify.export(block, tmp_path / "inc.tfc")
    assert verify.equiv(block, tmp_path / "inc.tfc")


def test_the_reason_names_the_circuit_that_does_not_lift():
    result = verify.equiv(*pair("x q[0];", "opaque g a; g q[0];"))
    assert result.verdict == "unknown" and result.reason.startswith("two")


@pytest.mark.parametrize("files", [(ADDER, ADDER), (ADDER, REAL, "--clean", "carry")])
def test_an_equivalence_has_a_certificate(files, tmp_path):
    assert run("equiv", *files, "--cert", tmp_path / "c").code == 0
    assert run("cert", tmp_path / "c").code == 0


def test_rounding_on_one_wire_is_not_blamed_for_a_superposition_on_another():
    circuit = qasm("qreg q[2]; h q[0]; rx(3.14159265) q[1]; x q[1];")
    assert verify.equiv(circuit, circuit, clean="q[1]").verdict != "refuted"
