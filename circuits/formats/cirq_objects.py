"""Cirq circuits in and out."""

import cmath
import math
from collections.abc import Iterable, Sequence
from typing import Any

import cirq
from attrs import evolve

from circuits.errors import InputError
from circuits.formats.cirq_reader import Reader
from circuits.formats.listing import Listing, table_name
from circuits.model import Block, Gate
from circuits.programs.gates import add, radians
from circuits.programs.program import Program, Unitary
from circuits.spec.machine import Wires

_NAMED = {"y": cirq.Y, "z": cirq.Z, "h": cirq.H, "s": cirq.S, "t": cirq.T, "sx": cirq.X**0.5}


def read(circuit: Any, as_released: bool = False) -> Program:
    if bare := isinstance(circuit, cirq.Gate):
        circuit = circuit.on(*cirq.LineQid.for_gate(circuit))
    if isinstance(circuit, cirq.Operation):
        circuit = cirq.Circuit(circuit)
    if not isinstance(circuit, cirq.AbstractCircuit):
        raise InputError(f"expected a Cirq circuit or gate, but got a {type(circuit).__name__}")
    reader = Reader("Cirq circuit", _run_bloq, as_released)
    reader.count_repeats(circuit, {}, 0)
    operations = list(circuit.all_operations())
    qubits = sorted(circuit.all_qubits())
    first = operations[0] if operations else None
    if first and type(first.gate) is cirq.IdentityGate and len(first.qubits) == len(qubits):
        reader.declare(first.qubits, in_order=True)
    else:
        reader.declare(qubits)
    own = {} if bare else dict(reader.index)  # a gate's qubits were made up just now
    gaps = sorted(set(reader.out.index.values()) - set(reader.index.values()))
    for operation in operations:
        reader.run(operation, (), 0)
    return evolve(reader.finish(), qubits=own, spare=() if bare else tuple(gaps))


def _run_bloq(reader: Reader, operation: Any, controls: Wires, depth: int) -> None:
    from circuits.formats.qualtran_objects import run_on_qubits  # Qualtran may not be installed

    run_on_qubits(reader, operation, controls, depth)


def write(circuit: Block | Program, constants: Sequence[int]) -> Any:
    """The first operation is an identity on all qubits. It keeps idle ones, and their order."""
    listing = Listing.of(circuit, constants)
    layout = listing.layout()
    qubits = [cirq.NamedQubit(f"{name}[{i}]") for name in layout for i in range(len(layout[name]))]
    operations = [cirq.IdentityGate(len(qubits)).on(*qubits)]
    for op in listing.flat():
        controls = [qubits[max(control, ~control)] for control in op.controls]
        values = [int(control >= 0) for control in op.controls]
        for part in _operations(op, qubits[op.target]):
            operations.append(part.controlled_by(*controls, control_values=values))
    return cirq.Circuit(operations)


def _operations(op: Gate | Unitary, qubit: Any) -> Iterable[Any]:
    if isinstance(op, Gate):
        return [cirq.X(qubit)]
    if (name := table_name(op)) in _NAMED:
        return [_NAMED[name](qubit)]
    steps = (cirq.Z, op.lam), (cirq.Y, op.theta), (cirq.Z, op.phi)
    parts = [(axis ** (radians(angle) / math.pi))(qubit) for axis, angle in steps if angle]
    if rest := add(op.gamma, -op.theta / 2):
        parts.append(cirq.global_phase_operation(cmath.exp(1j * radians(rest))))
    return parts
