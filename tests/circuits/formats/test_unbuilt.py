"""Objects that come with no gates: a matrix, a gate that a transpiler builds, a freed register."""

import numpy as np
import pytest

import verify
from circuits.formats import from_object
from circuits.formats.matrices import synthesise
from circuits.programs.program import Opaque
from tests.circuits.formats.matrices import unitary


def random_unitary(width, seed):
    parts = np.random.default_rng(seed).normal(size=(2, 1 << width, 1 << width))
    return np.linalg.qr(parts[0] + 1j * parts[1])[0]


@pytest.mark.parametrize("width", [1, 2, 3, 4])
def test_the_gates_have_the_matrix(width):
    draw = np.random.default_rng(width)
    shuffle = np.eye(1 << width)[draw.permutation(1 << width)]
    phased = shuffle * np.exp(1j * draw.random(1 << width))
    sparse = shuffle @ np.kron(np.eye(1 << width - 1), random_unitary(1, 0))
    for matrix in (shuffle, phased, sparse, random_unitary(width, 1)):
        assert abs(unitary(synthesise(matrix, "m"), width) - matrix).max() < 1e-12


@pytest.mark.parametrize(
    "matrix", [np.eye(4) * 2, np.ones((4, 4)) / 2, np.eye(4)[[0, 0, 1, 2]], np.eye(2) * np.nan]
)
def test_a_matrix_that_is_not_unitary_has_no_gates(matrix):
    assert synthesise(matrix, "m") == (Opaque("'m', whose matrix is not unitary"),)


def test_cirqs_arithmetic_gate():
    cirq = pytest.importorskip("cirq")

    class Add(cirq.ArithmeticGate):
        def registers(self):
            return [2] * 4, [2] * 3

        def with_registers(self, *registers):
            raise NotImplementedError

        def apply(self, b, a):
            return b + a

    registers = {"b": "q[3..0]", "a": "q[6..4]"}
    assert verify.check(Add(), "b += a", registers=registers)
    assert verify.check(Add(), "b ^= a", registers=registers).verdict == "refuted"


@pytest.mark.parametrize("rows", [2, 3, 8])
def test_a_cirq_gate_whose_matrix_is_for_other_qubits(rows):
    cirq = pytest.importorskip("cirq")

    class Own(cirq.Gate):
        def _num_qubits_(self):
            return 2

        def _unitary_(self):
            return np.eye(rows)

    with pytest.raises(verify.InputError, match="has a matrix of the wrong size"):
        verify.check(Own(), "q = q")


def test_matrix_gates_of_both_libraries():
    cirq, qiskit = pytest.importorskip("cirq"), pytest.importorskip("qiskit")
    matrix = random_unitary(3, 5)

    class Own(qiskit.circuit.Gate):
        def __array__(self, dtype=None, copy=None):
            return matrix

    for gate in (Own("own", 3, []), qiskit.circuit.library.UnitaryGate(matrix)):
        assert np.allclose(unitary(from_object(gate)), matrix)
    operation = cirq.MatrixGate(matrix).on(*cirq.LineQubit.range(3)[::-1])
    assert np.allclose(unitary(from_object(operation)), matrix)


def test_a_weighted_sum_is_the_circuit_that_qiskit_synthesises():
    gate = pytest.importorskip("qiskit.circuit.library").WeightedSumGate(3, [1, 2, 3])
    terms = {"registers": {"x": [0, 1, 2], "s": [3, 4, 5]}, "zero": "s"}
    result = verify.check(gate, "s = x[0] + 2 * x[1] + 3 * x[2]", **terms)
    assert result and "Qiskit synthesises" in result.notes[0]
    assert verify.check(gate, "s = x", **terms).verdict == "refuted"


def test_a_consumed_register_is_no_output_but_must_be_freed_at_zero():
    qualtran = pytest.importorskip("qualtran")
    from qualtran.bloqs.arithmetic.conversions import SignTruncate

    bloq, fits = SignTruncate(qualtran.QInt(4), qualtran.QInt(2)), "signed(x) == signed(x, 2)"
    assert verify.check(bloq, "y = x", assume=fits)
    assert verify.check(bloq, "y = x + 1", assume=fits).verdict == "refuted"
    assert verify.check(bloq, "y = x").verdict == "refuted"


@pytest.mark.parametrize("bit", [0, 1])
def test_an_effect_consumes_its_qubit(bit):
    qualtran = pytest.importorskip("qualtran")
    from qualtran.bloqs.basic_gates import CNOT, OneEffect, ZeroEffect

    builder = qualtran.BloqBuilder()
    a = builder.add_register("a", 1)
    b = builder.add_register(qualtran.Register("b", qualtran.QBit(), side=qualtran.Side.LEFT))
    a, b = builder.add(CNOT(), ctrl=a, target=b)
    builder.add(OneEffect() if bit else ZeroEffect(), q=b)
    bloq = builder.finalize(a=a)
    assert verify.check(bloq, "a = a", assume=f"a ^ b == {bit}")
    assert verify.check(bloq, "a = a", assume=f"a ^ b != {bit}").verdict == "refuted"


@pytest.mark.slow
def test_a_bloq_that_recurses_for_each_bit():
    qualtran = pytest.importorskip("qualtran")
    from qualtran.bloqs.arithmetic import Add

    assert verify.check(Add(qualtran.QUInt(1024)), "b += a")
