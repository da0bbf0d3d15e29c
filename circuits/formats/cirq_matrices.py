"""The matrix that a Cirq gate states, and how its decomposition stands to it.

Cirq lets a decomposition drop the global phase, which matters under a control. A small gate is
compared entry by entry. One that is wider, or takes ancillae, is compared on a state in which every
input has a phase of its own.
"""

import cmath
import math
from collections.abc import Sequence
from typing import Any

import cirq
import numpy as np

from circuits.programs import gates
from circuits.programs.gates import ZERO, from_radians
from circuits.programs.program import Angle, Opaque, Unitary

MATRIX_WIDTH = 6
_STATE_WIDTH = 16
_NOISE = 1e-12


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
    if abs(stated - cmath.exp(1j * turn) * built).max() > _NOISE:
        return "whose decomposition is not its matrix"
    return _tidy(turn)


def _output(operations: Sequence[Any], qubits: Sequence[Any], ancillae: Sequence[Any]) -> Any:
    """What the operations make of the test state, with the ancillae at 0. None if not unitary."""
    shape = (2,) * len(qubits)
    state = np.zeros(shape + (2,) * len(ancillae), dtype=complex)
    state[(..., *[0] * len(ancillae))] = np.exp(2j * np.pi * np.random.default_rng(0).random(shape))
    arguments = cirq.ApplyUnitaryArgs(state, np.empty_like(state), range(state.ndim))
    return cirq.apply_unitaries(operations, [*qubits, *ancillae], arguments, None)


def from_matrix(matrix: Any, name: str) -> Unitary | Opaque:
    """A gate on one qubit."""
    (a, b), (c, d) = matrix.tolist()
    gamma = cmath.phase(a)
    phi = cmath.phase(c) - gamma if c else 0.0
    lam = cmath.phase(d) - gamma - phi if abs(d) > abs(b) else cmath.phase(-b) - gamma
    theta = 2 * math.atan2(abs(c), abs(a))
    gate = Unitary(0, (), _tidy(theta), _tidy(phi), _tidy(lam), _tidy(gamma), name)
    if abs(matrix - gates.matrix(gate)).max() < _NOISE:
        return gate
    return Opaque(f"'{name}', whose matrix is not unitary")


def _tidy(angle: float) -> Angle:
    """An angle that comes out of a matrix, less the noise around 0."""
    return ZERO if abs(angle) < 1e-15 else from_radians(angle)
