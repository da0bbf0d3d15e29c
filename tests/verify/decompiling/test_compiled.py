"""Circuits after Qiskit's compiler, right and wrong."""

import math
import random

import numpy as np
import pytest

import verify
from benchmarks.compilers import BASES, COUPLINGS, compiled, source
from circuits.errors import UnsupportedError
from circuits.lifting.rewrite import lift_rewritten, opened
from tests.circuits.lifting.unitaries import distance, unitary
from tests.places import SHARED
from verify.claims.subject import open_subject
from verify.cli import run
from verify.decompiling.proposing import is_tidy, peeled
from verify.decompiling.stretches import stretches

qiskit = pytest.importorskip("qiskit")
Operator = pytest.importorskip("qiskit.quantum_info").Operator

ARITIES = {"x": 1, "cx": 2, "ccx": 3, "cswap": 3, "swap": 2, "rccx": 3, "t": 1, "cz": 2, "h": 1}


def random_pair(seed):
    """A source and its compiled form, which is changed for every second seed."""
    rng = random.Random(seed)
    circuit = qiskit.QuantumCircuit(width := rng.randint(3, 5))
    for name in rng.choices(list(ARITIES)[: rng.choice((5, 8, 9))], k=rng.randint(3, 8)):
        getattr(circuit, name)(*rng.sample(range(width), ARITIES[name]))
    after = compiled(circuit, f"{rng.randrange(4)} {rng.choice(BASES)} {rng.choice(COUPLINGS[:2])}")
    return circuit, changed(after, rng) if seed % 2 else after


def changed(circuit, rng):
    circuit, index = circuit.copy(), rng.randrange(len(circuit))
    gate = circuit.data[index]
    if gate.name == "rz":
        angle = gate.params[0] + rng.choice((math.pi, math.pi / 4, 1e-3))
        circuit.data[index] = gate.replace(operation=type(gate.operation)(angle))
    else:
        del circuit.data[index]
    return circuit


def rewritten(circuit, way=lambda stretch: peeled(stretch, thorough=True)):
    program = open_subject(circuit).circuit
    return program, tuple(filter(None, map(way, stretches(opened(program), len(program.wires)))))


def check(circuit, claim, **more):
    registers = {name: [f"q[{w}]" for w in wires] for name, wires in claim.registers.items()}
    roles = {role: [f"q[{w}]" for w in wires] for role, wires in claim.roles.items()}
    whole = qiskit.QuantumCircuit(circuit.num_qubits).compose(circuit)
    return verify.check(whole, claim.spec, registers=registers, **roles, **more)


@pytest.mark.parametrize(
    "seed", [*range(16), *(pytest.param(s, marks=pytest.mark.slow) for s in range(16, 400))]
)
def test_the_verdict_is_that_of_the_matrices(seed):
    circuit, after = random_pair(seed)
    equal = distance(Operator(circuit).data, Operator(after).data) < 1e-6
    assert verify.equiv(circuit, after).verdict == ("proved" if equal else "refuted")


def test_what_is_lifted_through_rewrites_is_within_its_error_of_the_matrix():
    """The verdicts above may also come from simulating so few qubits outright."""
    lifted = 0
    for seed in range(100, 124):
        circuit, after = random_pair(seed)
        for whole in (after, after.compose(circuit.inverse())):
            program, rewrites = rewritten(whole)
            try:
                found = lift_rewritten(program, rewrites, {}, 0.01, patience=3000)
            except UnsupportedError:
                continue
            ours = unitary(whole.num_qubits, found.body)
            assert distance(ours, np.asarray(Operator(whole))) <= found.error * 1.001 + 1e-12
            lifted += bool(rewrites)
    assert lifted >= 20


@pytest.mark.parametrize(
    ("name", "n", "compiler"),
    [("ripple", 12, "3 ecr line"), ("lookahead", 6, "1 ecr line"), ("qft", 8, "1 cz line")],
)
def test_arithmetic_too_wide_to_simulate(name, n, compiler):
    claim = source(name, n)
    after = compiled(claim.circuit, compiler)
    result = check(after, claim, certify=True)
    assert result and result.certificate.rewrites and verify.check_certificate(result.certificate)
    assert verify.equiv(after, claim.circuit)
    assert check(changed(after, random.Random(1)), claim).verdict == "refuted"


def test_merged_phases_do_not_leave_phases_behind():
    after = compiled(source("inc", 16).circuit, "2 cx full")
    assert all(map(is_tidy, rewritten(after)[1]))


def test_dropped_rotations_are_refuted_unless_the_tolerance_allows_them():
    claim = source("qft", 17)
    after = compiled(claim.circuit, "2 cx full")
    assert check(after, claim).verdict == "refuted"
    assert check(after, claim, tolerance=1e-3)
    assert verify.equiv(after, claim.circuit).verdict == "refuted"
    assert verify.equiv(after, claim.circuit, tolerance=1e-3)


def test_circuits_that_are_no_permutations():
    from qiskit.synthesis import synth_qft_full

    circuit = synth_qft_full(14)
    after = compiled(circuit, "3 ecr line")
    assert verify.equiv(after, circuit)
    after.t(3)
    assert verify.equiv(after, circuit).verdict == "refuted"


def test_the_gate_passes_on_stored_rewrites_without_searching(tmp_path, monkeypatch):
    path, manifest = tmp_path / "adder.qasm", tmp_path / "verify.toml"
    qiskit.qasm2.dump(compiled(source("ripple", 8).circuit, "3 ecr line"), path)
    manifest.write_text(
        '[[claim]]\nname = "adder"\nfile = "adder.qasm"\nspec = "b += a"\nclean = ["q[16]"]\n'
        'reg = { a = "q[0..7]", b = "q[8..15]" }\ntolerance = 1e-6\n'
    )
    assert run(["gate", str(manifest), "--update"]) == 0
    (certificate,) = tmp_path.rglob("*.cert")
    with monkeypatch.context() as patch:
        patch.setattr("verify.claims.prepare.lift_somehow", None)
        assert run(["gate", str(manifest), "--jobs", "1"]) == 0
        assert run(["cert", str(certificate), "--circuit", str(path)]) == 0
    path.write_text(path.read_text() + "\nx q[9];\n")
    assert (
        run(["gate", str(manifest)]) == run(["cert", str(certificate), "--circuit", str(path)]) == 1
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [("adder_8", "zxfull"), ("clifford20", "qiskit"), ("grover_5", "qiskit")],
)
def test_published_pairs(first, second):
    if not (folder := SHARED / "compiled").is_dir():
        pytest.skip("the published files are absent")
    assert verify.equiv(folder / f"{first}.qasm", folder / f"{first}_{second}.qasm")
