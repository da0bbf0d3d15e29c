"""Cirq operations as a program.

A gate is taken from the table only if it is exactly one of Cirq's primitive classes. Any other is
decomposed, and if it states a matrix too, the decomposition is held against that.
"""

import cmath
import math
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import cirq
import numpy as np

from circuits.errors import UnsupportedError, brief
from circuits.formats.assembly import Assembly
from circuits.formats.cirq_conditions import Records
from circuits.formats.cirq_matrices import MATRIX_WIDTH, dropped_phase, states_matrix
from circuits.formats.limits import MAX_STEPS
from circuits.formats.listing import unused
from circuits.formats.matrices import MAX_WIDTH, synthesise
from circuits.programs.gates import GATES, PI, ZERO, Body, phase, place
from circuits.programs.program import Angle, Opaque, Program, Unitary
from circuits.spec.machine import Wires

_POWERS = {
    **dict.fromkeys((cirq.XPowGate, type(cirq.X), cirq.Rx, cirq.CXPowGate, cirq.CCXPowGate), "x"),
    **dict.fromkeys((cirq.YPowGate, type(cirq.Y), cirq.Ry), "y"),
    **dict.fromkeys((cirq.ZPowGate, type(cirq.Z), cirq.Rz, cirq.CZPowGate, cirq.CCZPowGate), "z"),
}
"""The gates that are a power of a Pauli gate on their last qubit, under the others."""


class _Manager(cirq.SimpleQubitManager):  # type: ignore[misc]
    """It never hands a qubit out twice, so that each is checked to end as it began."""

    def qfree(self, qubits: Iterable[Any]) -> None:
        pass


class Reader:
    def __init__(
        self, name: str, run_bloq: Callable[["Reader", Any, Wires, int], None], as_released: bool
    ) -> None:
        self._run_bloq, self._as_released = run_bloq, as_released
        self.out = Assembly(name)
        self.index: dict[Any, int] = {}
        self.manager = _Manager(prefix="verify ancilla")
        self.decomposed: dict[Any, Any] = {}
        """For each Qualtran bloq."""
        self.freed: dict[int, bool] = {}
        """The wires that a bloq has given up as being at 0, and whether a `Zero` says so yet."""
        self._ancillae: list[int] = []
        self.ancilla = "ancilla"
        self._steps = 0
        self._records = Records(self.out)

    def declare(self, qubits: Sequence[Any], in_order: bool = False) -> None:
        """Name the wires. Where the names say that a qubit lies idle between others, add it.

        It goes in its place, or after all the others if their order is to be kept.
        """
        out = self.out
        names = {qubit: qubit_name(qubit) for qubit in qubits}
        sizes: dict[str, int] = {}
        numbered: dict[str, dict[int, str]] = {}
        for name in names.values():
            if match := re.fullmatch(r"(\w+)\[(0|[1-9][0-9]{0,17})\]", name):
                sizes[match[1]] = max(sizes.get(match[1], 0), int(match[2]) + 1)
            elif match := re.fullmatch(r"([^\W\d]\w*?)_?([0-9]{1,17})", name):
                numbered.setdefault(match[1], {})[int(match[2])] = name
        if len(set(names.values())) < len(names):
            raise out.error("two different qubits have the same name")
        out.add_wires(list(names.values()) if in_order else [])
        for name in names.values():
            if (stem := name.partition("[")[0]) in sizes and stem not in out.registers:
                out.make_room(sizes[stem] - len(out.index))  # before a billion names are made
                members = [f"{stem}[{i}]" for i in range(sizes[stem])]
                out.add_wires([member for member in members if member not in out.index])
                out.registers[stem] = tuple(out.index[member] for member in members)
            if name not in out.index:
                out.add_wires([name])
            if name.isidentifier() and name not in sizes:
                out.registers[name] = (out.index[name],)
        for stem, family in numbered.items():
            if max(family) == len(family) - 1 and stem not in out.registers:
                out.registers[stem] = tuple(out.index[family[i]] for i in range(len(family)))
                for name in family.values():
                    del out.registers[name]
        self.ancilla = unused("ancilla", out.registers, out.index)
        for qubit, name in names.items():
            self._admit(qubit, out.index[name])

    def wire(self, qubit: Any) -> int:
        """A qubit that was not declared is one that a decomposition has allocated."""
        if qubit not in self.index:
            (wire,) = self.out.add_wires([f"{self.ancilla}[{len(self._ancillae)}]"])
            self._ancillae.append(wire)
            self._admit(qubit, wire)
        return self.index[qubit]

    def _admit(self, qubit: Any, wire: int) -> None:
        if qubit.dimension != 2:
            raise self.out.error(f"expected a qubit, but got {brief(qubit)}")
        self.index[qubit] = wire
        if isinstance(qubit, cirq.ops.CleanQubit):
            self.out.fixed[wire] = 0
            self.out.allocated.append(wire)

    def finish(self) -> Program:
        if self._ancillae:
            self.out.registers[self.ancilla] = tuple(self._ancillae)
        return self.out.finish()

    def count_repeats(self, circuit: Any, known: dict[int, int], depth: int) -> int:
        """The operations in nested subcircuits, counted without unrolling them."""
        self.out.check_extent("a subcircuit", 0, depth)
        if id(circuit) not in known:
            plain = (operation.untagged for operation in circuit.all_operations())
            known[id(circuit)] = total = sum(
                abs(op.repetitions)
                * (len(op.circuit) + self.count_repeats(op.circuit, known, depth + 1))
                for op in plain
                if isinstance(op, cirq.CircuitOperation) and isinstance(op.repetitions, int)
            )
            self._check_steps(total)
        return known[id(circuit)]

    def step(self, what: object, depth: int) -> None:
        self._steps += depth > 0
        self._check_steps(self._steps)
        self.out.check_extent(f"'{type(what).__name__}'", 0, depth)

    def _check_steps(self, steps: int) -> None:
        if steps > MAX_STEPS:
            raise self.out.error(f"the circuit unrolls past the limit of {MAX_STEPS:,} steps")

    def run(self, operation: Any, controls: Wires, depth: int) -> None:
        out, operation = self.out, operation.untagged
        gate = operation.gate
        self.step(gate or operation, depth)
        wires = tuple(map(self.wire, operation.qubits))
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            self._conditioned(operation, controls, depth)
        elif isinstance(operation, cirq.CircuitOperation) and operation.repeat_until:
            out.body.append(Opaque("the run-time control flow 'repeat_until'"))
        elif type(operation) is cirq.ControlledOperation:
            self._controlled(
                operation.control_values, wires, operation.sub_operation, controls, depth
            )
        elif type(gate) is cirq.ControlledGate:
            inner = gate.sub_gate.on(*operation.qubits[gate.num_controls() :])
            self._controlled(gate.control_values, wires, inner, controls, depth)
        elif any(str(kind.__module__).startswith("qualtran.") for kind in type(gate).__mro__):
            self._run_bloq(self, operation, controls, depth)
        elif type(gate) is cirq.MeasurementGate and not controls:
            self._records.measure(gate, wires)
        elif type(gate) is cirq.ResetChannel and not controls:
            out.reset(*wires)
        elif cirq.is_parameterized(operation):
            raise out.error(f"the parameters of {brief(operation)} need values")
        elif type(gate) is cirq.GlobalPhaseGate:
            self._phase(out.angle(cmath.phase(gate.coefficient)), controls)
        elif (body := self._primitive(gate, len(wires))) is not None:
            out.body += place(body, wires, controls)
        else:
            self.decompose(operation, controls, depth)

    def _conditioned(self, operation: Any, controls: Wires, depth: int) -> None:
        try:
            test = self._records.test(operation.classical_controls)
        except UnsupportedError as error:
            self.out.body.append(Opaque(str(error)))
            return
        with self.out.feedback.when(test):
            self.run(operation.without_classical_controls(), controls, depth + 1)

    def _controlled(self, values: Any, wires: Wires, inner: Any, outer: Wires, depth: int) -> None:
        if isinstance(values, cirq.ProductOfSums):
            terms = [[(w, v[0]) for w, v in zip(wires, values, strict=False) if len(v) == 1]]
        else:
            terms = [list(zip(wires, term, strict=False)) for term in sorted(set(values.expand()))]
        for term in terms:  # they exclude one another
            self.run(inner, outer + tuple(wire if on else ~wire for wire, on in term), depth + 1)

    def _phase(self, angle: Angle, controls: Wires) -> None:
        if not controls:
            self.out.add_phase(angle)
        elif angle:
            self.out.body.append(phase(angle, controls))

    def _primitive(self, gate: Any, width: int) -> Body | None:
        kind = type(gate)
        if kind in (cirq.IdentityGate, cirq.WaitGate):
            return ()
        if kind is cirq.CSwapGate:
            return GATES["cswap"]()
        if kind in (cirq.HPowGate, cirq.SwapPowGate) and gate.exponent == 1:
            return None if gate.global_shift else GATES["h" if width == 1 else "swap"]()
        if kind not in _POWERS:
            return None
        axis, turn = _POWERS[kind], self.out.angle(float(gate.exponent) * math.pi)
        if isinstance(turn, Fraction) and turn % 2 == 1:
            body = GATES[axis]()
        elif axis == "z":
            body = GATES["p"](turn)
        else:
            twist = PI / 2 if axis == "x" else ZERO
            body = (Unitary(0, (), turn, -twist, twist, turn / 2, f"{axis} power"),)
        body = tuple(place(body, (width - 1,), tuple(range(width - 1))))
        shift = self.out.angle(float(gate.exponent * gate.global_shift) * math.pi)
        return (*body, phase(shift)) if shift else body

    def decompose(self, operation: Any, controls: Wires, depth: int) -> None:
        qubits, name = operation.qubits, brief(operation.gate or type(operation).__name__, 40)
        stated = states_matrix(operation)
        matrix = self._matrix(operation, name) if stated and len(qubits) <= MATRIX_WIDTH else None
        parts, context = None, cirq.DecompositionContext(self.manager)
        given = type(operation.gate) is cirq.MatrixGate and not self._as_released
        if matrix is None or not (given or len(qubits) == 1):
            parts = cirq.decompose_once(operation, None, context=context)
        if parts is None:
            if matrix is None and stated and len(qubits) <= MAX_WIDTH:
                matrix = self._matrix(operation, name)
            if matrix is None or not qubits:
                self.out.body.append(Opaque(f"'{name}', which has no decomposition"))
            else:
                wires = [*map(self.wire, reversed(qubits))]
                self.out.body += place(synthesise(matrix, name), wires, controls)
            return
        if stated:
            dropped = dropped_phase(operation, matrix, parts, bool(controls))
            if isinstance(dropped, str):
                self.out.body.append(Opaque(f"'{name}', {dropped}"))
                return
            self._phase(dropped, controls)
        for part in parts:
            self.run(part, controls, depth + 1)

    def _matrix(self, operation: Any, name: str) -> Any:
        matrix, rows = cirq.unitary(operation, None), 1 << len(operation.qubits)
        if matrix is not None and np.shape(matrix) != (rows, rows):
            raise self.out.error(f"'{name}' has a matrix of the wrong size")
        return matrix


def qubit_name(qubit: Any) -> str:
    if isinstance(qubit, cirq.LineQubit | cirq.LineQid):
        return f"q[{qubit.x}]" if qubit.x >= 0 else f"q_minus_{-qubit.x}"
    if isinstance(qubit, cirq.NamedQubit):
        return str(qubit.name)
    return re.sub(r"\W+", "_", str(qubit).replace("-", "m")).strip("_")
