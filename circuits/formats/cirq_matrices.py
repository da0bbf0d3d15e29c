"""The matrix that a Cirq gate states, and how its decomposition stands to it.

Cirq lets a decomposition drop the global phase, which matters under a control. A small gate is
compared entry by entry. One that is wider, or takes ancillae, is compared on a state in which every
input has a phase of its own.
"""

import cmath
from collections.abc import Sequence
from typing import Any

import cirq
import numpy as np

from circuits.formats.matrices import NOISE, tidy
from circuits.programs.gates import ZERO
from circuits.programs.program import Angle

MATRIX_WIDTH = 6
_STATE_WIDTH = 16


def states_matrix(operation: Any) -> bool:
    return any(hasattr(operation.gate, way) for way in ("_unitary_", "_apply_unitary_"))


def dropped_phase(operation: Any, matrix: Any, parts: Sequence[Any], matters: bool) -> Angle | str:
    """The phase that the parts lack, or else why they cannot stand for the operation."""
    qubits = operation.qubits
    ancillae = sorted({qubit for part in parts for qubit in part.qubits} - {*qubits})
    stated = built = None
    if matrix is not None and not ancillae and all(map(cirq.has_unitary, parts)):
        stated, built = matrix, cirq.Circuit(parts).unitary(qubits, qubits)
    elif len(qubits) + len(ancillae) <= _STATE_WIDTH:
        stated, built = (_output(ops, qubits, ancillae) for ops in ([operation], parts))
    if stated is None or built is None:
        if matters and not type(operation.gate).__module__.startswith("cirq."):
            return "whose phase under a control cannot be held against its matrix"
        return ZERO
    turn = cmath.phase((stated * built.conj()).sum())
    if abs(stated - cmath.exp(1j * turn) * built).max() > NOISE:
        return "whose decomposition is not its matrix"
    return tidy(turn)


def _output(operations: Sequence[Any], qubits: Sequence[Any], ancillae: Sequence[Any]) -> Any:
    """What the operations make of the test state, with the ancillae at 0. None if not unitary."""
    shape = (2,) * len(qubits)
    state: Any = np.zeros(shape + (2,) * len(ancillae), dtype=complex)
    state[(..., *[0] * len(ancillae))] = np.exp(2j * np.pi * np.random.default_rng(0).random(shape))
    arguments = cirq.ApplyUnitaryArgs(state, np.empty_like(state), range(state.ndim))
    return cirq.apply_unitaries(operations, [*qubits, *ancillae], arguments, None)
