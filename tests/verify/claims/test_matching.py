"""Which qubit is which, for layouts, Cirq's qubits and a bloq's registers."""

from math import pi

import pytest

import verify
from circuits.formats import from_object
from circuits.programs.layout import Layout, follow
from tests.verify.api.small import qasm


def test_a_layout_given_by_hand():
    physical = qasm("qreg q[3]; reset q[0]; cx q[2], q[0]; swap q[0], q[1];")
    names, registers = ("a[0]", "b[0]"), {"a": (0,), "b": (1,)}
    result = verify.check(follow(physical, Layout(names, registers, (2, 0), (2, 1))), "b = a")
    assert result.claim == "b = a on a[1], zero b[1], ancilla[1]"
    assert result and result.cost.gates == 4
    assert not verify.check(follow(physical, Layout(names, registers, (2, 0), (2, 0))), "b = a")
    for start, end in [((2, 2), (0, 1)), ((0, 1), (0, 3)), ((0, 1), (0, 1, 2)), ((0,), (0,))]:
        with pytest.raises(verify.InputError, match="a wire of its own"):
            follow(physical, Layout(names, registers, start, end))


def test_a_swap_that_qiskit_moves_into_the_layout():
    qiskit = pytest.importorskip("qiskit")
    source = qiskit.QuantumCircuit(3)
    source.ccx(0, 1, 2)
    source.swap(0, 2)
    compiled = qiskit.transpile(source, basis_gates=["u", "cx"])
    assert verify.check(compiled, "q[2] ^= q[0] & q[1]").verdict == "refuted"
    assert verify.equiv(source, compiled)


@pytest.mark.parametrize("device", [5, 7])
def test_a_routed_adder_keeps_its_names(device):
    qiskit = pytest.importorskip("qiskit")
    from qiskit.synthesis import adder_ripple_c04

    adder, line = adder_ripple_c04(2, "fixed"), qiskit.transpiler.CouplingMap.from_line(device)
    basis = ["rz", "sx", "x", "cz"]
    compiled = qiskit.transpile(adder, basis_gates=basis, coupling_map=line, seed_transpiler=1)
    assert verify.equiv(adder, compiled) and verify.equiv(compiled, adder)
    result = verify.check(compiled, "b += a", clean="help", certify=True)
    assert result and verify.check_certificate(result.certificate, circuit=compiled)
    assert not verify.check(compiled, "a += b", clean="help")
    compiled.x(compiled.layout.final_index_layout(filter_ancillas=False)[-1])
    assert verify.equiv(adder, compiled).verdict == "refuted"


def test_position_against_names_is_in_the_claim():
    first, second = qasm("qreg a[1]; qreg b[1]; cx a, b;"), qasm("qreg b[1]; qreg a[1]; cx b, a;")
    assert verify.equiv(first, second).claim.endswith("; wires paired by position, not by name")


def test_cirq_qubits_are_paired_by_identity():
    cirq = pytest.importorskip("cirq")
    a, b, c, d = map(cirq.NamedQubit, "abcd")

    def equiv(first, second, **terms):
        return verify.equiv(cirq.Circuit(first), cirq.Circuit(second), **terms)

    assert equiv(cirq.CNOT(a, b), cirq.CNOT(a, c)).verdict == "refuted"
    assert equiv(cirq.CNOT(a, b), cirq.CNOT(a, c), map={"b": "c"})
    assert equiv(cirq.CNOT(a, b), cirq.CNOT(b, a), map={"a": "b"})
    assert equiv(cirq.CNOT(b, c), [cirq.X(a), cirq.CNOT(b, c), cirq.X(a)])
    assert not equiv(cirq.X(a), [cirq.IdentityGate(2).on(b, a), cirq.X(b)])
    apart = equiv(cirq.CNOT(a, b), cirq.CNOT(c, d))
    assert apart and "share no qubit" in apart.notes[-1]
    q = cirq.LineQubit.range(4)
    assert equiv(cirq.CNOT(q[0], q[3]), [cirq.CNOT(q[0], q[3]), cirq.I(q[1])])
    assert not equiv(cirq.CNOT(q[0], q[3]), [cirq.CNOT(q[0], q[3]), cirq.X(q[1])])


@pytest.mark.parametrize(("width", "ancillae"), [(2, 1), (7, 0), (17, 0)])
def test_the_phase_that_a_cirq_decomposition_drops(width, ancillae):
    cirq = pytest.importorskip("cirq")

    class Minus(cirq.Gate):
        def _num_qubits_(self):
            return width

        def _apply_unitary_(self, args):
            return -args.target_tensor

        def _decompose_with_context_(self, qubits, *, context):
            return [cirq.CNOT(qubits[0], q) for q in context.qubit_manager.qalloc(ancillae)] * 2

    control, *rest = cirq.LineQubit.range(width + 1)
    circuit = cirq.Circuit(Minus().on(*rest).controlled_by(control))
    assert verify.check(circuit, "").verdict == ("refuted" if width < 17 else "unknown")
    assert width == 17 or verify.equiv(circuit, cirq.Circuit(cirq.Z(control)))
    assert verify.check(cirq.Circuit(Minus().on(*rest)), "")


@pytest.mark.parametrize("side", ["THRU", "RIGHT"])
def test_registers_of_a_bloq_share_no_wire_by_name(side):
    qualtran = pytest.importorskip("qualtran")
    import numpy as np
    from qualtran.bloqs.arithmetic import XorK

    kind, builder = qualtran.QUInt(2), qualtran.BloqBuilder()
    if side == "THRU":
        x = builder.add_register(qualtran.Register("x", kind, shape=(2,)))
        other = builder.add_register(qualtran.Register("x_0", kind))
    else:
        *x, other = (builder.allocate(dtype=kind) for _ in range(3))
    x[0], other = (builder.add(XorK(kind, 1), x=part) for part in (x[0], other))
    bloq = builder.finalize(x=np.array(x), x_0=other)
    assert len({*from_object(bloq).wires}) == 6
    assert verify.check(bloq, "").verdict == "refuted"
    assert verify.check(bloq, "x_0 ^= 1; x_0_2 ^= 1")
    assert side == "THRU" or not verify.check(bloq, "x_0 ^= 1; x_0_2 ^= 1", one="x_1")


def test_an_angle_too_large_to_round_is_refused():
    qiskit, cirq = pytest.importorskip("qiskit"), pytest.importorskip("cirq")
    circuit = qiskit.QuantumCircuit(1)
    circuit.r(pi, 1e17, 0)
    for given in (circuit, cirq.rz(1e17)):
        with pytest.raises(verify.InputError, match="an angle must be"):
            verify.check(given, "")
