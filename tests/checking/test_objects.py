"""Adders and other circuits, straight from the libraries that make them."""

import pytest

import verify

SIZES = [6, pytest.param(64, marks=pytest.mark.slow)]
MCX = [
    *("1_clean_b95", "1_clean_kg24", "1_dirty_kg24", "2_clean_kg24", "n_clean_m15"),
    *("n_dirty_i15", "noaux_v24", "noaux_hp24"),
]


@pytest.fixture
def synthesis():
    return pytest.importorskip("qiskit.synthesis")


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("name", ["c04", "v95", "r25"])
def test_qiskit_ripple_adders(synthesis, name, n):
    make = getattr(synthesis, f"adder_ripple_{name}")
    circuit = make(n) if name == "r25" else make(n, "half")
    a, b, cout, *helpers = circuit.qregs
    terms = {"registers": {"x": a, "s": [b, cout[0]]}, "clean": helpers}
    verify.assert_proved(verify.check(circuit, "s += x", **terms))
    assert verify.check(circuit, "s += x + 1", **terms).verdict == "refuted"


def test_qiskit_adders_against_each_other(synthesis):
    ripple = synthesis.adder_ripple_c04(4, "fixed")
    for other in (synthesis.adder_modular_v17(4), synthesis.adder_qft_d00(4, "fixed")):
        verify.assert_proved(verify.check(other, "b += a"))
        verify.assert_proved(verify.equiv(ripple, other, clean="help"))


@pytest.mark.parametrize("n", SIZES)
def test_qiskit_comparator(synthesis, n):
    value = 0xA5A5A5A5A5A5A5A5 % 2**n
    circuit = synthesis.synth_integer_comparator_2s(n, value)
    terms = {"registers": {"x": range(n), "r": n}, "clean": range(n + 1, circuit.num_qubits)}
    verify.assert_proved(verify.check(circuit, f"r ^= x >= {value}", **terms))
    assert "with '>=' for '>'" in verify.check(circuit, f"r ^= x > {value}", **terms).notes[0]


def check_mcx(synthesis, name, n):
    circuit = getattr(synthesis, f"synth_mcx_{name}")(n)
    ancillae = {"dirty" if "dirty" in name else "clean": range(n + 1, circuit.num_qubits)}
    return verify.check(circuit, "t ^= 1", registers={"t": n}, control=range(n), **ancillae)


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("name", MCX)
def test_qiskit_mcx(synthesis, name, n):
    verify.assert_proved(check_mcx(synthesis, name, n))


def test_the_fault_in_qiskit_2_6(synthesis):
    if not pytest.importorskip("qiskit").__version__.startswith("2.6."):
        pytest.skip("other releases may not have it")
    verify.assert_proved(check_mcx(synthesis, "2_dirty_kg24", 19))
    result = check_mcx(synthesis, "2_dirty_kg24", 20)
    assert result.counterexample.input_bits[22] == "1"
    assert "holds with q[22] clean, not dirty" in result.notes[0]


def test_a_cirq_adder():
    cirq = pytest.importorskip("cirq")
    a, b, (carry,) = cirq.LineQubit.range(5), cirq.GridQubit.rect(1, 5), [cirq.NamedQubit("carry")]
    stages = list(zip([carry, *a], b, a, strict=False))
    up = [[cirq.CX(z, y), cirq.CX(z, x), cirq.CCX(x, y, z)] for x, y, z in stages]
    down = [[cirq.CCX(x, y, z), cirq.CX(z, x), cirq.CX(x, y)] for x, y, z in reversed(stages)]
    terms = {"registers": {"a": a, "b": b}, "clean": carry}
    for circuit in (cirq.Circuit(up, down), cirq.Circuit(cirq.decompose(cirq.Circuit(up, down)))):
        verify.assert_proved(verify.check(circuit, "b += a", **terms))
        assert verify.check(circuit[1:], "b += a", **terms).verdict == "refuted"


def test_qualtran_add():
    qualtran = pytest.importorskip("qualtran")
    from qualtran.bloqs.arithmetic import Add

    adder = Add(qualtran.QUInt(8))
    result = verify.check(adder, "b += a")
    verify.assert_proved(result)
    assert "target holds the AND" in [obligation.name for obligation in result.obligations]
    assert "a and b swapped" in verify.check(adder, "a += b").notes[-1]
    verify.assert_proved(
        verify.check(adder.decompose_bloq().to_cirq_circuit(), "b[::-1] += a[::-1]")
    )


def test_an_and_uncomputed_too_late():
    cirq = pytest.importorskip("cirq")
    gate = pytest.importorskip("qualtran.bloqs.mcmt").And()
    a, b, t = cirq.LineQubit.range(3)
    compute, uncompute = gate.on(a, b, t), gate.adjoint().on(a, b, t)
    verify.assert_proved(verify.check(cirq.Circuit(compute, uncompute), "", clean=t))
    late = cirq.Circuit(compute, cirq.X(a), uncompute, cirq.X(a))
    result = verify.check(late, "", zero=t, garbage=t)
    assert result.counterexample.obligation == "target holds the AND"
