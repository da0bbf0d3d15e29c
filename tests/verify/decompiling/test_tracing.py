"""Tracing circuits that are not made of Toffolis back through Qiskit's compiler."""

import math
import random

import pytest

import verify
from benchmarks.compilers import BASES, COUPLINGS, Source, compiled, source
from circuits.lifting.rewrite import _confirm, lift_rewritten, opened
from circuits.model import Gate
from tests.circuits.lifting.unitaries import distance, unitary
from tests.verify.decompiling.test_compiled import changed, check, rewritten
from verify.decompiling.proposing import traced
from verify.structure.lanes import as_step
from verify.structure.leaders import by_leaders

qiskit = pytest.importorskip("qiskit")
Operator = pytest.importorskip("qiskit.quantum_info").Operator

ARITIES = {"h": 1, "t": 1, "s": 1, "sx": 1, "y": 1, "cx": 2, "cy": 2, "cs": 2, "ch": 2, "swap": 2}
ARITIES |= {"iswap": 2, "ccx": 3, "ccz": 3, "rccx": 3, "rcccx": 4}


def any_circuit(rng):
    circuit = qiskit.QuantumCircuit(4)
    for name in rng.choices([*ARITIES, "mcx", "mcp"], k=rng.randint(4, 14)):
        *controls, target = wires = rng.sample(range(4), ARITIES.get(name, 4))
        if name == "mcx":
            circuit.mcx(controls, target, ctrl_state=rng.randrange(8))
        elif name == "mcp":
            circuit.mcp(math.pi / 4, controls, target)
        else:
            getattr(circuit, name)(*wires)
    return circuit


@pytest.mark.parametrize("seed", range(40))
def test_what_is_traced_has_the_same_matrix_and_is_confirmed(seed):
    circuit = any_circuit(rng := random.Random(seed))
    if seed % 3:
        circuit = compiled(circuit, f"{seed % 4} {rng.choice(BASES)} {rng.choice(COUPLINGS[:2])}")
    program, (rewrite,) = rewritten(circuit, traced)
    assert distance(unitary(4, rewrite.steps), Operator(circuit).data) < 1e-8
    assert _confirm(opened(program), rewrite, 4) < 1e-8


def cascade(n):
    """An increment in multi-controlled gates, which Qiskit nests from gates of relative phase."""
    circuit = qiskit.QuantumCircuit(2 * n)
    for k in reversed(range(1, n)):
        circuit.mcx(list(range(k)), k)
    circuit.x(0)
    return circuit


@pytest.mark.parametrize("compiler", ["1 cx full", "3 ecr full", "2 cz line"])
def test_multi_controlled_gates(compiler):
    after = compiled(cascade(12), compiler)
    claim = {"spec": "x += 1", "registers": {"x": range(12), "g": range(12, 24)}, "dirty": "g"}
    result = verify.check(after, **claim, certify=True)
    assert result and verify.check_certificate(result.certificate)
    assert verify.check(changed(after, random.Random(2)), **claim).verdict == "refuted"


def test_a_fault_under_many_controls_survives_the_tracing():
    circuit = cascade(14)
    circuit.mcx(list(range(1, 14)), 0, ctrl_state=0x1234)
    registers = {"x": range(14), "g": range(14, 28)}
    result = verify.check(compiled(circuit, "2 cz grid"), "x += 1", registers=registers, dirty="g")
    assert result.verdict == "refuted" and result.counterexample.expected["x"] >> 1 == 0x1234


def test_every_compiler_gives_back_the_same_gates():
    def gates(compiler):
        program, rewrites = rewritten(compiled(source("multiplier", 5).circuit, compiler), traced)
        body = lift_rewritten(program, rewrites, {}, 1e-6).body
        assert all(isinstance(gate, Gate) for gate in body)
        return sorted((gate.target, sorted(gate.controls)) for gate in body)

    assert gates("0 cx full") == gates("2 cz full") == gates("3 ecr line")


def test_a_multiplier_too_wide_to_try_every_input():
    claim = source("multiplier", 14)
    after = compiled(claim.circuit, "3 cx full")
    assert check(after, claim)
    after.cx(0, 28)
    assert check(after, claim).verdict == "refuted"


def test_gates_that_a_router_has_merged_with_its_swaps():
    from qiskit.synthesis import adder_modular_v17

    adder = qiskit.QuantumCircuit(32).compose(adder_modular_v17(16)).decompose(reps=3)
    program, rewrites = rewritten(compiled(adder, "2 cz grid"), traced)
    body = lift_rewritten(program, rewrites, {}, 1e-6, patience=200_000).body
    assert sum(len(gate.controls) == 2 for gate in body if isinstance(gate, Gate)) == 30


def masked_multiplier(n):
    """Each row copies b under a bit of a, and adds that with carries of its own."""
    a, b, p, mask, carry = (range(k * n, (k + 1 + (k == 2)) * n) for k in (0, 1, 2, 4, 5))
    circuit = qiskit.QuantumCircuit(6 * n)
    for i in range(n):
        row = qiskit.QuantumCircuit(6 * n)
        for j in range(n):
            row.rccx(a[i], b[j], mask[j])
        for j in range(n):
            if j:
                row.cx(carry[j - 1], [mask[j], p[i + j]])
            row.rccx(mask[j], p[i + j], carry[j])
            if j:
                row.cx(carry[j - 1], carry[j])
        circuit.compose(row, inplace=True)
        circuit.cx(carry[-1], p[i + n])
        for j in reversed(range(n)):
            if j:
                circuit.cx(carry[j - 1], carry[j])
            circuit.rccx(mask[j], p[i + j], carry[j])
            if j:
                circuit.cx(carry[j - 1], mask[j])
            circuit.cx(mask[j], p[i + j])
        for j in range(n):
            circuit.rccx(a[i], b[j], mask[j])
    registers = {"a": a, "b": b, "p": p}
    return Source(circuit, "p = a * b", registers, {"zero": p, "clean": range(4 * n, 6 * n)})


def test_the_rows_of_a_routed_multiplier_are_found_by_their_controls():
    claim = masked_multiplier(13)
    result = check(compiled(claim.circuit, "1 cx grid"), claim, certify=True, timeout=120)
    assert result and verify.check_certificate(result.certificate)
    claim.circuit.mcx(list(range(0, 24, 3)), 30)
    assert check(compiled(claim.circuit, "1 cx grid"), claim, timeout=120).verdict == "refuted"


@pytest.mark.parametrize(
    ("n", "compiler"), [(6, "2 cx full"), pytest.param(4, "3 cz grid", marks=pytest.mark.slow)]
)
def test_gates_of_relative_phase_come_back_whole(n, compiler):
    claim = source("multiplier", n)
    after = compiled(claim.circuit, compiler)
    program, rewrites = rewritten(after, traced)
    gates = lift_rewritten(program, rewrites, {}, 1e-6, patience=200_000).body
    assert all(isinstance(gate, Gate) for gate in gates)
    assert check(after, claim)
    after.cx(0, 2 * n)
    assert check(after, claim).verdict == "refuted"


def test_a_multiplier_comes_back_row_by_row():
    program, rewrites = rewritten(compiled(source("multiplier", 4).circuit, "0 cx full"), traced)
    gates = lift_rewritten(program, rewrites, {}, 0.0).body
    assert all(isinstance(gate, Gate) for gate in gates)
    order, _ = by_leaders(list(map(as_step, gates)))
    rows = [control for k in order for control in gates[k].controls if control in (2, 3)]
    assert rows == sorted(rows)
