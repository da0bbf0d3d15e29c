"""Adders and other circuits, straight from the libraries that make them."""

import math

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


def test_qiskit_2_6_drops_a_bit_of_its_fixed_width_vbe_adder(synthesis):
    if not pytest.importorskip("qiskit").__version__.startswith("2.6."):
        pytest.skip("other releases may not have it")
    circuit = synthesis.adder_ripple_v95(2, "fixed")
    example = verify.check(circuit, "b += a", clean="helper").counterexample
    assert (example.inputs["a"], example.inputs["b"], example.actual["b"]) == (2, 0, 0)


@pytest.mark.parametrize("n", [6, pytest.param(64, marks=pytest.mark.slow)])
def test_qiskit_fourier_adder(synthesis, n):
    circuit = synthesis.adder_qft_d00(n, "fixed")
    verify.assert_proved(verify.check(circuit, "b += a"))
    circuit.cp(math.pi / 4, 0, n)
    assert verify.check(circuit, "b += a").verdict == "refuted"


@pytest.mark.filterwarnings("ignore:.*CSC")
def test_a_trotter_step_is_not_taken_for_its_gate():
    qiskit = pytest.importorskip("qiskit")
    from qiskit.circuit.library import PauliEvolutionGate
    from qiskit.quantum_info import SparsePauliOp

    for width in (1, 7):
        circuit = qiskit.QuantumCircuit(width)
        terms = SparsePauliOp(["X" * width, "Z" * width])
        circuit.append(PauliEvolutionGate(terms, math.pi), range(width))
        assert verify.check(circuit, "").verdict == "unknown"


def test_an_unbound_parameter_is_bad_input():
    qiskit = pytest.importorskip("qiskit")
    gate = qiskit.circuit.library.HamiltonianGate([[1, 0], [0, 1]], qiskit.circuit.Parameter("t"))
    with pytest.raises(verify.InputError, match="needs a value"):
        verify.check(gate, "")


def test_a_leading_identity_orders_cirq_line_qubits():
    cirq = pytest.importorskip("cirq")
    a, b = cirq.LineQubit.range(2)
    turned = cirq.Circuit(cirq.IdentityGate(2)(b, a), cirq.CNOT(a, b))
    assert verify.equiv(turned, cirq.CNOT(a, b)) and not verify.equiv(turned, cirq.CNOT(b, a))
    assert verify.check(turned, "q[1] ^= q[0]")


def test_a_phase_that_a_cirq_decomposition_drops_counts_under_a_control():
    cirq = pytest.importorskip("cirq")

    class Minus(cirq.Gate):
        def _num_qubits_(self):
            return 1

        def _apply_unitary_(self, args):
            args.target_tensor *= -1
            return args.target_tensor

        def _decompose_(self, qubits):
            return []

    assert verify.check(Minus().controlled(), "").verdict == "refuted"


def test_a_cirq_loop_on_a_measurement_is_unknown():
    cirq = pytest.importorskip("cirq")
    qubit, until = cirq.LineQubit(0), cirq.KeyCondition(cirq.MeasurementKey("m"))
    body = cirq.FrozenCircuit(cirq.X(qubit), cirq.measure(qubit, key="m"))
    loop = cirq.CircuitOperation(body, use_repetition_ids=False, repeat_until=until)
    assert verify.check(loop, "q ^= 1").verdict == "unknown"


def test_allocated_qubits_are_no_inputs_of_an_equivalence():
    qualtran = pytest.importorskip("qualtran")
    adder = pytest.importorskip("qualtran.bloqs.arithmetic").Add(qualtran.QUInt(3))
    assert verify.equiv(adder, adder)
    assert verify.equiv(adder, adder.adjoint()).verdict == "refuted"
