"""What Qiskit, Cirq and Qualtran really emit when they erase by measurement."""

import re

import pytest

import verify
from certificates.format import dumps, loads
from circuits import formats


@pytest.fixture(autouse=True)
def _in_process(monkeypatch):
    monkeypatch.setenv("VERIFY_IN_PROCESS", "1")


def erased_and(qiskit):
    """`t ^= a == 3`, up to the correction."""
    sizes = {"a": 2, "t": 1, "w": 1}
    registers = (qiskit.QuantumRegister(size, name) for name, size in sizes.items())
    circuit = qiskit.QuantumCircuit(*registers, qiskit.ClassicalRegister(2, "m"))
    circuit.ccx(0, 1, 3)
    circuit.cx(3, 2)
    circuit.h(3)
    circuit.measure(3, 1)
    circuit.reset(3)
    return circuit


def verdict(circuit):
    return verify.check(circuit, "t ^= a == 3", clean="w").verdict


@pytest.mark.parametrize(("value", "expected"), [(2, "proved"), (1, "refuted")])
def test_qiskit_else_switch_and_store(value, expected):
    qiskit = pytest.importorskip("qiskit")
    from qiskit.circuit.classical import expr

    branch, switch, stored = (erased_and(qiskit) for _ in range(3))
    with branch.if_test(expr.not_equal(branch.cregs[0], value)) as otherwise:
        pass
    with otherwise:
        branch.cz(0, 1)
    with switch.switch(switch.cregs[0]) as case:
        with case(0, 3 - value):
            pass
        with case(case.DEFAULT):
            switch.cz(0, 1)
    stored.store(stored.clbits[0], expr.equal(stored.cregs[0], value))
    with stored.if_test((0, 1)):
        stored.cz(0, 1)
    assert list(map(verdict, (branch, switch, stored))) == [expected] * 3


def test_a_qiskit_instruction_that_measures_is_opened():
    qiskit = pytest.importorskip("qiskit")
    circuit = erased_and(qiskit).copy_empty_like()
    circuit.append(erased_and(qiskit).to_instruction(), range(4), [1, 0])
    assert verdict(circuit) == "refuted"
    with circuit.if_test((0, 1)):
        circuit.cz(0, 1)
    assert verdict(circuit) == "proved"


@pytest.mark.parametrize(("gate", "routed"), [("cx", False), ("cz", True), ("ecr", True)])
def test_after_qiskits_transpiler(gate, routed):
    qiskit = pytest.importorskip("qiskit")
    pytest.importorskip("qiskit_qasm3_import")
    text = formats.dumps(verify.build("add", 3, variant="measured"), "qasm3")
    source, wrong = map(qiskit.qasm3.loads, (text, re.sub(r"if \(.*z .*", "", text, count=1)))
    line = qiskit.transpiler.CouplingMap.from_line(source.num_qubits) if routed else None
    basis = [gate, "rz", "sx", "x", "if_else"]
    for circuit, expected in ((source, "proved"), (wrong, "refuted")):
        compiled = qiskit.transpile(
            circuit, basis_gates=basis, coupling_map=line, seed_transpiler=1
        )
        assert (
            verify.check(compiled, "s += a", registers={"s": "b,z_"}, clean="w").verdict == expected
        )


def test_a_routed_adder_is_lifted_through_rewrites_that_a_checker_confirms():
    qiskit = pytest.importorskip("qiskit")
    pytest.importorskip("qiskit_qasm3_import")
    source = qiskit.qasm3.loads(formats.dumps(verify.build("add", 12, variant="measured"), "qasm3"))
    line = qiskit.transpiler.CouplingMap.from_line(source.num_qubits)
    basis = ["cx", "rz", "sx", "x", "if_else"]
    compiled = qiskit.transpile(source, basis_gates=basis, coupling_map=line, seed_transpiler=1)
    result = verify.check(compiled, "s += a", registers={"s": "b,z_"}, clean="w", certify=True)
    assert result.certificate.rewrites
    assert verify.check_certificate(loads(dumps(result.certificate)))


def test_cirq_reads_the_record_that_a_condition_names():
    cirq = pytest.importorskip("cirq")
    a0, a1, t, w = map(cirq.NamedQubit, ("a[0]", "a[1]", "t", "w"))
    steps = [cirq.CCX(a0, a1, w), cirq.CX(w, t), cirq.H(w), cirq.measure(w, key="m"), cirq.reset(w)]
    steps += [cirq.measure(w, key="m", invert_mask=(True,)), cirq.reset(w)]
    key = cirq.MeasurementKey("m")
    for conditions, expected in [
        ([cirq.KeyCondition(key, 0)], "proved"),
        ([cirq.KeyCondition(key, 0), "m"], "proved"),
        ([cirq.BitMaskKeyCondition("m", 0, target_value=1, equal_target=True)], "proved"),
        ([cirq.BitMaskKeyCondition("m", 0, target_value=1)], "refuted"),
        (["m"], "refuted"),
    ]:
        circuit = cirq.FrozenCircuit(steps, cirq.CZ(a0, a1).with_classical_controls(*conditions))
        assert verdict(circuit) == expected
    once = cirq.FrozenCircuit(steps[:5], cirq.CZ(a0, a1).with_classical_controls("m"))
    for scoped in (False, True):
        assert (
            verdict(cirq.CircuitOperation(once, repetitions=3, use_repetition_ids=scoped))
            == "proved"
        )


def test_qualtrans_adder_decomposed_by_cirq():
    cirq, qualtran = pytest.importorskip("cirq"), pytest.importorskip("qualtran")
    from qualtran.bloqs.arithmetic import Add

    qubits = [cirq.NamedQubit(f"{name}[{i}]") for name in "ab" for i in reversed(range(5))]
    gates = cirq.decompose(Add(qualtran.QUInt(5)).on(*qubits))
    assert verify.check(cirq.Circuit(gates), "b += a").cost.measurements == 4
    assert verify.check(cirq.Circuit(gates), "b += a")
    lacking = cirq.Circuit(gate for gate in gates if not gate.classical_controls)
    assert verify.check(lacking, "b += a").verdict == "refuted"


def chain(first, second):
    from qualtran import BloqBuilder

    builder = BloqBuilder()
    given = {
        r.name: builder.add_register_from_dtype(r.name, r.dtype) for r in first.signature.lefts()
    }
    return builder.finalize(**builder.add_d(second, **builder.add_d(first, **given)))


def test_qualtrans_erased_lookups():
    pytest.importorskip("qualtran")
    from qualtran.bloqs.data_loading.qroam_clean import QROAMClean, QROAMCleanAdjoint

    table, other = [3, 1, 4, 1, 5, 7, 2], [3, 1, 4, 1, 5, 6, 2]
    lookup, swapped = (QROAMClean.build_from_data(table, log_block_sizes=(k,)) for k in (0, 1))
    for second, assume, expected in [
        (lookup.adjoint(), "selection < 7", "proved"),
        (QROAMClean.build_from_data(other, log_block_sizes=(0,)).adjoint(), "", "refuted"),
        (QROAMCleanAdjoint.build_from_data(table), "selection < 7", "proved"),
        (QROAMCleanAdjoint.build_from_data(other), "selection < 7", "refuted"),
        (QROAMCleanAdjoint.build_from_data(table), "", "refuted"),
    ]:
        assert verify.check(chain(lookup, second), "", assume=assume).verdict == expected
    assert verify.check(chain(swapped, swapped.adjoint()), "", assume="selection < 7")


@pytest.mark.parametrize(("value", "expected"), [(1, "proved"), (0, "refuted")])
def test_qualtrans_measurements_and_classical_controls(value, expected):
    qualtran = pytest.importorskip("qualtran")
    from qualtran.bloqs.basic_gates import CZ, Discard, MeasureX
    from qualtran.bloqs.mcmt import And

    builder = qualtran.BloqBuilder()
    (x, y), both = builder.add(And(), ctrl=[builder.add_register(name, 1) for name in "xy"])
    fix = CZ().controlled(qualtran.CtrlSpec(qdtypes=[qualtran.CBit()], cvs=value))
    bit, x, y = builder.add(fix, ctrl=builder.add(MeasureX(), q=both), q1=x, q2=y)
    builder.add(Discard(), c=bit)
    assert verify.check(builder.finalize(x=x, y=y), "").verdict == expected
    assert "classical output 'c'" in verify.check(MeasureX(), "").reason


@pytest.mark.slow
def test_qualtrans_field_product_and_montgomery_product():
    pytest.importorskip("qualtran")
    from qualtran.bloqs.gf_arithmetic.gf2_multiplication import GF2MulMBUC, GF2Multiplication
    from qualtran.bloqs.mod_arithmetic import DirtyOutOfPlaceMontgomeryModMul

    assert verify.check(chain(GF2Multiplication(4), GF2MulMBUC(4)), "")
    bloq, terms = DirtyOutOfPlaceMontgomeryModMul(4, 2, 7), {"garbage": "qrom_indices,reduced"}
    result = verify.check(bloq, "target = x * y * 4 % 7", assume="0 < x < 7 and 0 < y < 7", **terms)
    assert result.verdict != "unknown"
    if example := result.counterexample:  # version 0.7 is wrong on 5 * 6, in its own simulator too
        given = {name: example.inputs[name] for name in "xy"}
        assert bloq.decompose_bloq().call_classically(**given)[2] == example.actual["target"]
