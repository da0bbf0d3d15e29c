"""Qiskit, Cirq and Qualtran, each held against the library's own idea of its circuits."""

import math
import random
import sys
from fractions import Fraction

import pytest

from circuits.constructions import registry
from circuits.errors import InputError
from circuits.expand import expand
from circuits.formats import dumps, from_object, parse, to_cirq, to_qiskit
from circuits.measurement import Measure
from circuits.model import Gate, Zero
from circuits.programs.gates import GATES, flatten, from_radians
from circuits.programs.program import Apply, Opaque
from tests.circuits.formats.matrices import (
    EVERY_KIND,
    random_program,
    same,
    same_but_for_phase,
    unitary,
)

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:qiskit")


@pytest.fixture
def qiskit():
    for module in ("qasm2", "qasm3", "quantum_info", "synthesis", "circuit.library"):
        pytest.importorskip(f"qiskit.{module}")
    return sys.modules["qiskit"]


@pytest.fixture
def cirq():
    return pytest.importorskip("cirq")


@pytest.fixture
def qualtran():
    return pytest.importorskip("qualtran")


def of_qiskit(circuit):
    return sys.modules["qiskit.quantum_info"].Operator(circuit).data


def of_cirq(circuit, qubits):
    return circuit.unitary(qubits[::-1], qubits)


def reasons(program):
    return [op.reason for op in flatten(program.body) if isinstance(op, Opaque)]


def outputs(program, **values):
    """Run a classical program, and check its `Zero` claims on the way."""
    bits = [0] * len(program.wires)
    for name, value in values.items():
        for i, wire in enumerate(program.registers[name]):
            bits[wire] = value >> i & 1
    for op in flatten(program.body):
        if isinstance(op, Zero):
            assert not bits[op.wire]
        else:
            bits[op.target] ^= all(bits[max(c, ~c)] == (c >= 0) for c in op.controls)
    return {n: sum(bits[w] << i for i, w in enumerate(ws)) for n, ws in program.registers.items()}


def test_each_row_of_the_table_has_qiskits_matrix(qiskit):
    library = qiskit.circuit.library
    classes = {n: g.base_class for n, g in library.get_standard_gate_name_mapping().items()}
    classes |= {"phase": classes["p"], "cphase": classes["cp"], "c3sqrtx": classes["c3sx"]}
    classes |= {"c3x": library.C3XGate, "c4x": library.C4XGate, "rc3x": classes["rcccx"]}
    classes["u0"] = lambda _: library.IGate()
    assert GATES.keys() - classes.keys() == {"peres"}
    for name in GATES.keys() - {"peres"}:
        row = GATES[name]
        for angles in ([0.3, -1.1, 2.5, 7.0], [Fraction(k, 3) for k in (7, -1, 2, 5)]):
            angles = angles[: row.parameters]
            floats = [a if isinstance(a, float) else math.pi * a for a in angles]
            assert same(unitary(row(*angles), row.width), of_qiskit(classes[name](*floats))), name


def test_each_standard_gate_of_qiskit_is_read_with_its_phase(qiskit):
    for name, gate in qiskit.circuit.library.get_standard_gate_name_mapping().items():
        if isinstance(gate, qiskit.circuit.Gate) and gate.num_qubits:
            gate = (
                gate.base_class(*[0.3, -1.1, 2.5, 7.0][: len(gate.params)]) if gate.params else gate
            )
            forms = [gate, gate.control(2, ctrl_state=1, annotated=True)]
            if isinstance(gate, qiskit.circuit.ControlledGate):
                forms.append(gate.to_mutable())
                forms[-1].ctrl_state = gate.ctrl_state - 1
            for form in forms:
                assert same(unitary(from_object(form)), of_qiskit(form)), name


def test_composite_qiskit_gates_keep_their_matrix(qiskit):
    library = qiskit.circuit.library
    inner = qiskit.QuantumCircuit(2, global_phase=0.4)
    inner.rz(0.7, 0)
    inner.append(library.GlobalPhaseGate(0.2))
    inner.cx(0, 1)
    gate = inner.to_gate()
    for form in (
        inner,
        gate.control(2, ctrl_state=2, annotated=False),
        gate.power(-3, annotated=True).control(1, annotated=True).inverse(annotated=True),
        library.MCXGate(4, ctrl_state=5),
        library.MCPhaseGate(0.3, 3, ctrl_state=6),
        library.PermutationGate([2, 0, 3, 1]),
        library.UnitaryGate(qiskit.quantum_info.random_unitary(4, seed=1)),
        library.HalfAdderGate(2),
    ):
        assert same(unitary(from_object(form)), of_qiskit(form)), form.name


def test_a_qiskit_gate_is_not_taken_by_its_name_or_its_parent(qiskit):
    empty = qiskit.QuantumCircuit(3, name="ccx")

    class Idle(qiskit.circuit.library.MCXGate):
        def _define(self):
            self.definition = qiskit.QuantumCircuit(6)

    assert list(flatten(from_object(empty.to_gate()).body)) == []
    assert list(flatten(from_object(Idle(5)).body)) == []
    assert reasons(from_object(qiskit.circuit.Gate("x", 1, []))) == ["'x', which has no definition"]


def test_a_qiskit_adder_keeps_registers_and_shares_definitions(qiskit):
    program = from_object(qiskit.synthesis.adder_ripple_c04(4, kind="half"))
    assert outputs(program, a=11, b=9) == {"a": 11, "b": 4, "cout": 1, "help": 0}
    assert len({op.definition for op in program.body if isinstance(op, Apply)}) == 2


def test_a_comparator_with_a_gate_for_each_value_is_refused_when_wide(qiskit):
    comparator = qiskit.circuit.library.IntegerComparatorGate
    assert outputs(from_object(comparator(4, 5)), q=5) == {"q": 21}
    with pytest.raises(InputError, match="one for each value"):
        from_object(comparator(64, 1 << 62))


def test_qiskit_resets_measurements_and_conditions(qiskit):
    circuit = qiskit.QuantumCircuit(2, 1)
    circuit.reset(1)
    circuit.cx(0, 1)
    circuit.barrier()
    circuit.measure(1, 0)
    program = from_object(circuit)
    assert (program.body, program.fixed, len(program.notes)) == ((Gate(1, (0,)),), {1: 0}, 2)
    with circuit.if_test((0, 1)):
        circuit.x(0)
    assert from_object(circuit).body[1:] == (Measure(1, 2), Gate(0, (2,)))
    with circuit.while_loop((0, 1)):
        circuit.measure(0, 0)
    assert reasons(from_object(circuit)) == ["the run-time control flow 'while_loop'"]
    circuit.rx(qiskit.circuit.Parameter("t"), 0)
    with pytest.raises(InputError, match="parameter t needs a value"):
        from_object(circuit)


@pytest.mark.parametrize("seed", range(6))
def test_qiskit_reads_what_we_write(qiskit, seed):
    program = random_program(seed, EVERY_KIND)
    expected, circuit = unitary(program), to_qiskit(program)
    assert same(of_qiskit(circuit), expected)
    assert same(unitary(back := from_object(circuit)), expected)
    assert back.registers == program.registers
    assert same_but_for_phase(of_qiskit(qiskit.qasm2.loads(dumps(program))), expected)
    pytest.importorskip("qiskit_qasm3_import")
    assert same(of_qiskit(qiskit.qasm3.loads(dumps(program, "qasm3"))), expected)


@pytest.mark.parametrize("seed", range(6))
def test_we_read_what_qiskit_writes(qiskit, seed):
    circuit = pytest.importorskip("qiskit.circuit.random").random_circuit(4, 5, seed=seed)
    for text in (qiskit.qasm2.dumps(circuit), qiskit.qasm3.dumps(circuit)):
        assert same_but_for_phase(unitary(parse(text)), of_qiskit(circuit))


@pytest.mark.parametrize("seed", range(4))
def test_cirq_reads_what_we_write(cirq, seed):
    program = random_program(seed, EVERY_KIND, width=3 + seed % 2, size=4)
    expected, circuit = unitary(program), to_cirq(program)
    assert same(of_cirq(circuit, [cirq.NamedQubit(name) for name in program.wires]), expected)
    assert same(unitary(back := from_object(circuit)), expected)
    assert (back.wires, back.registers) == (program.wires, program.registers)
    pytest.importorskip("ply")
    loaded = pytest.importorskip("cirq.contrib.qasm_import").circuit_from_qasm(dumps(program))
    qubits = [cirq.NamedQubit(n) for n in ("x__0", "a_0", "a_1", "a_2")[: len(program.wires)]]
    assert same_but_for_phase(of_cirq(loaded, qubits), expected)


def test_both_libraries_load_an_exported_construction(qiskit, cirq):
    pytest.importorskip("ply")
    load = pytest.importorskip("cirq.contrib.qasm_import").circuit_from_qasm
    text = dumps(block := registry.find("inc").build(6))
    assert len(qiskit.qasm2.loads(text)) == len(list(expand(block)))
    for circuit in (qiskit.qasm2.loads(text), load(text)):
        program = from_object(circuit)
        assert [outputs(program, x_=x, g=1) for x in (31, 63)] == [
            {"x_": x, "g": 1} for x in (32, 0)
        ]


def test_cirq_gates_keep_their_matrix_under_a_control(cirq):
    a, b = cirq.LineQubit.range(2)
    powers = (cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CX, cirq.CZ, cirq.CCX, cirq.CCZ, cirq.SWAP)
    sub = cirq.CircuitOperation(cirq.FrozenCircuit(cirq.T(a), cirq.CX(a, b), cirq.H(b)))
    for thing in (
        *(gate**t for gate in (*powers, cirq.ISWAP, cirq.XX, cirq.ZZ) for t in (1, -1, 0.5, 0.3)),
        *(make(t) for make in (cirq.rx, cirq.ry, cirq.rz) for t in (math.pi, 0.7)),
        cirq.CXPowGate(exponent=1, global_shift=0.25),
        cirq.HPowGate(global_shift=0.5),
        cirq.CSWAP,
        cirq.PhasedXZGate(x_exponent=0.2, z_exponent=0.4, axis_phase_exponent=0.1),
        cirq.FSimGate(0.3, 0.4),
        cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1)),
        cirq.QubitPermutationGate([1, 2, 0]),
        cirq.X.controlled(2, control_values=cirq.SumOfProducts([[0, 1], [1, 0]])),
        cirq.X.controlled(2, control_values=[(0, 1), 0]),
        cirq.DensePauliString("XYZ", coefficient=1j),
        cirq.GlobalPhaseGate(1j),
        sub.repeat(-2).with_qubits(b, a),
        (1j * cirq.X(a) * cirq.Y(b)).with_tags("tag"),
    ):
        size = cirq.num_qubits(thing)
        qubits = cirq.LineQubit.range(size + 1)
        operation = thing.on(*qubits[:size]) if isinstance(thing, cirq.Gate) else thing
        circuit = cirq.Circuit(cirq.ControlledOperation(qubits[size:], operation, [0]))
        assert same(unitary(from_object(circuit)), of_cirq(circuit, qubits)), thing


def test_cirq_qubits_become_registers(cirq):
    a, carry = cirq.NamedQubit.range(11, prefix="a"), cirq.NamedQubit("carry")
    program = from_object(cirq.Circuit(cirq.CX(q, carry) for q in a))
    assert program.registers == {"a": tuple(range(11)), "carry": (11,)}
    gap = from_object(cirq.CX(cirq.LineQubit(2), cirq.LineQubit(0)))
    assert (gap.registers, gap.body) == ({"q": (0, 1, 2)}, (Gate(0, (2,)),))


def test_what_cirq_cannot_give_is_opaque_or_refused(cirq):
    class Liar(cirq.testing.TwoQubitGate):
        def _unitary_(self):
            return cirq.unitary(cirq.CZ)

        def _decompose_(self, qubits):
            return [cirq.CX(*qubits)]

    q = cirq.LineQubit(0)
    assert "not its matrix" in reasons(from_object(Liar()))[0]
    assert "no decomposition" in reasons(from_object(cirq.bit_flip(0.1)))[0]
    until = cirq.KeyCondition(cirq.MeasurementKey("m"))
    trial = cirq.FrozenCircuit(cirq.H(q), cirq.measure(q, key="m"))
    loop = cirq.CircuitOperation(trial, use_repetition_ids=False, repeat_until=until)
    assert "repeat_until" in reasons(from_object(loop))[0]
    with pytest.raises(InputError, match="reads 'm' before it is measured"):
        from_object(cirq.X(q).with_classical_controls("m"))
    with pytest.raises(InputError, match="expected a qubit"):
        from_object(cirq.XPowGate(dimension=3))
    with pytest.raises(InputError, match="limit"):
        from_object(cirq.CircuitOperation(cirq.FrozenCircuit(cirq.X(q)), repetitions=10**15))


def test_a_qualtran_adder_adds_lowest_bit_first(qualtran):
    arithmetic = pytest.importorskip("qualtran.bloqs.arithmetic")
    program = from_object(arithmetic.Add(qualtran.QUInt(5)))
    assert program.fixed == dict.fromkeys(program.registers["ancilla"], 0)
    assert sum(isinstance(op, Zero) for op in program.body) == 8
    rng = random.Random(0)
    for a, b in ((rng.randrange(32), rng.randrange(32)) for _ in range(40)):
        assert outputs(program, a=a, b=b) == {"a": a, "b": (a + b) % 32, "ancilla": 0}


def test_composite_bloqs_agree_with_qualtrans_own_simulation(qualtran):
    bloqs = {n: pytest.importorskip(f"qualtran.bloqs.{n}") for n in ("arithmetic", "basic_gates")}
    rng, four = random.Random(0), qualtran.QUInt(4)
    for bloq in (
        bloqs["arithmetic"].AddK(four, k=5).controlled(),
        bloqs["arithmetic"].OutOfPlaceAdder(4),
        bloqs["arithmetic"].LessThanEqual(4, 4),
        bloqs["basic_gates"].CSwap(3),
    ):
        program, names = from_object(bloq), [r.name for r in bloq.signature.rights()]
        for _ in range(10):
            given = {r.name: rng.getrandbits(r.bitsize) for r in bloq.signature.lefts()}
            got = outputs(program, **given)
            assert [got[name] for name in names] == list(bloq.call_classically(**given))
            assert not got.get("ancilla")


def test_an_effect_claims_its_value(qualtran):
    basic = pytest.importorskip("qualtran.bloqs.basic_gates")
    assert from_object(basic.ZeroEffect()).body == (Zero(0),)
    assert from_object(basic.OneEffect()).body == (Gate(0), Zero(0))


def test_a_bloq_with_no_decomposition_is_opaque(qualtran):
    product = pytest.importorskip("qualtran.bloqs.arithmetic").Product(2, 2)
    assert reasons(from_object(product)) == ["'Product', which has no decomposition"]


def test_and_claims_a_zero_before_and_its_adjoint_after(qualtran, cirq):
    gate = pytest.importorskip("qualtran.bloqs.mcmt").And(1, 0)
    program, toffoli = from_object(gate), Gate(2, (0, ~1))
    assert (program.body, program.fixed) == ((Zero(2), toffoli), {2: 0})
    assert program.wires == ("ctrl[0]", "ctrl[1]", "target[0]")
    assert from_object(gate.adjoint()).body == (toffoli, Zero(2))
    assert from_object(gate.on(*cirq.LineQubit.range(3))).body == (Zero(2), toffoli)


def test_a_bloq_that_only_rewires_is_not_the_identity(qualtran):
    builder = qualtran.BloqBuilder()
    bits = builder.split(builder.add_register("x", 3))
    rotate = builder.finalize(x=builder.join(bits[[1, 2, 0]]))
    for x in range(8):
        assert outputs(from_object(rotate), x=x) == {"x": rotate.call_classically(x=x)[0]}


def test_only_a_float_that_is_a_binary_fraction_of_pi_is_exact():
    assert from_radians(-3 * math.pi / 8) == Fraction(-3, 8)
    assert isinstance(from_radians(math.pi / 8 + 1e-15), float)


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit", None)
    with pytest.raises(InputError, match=r"pip install '\.\[qiskit\]'"):
        to_qiskit(parse("qubit q;"))
    with pytest.raises(InputError, match="but got a list"):
        from_object([])
