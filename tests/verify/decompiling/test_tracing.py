"""Tracing circuits that are not made of Toffolis back through Qiskit's compiler."""

import math
import random

import pytest

import verify
from benchmarks.compilers import BASES, COUPLINGS, compiled, source
from circuits.lifting.rewrite import _confirm, lift_rewritten, opened
from circuits.model import Gate
from tests.circuits.lifting.unitaries import distance, unitary
from tests.verify.decompiling.test_compiled import changed, check, rewritten
from verify.decompiling.proposing import traced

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
