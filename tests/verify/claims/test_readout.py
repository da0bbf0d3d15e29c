"""Two circuits that end by measuring are equal only if they fill the same bits alike."""

import pytest

import verify
from circuits.formats import parse
from tests.verify.api.small import qasm


def measured(gates, *wires, bits="c"):
    reads = "".join(f"measure q[{wire}] -> {bits}[{bit}];" for bit, wire in enumerate(wires))
    return qasm(f"qreg q[3]; creg {bits}[3]; cx q[0], q[1]; {gates} {reads}")


SWAP = "swap q[0], q[1];"
CYCLE = "swap q[0], q[1]; swap q[1], q[2];"


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (measured("", 0, 1), measured("", 1, 0), "refuted"),
        (measured("", 0, 1), measured(SWAP, 1, 0), "proved"),
        (measured("", 0, 1), measured(SWAP, 0, 1), "refuted"),
        (measured("", 0, 1, 2), measured(CYCLE, 2, 0, 1), "proved"),
        (measured("", 0, 1, 2), measured(CYCLE, 1, 2, 0), "refuted"),
        (measured("", 0, 1), measured(CYCLE, 2, 0), "proved"),
        (measured("", 0), measured(SWAP, 1), "proved"),
        (measured("", 0, 0), measured("", 0, 1), "unknown"),
        (measured("", 0, 1), measured("", 0), "unknown"),
        (measured("", 0, 1), measured("", 0, 1, bits="d"), "proved"),
        (measured("", 0, 1), measured("", 1, 0, bits="d"), "unknown"),
        (measured("", 0, 1), measured(""), "proved"),
        (measured("measure q[2] -> c[0];", 0, 1), measured("", 0, 1), "proved"),
    ],
)
def test_outputs_are_paired_by_their_bits(first, second, verdict):
    assert verify.equiv(first, second).verdict == verify.equiv(second, first).verdict == verdict


def test_the_claim_says_so():
    result = verify.equiv(measured("", 0, 1), measured(SWAP, 1, 0))
    assert result.claim.endswith("; outputs paired by the bits that they are measured into")


def test_only_one_circuit_need_measure_an_ancilla():
    assert verify.equiv(measured("", 0, 1, 2), measured("", 0, 1), clean="q[2]")


def test_a_result_on_a_wire_that_the_other_circuit_lacks():
    wide = qasm("qreg q[1]; qreg w[1]; creg c[1]; swap q, w; measure w -> c;")
    narrow = qasm("qreg q[1]; creg c[1]; measure q -> c;")
    assert verify.equiv(wide, narrow, zero="w") and verify.equiv(narrow, wide, zero="w")
    assert not verify.equiv(wide, qasm("qreg q[1]; creg c[1]; x q; measure q -> c;"), zero="w")


def test_bits_that_are_local_or_overwritten_are_no_outputs():
    head = "OPENQASM 3; qubit[2] q; bit c; c = measure q[0];"
    local = parse(head + "for int i in [0:0] { bit c; c = measure q[1]; }")
    assert local.readout == {("c", 0): 0}
    assert not verify.equiv(parse(head), parse(head + "c = 1;"))


def test_cirq_keys_and_inverted_results():
    cirq = pytest.importorskip("cirq")
    a, b = cirq.LineQubit.range(2)
    straight = cirq.Circuit(cirq.measure(a, b, key="m"))
    inverted = cirq.Circuit(cirq.measure(a, b, key="m", invert_mask=(True,)))
    assert verify.equiv(straight, cirq.Circuit(cirq.measure(b, a, key="m"))).verdict == "refuted"
    assert verify.equiv(straight, inverted).verdict == "refuted"
    flipped = cirq.Circuit(cirq.X(a), straight)
    assert verify.equiv(flipped, inverted) and verify.equiv(inverted, flipped)


@pytest.mark.parametrize(
    "rest", ["measure q[2] -> c[0]; reset q[2];", "if(c==1) measure q[0] -> c[0];"]
)
def test_a_bit_that_the_other_circuit_fills_in_the_middle(rest):
    for pair in ((measured("", 0), measured(rest)), (measured(rest), measured("", 0))):
        result = verify.equiv(*pair, clean="q[2]")
        assert result.verdict == "unknown" and "c[0] holds no final measurement" in result.reason
    assert verify.equiv(measured("", 0), measured(rest, 0), clean="q[2]")


def test_measurements_that_pair_the_outputs_are_not_said_to_be_passed_over():
    assert not verify.equiv(measured("", 0, 1), measured(SWAP, 1, 0)).notes
    (note,) = verify.equiv(measured("", 0, 1), measured("")).notes
    assert "passed over the final measurement of 2 qubits" in note
