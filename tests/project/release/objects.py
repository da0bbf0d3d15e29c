"""Circuits whose gates the first release read otherwise than later ones do."""

import numpy as np

HADAMARD = np.array([[1, 1], [1, -1]]) / 2**0.5


def qiskit_matrices():
    from qiskit import QuantumCircuit

    circuit = QuantumCircuit(1)
    for matrix in (HADAMARD, np.diag([1, -1]), HADAMARD):
        circuit.unitary(matrix, [0])
    return circuit


def cirq_real_matrix():
    import cirq

    gates = cirq.MatrixGate(HADAMARD), cirq.Z, cirq.MatrixGate(HADAMARD)
    return cirq.Circuit(gate.on(cirq.LineQubit(0)) for gate in gates)


def cirq_wide_matrix():
    import cirq

    return cirq.MatrixGate(np.eye(4)[[0, 3, 2, 1]])


def truncation():
    from qualtran import QInt
    from qualtran.bloqs.arithmetic.conversions import SignTruncate

    return SignTruncate(QInt(4), QInt(2))
