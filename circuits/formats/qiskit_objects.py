"""Qiskit circuits in and out.

A gate is taken from the table only if it is exactly one of Qiskit's primitive classes. Any other,
a subclass or a gate that merely has the name included, is opened through its definition.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import qiskit
from attrs import evolve
from qiskit import circuit as qc
from qiskit.circuit import library
from qiskit.quantum_info import Operator
from qiskit.synthesis import synth_weighted_sum_carry

from circuits.errors import InputError, brief
from circuits.formats.assembly import Assembly
from circuits.formats.feedback import Key
from circuits.formats.limits import MAX_STEPS
from circuits.formats.listing import Listing, table_name, unused
from circuits.formats.matrices import MAX_MIXING_WIDTH, MAX_WIDTH, synthesise
from circuits.formats.powers import power
from circuits.formats.qiskit_feedback import Flow
from circuits.formats.qiskit_layouts import layout_of, name_qubits
from circuits.model import Block, Gate
from circuits.programs import gates
from circuits.programs.gates import GATES, Body, inverse, phase, place, radians
from circuits.programs.layout import follow
from circuits.programs.program import (
    Angle,
    Apply,
    Definition,
    Instruction,
    Opaque,
    Program,
    Unitary,
)
from circuits.spec.machine import Wires

_STANDARD = library.get_standard_gate_name_mapping()
_PRIMITIVES = {gate.base_class: GATES[name] for name, gate in _STANDARD.items() if name in GATES}
_PRIMITIVES[library.C4XGate] = GATES["c4x"]
_EXACT = {gate.base_class for gate in _STANDARD.values()}
_MATRIX_WIDTH = 6
_WIDE = {
    library.MCXGate: GATES["x"],
    library.MCPhaseGate: GATES["p"],
    library.MCU1Gate: GATES["p"],
}


def read(circuit: Any, as_released: bool = False) -> Program:
    if isinstance(circuit, qc.Operation) and not isinstance(circuit, qc.QuantumCircuit):
        gate, circuit = circuit, qc.QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
        circuit.name = gate.name
        circuit.append(gate, circuit.qubits, circuit.clbits)
    if not isinstance(circuit, qc.QuantumCircuit):
        raise InputError(f"expected a Qiskit circuit or gate, but got a {type(circuit).__name__}")
    program = _Reader(circuit.name, as_released).run(circuit)
    return program if circuit.layout is None else follow(program, layout_of(circuit))


class _Reader:
    def __init__(self, name: str, as_released: bool) -> None:
        self.out, self.as_released = Assembly(name), as_released
        self.opened: dict[int, tuple[Any, Body]] = {}
        """By the identity of an operation, which is kept alive so that no other can take it."""
        self.definitions: dict[tuple[str, int, Body], Definition] = {}
        self.ancilla = ""

    def run(self, circuit: Any) -> Program:
        out = self.out
        out.make_room(circuit.num_qubits)
        names, out.registers = name_qubits(circuit.qubits, circuit.qregs)
        wires = out.add_wires(names)
        out.bit_registers = [register.name for register in circuit.cregs]
        if circuit.layout is not None:
            out.note("the circuit is transpiled: its layout is followed, at the start and the end")
        Flow(out, self._gate).run(circuit, wires, [_key(circuit, bit) for bit in circuit.clbits])
        out.add_phase(self._angle(circuit.global_phase))
        return out.finish()

    def _gate(self, operation: Any, wires: Wires) -> None:
        if _class(operation) is library.GlobalPhaseGate:
            self.out.add_phase(self._angle(operation.params[0]))
        elif _class(operation) is library.WeightedSumGate:
            self._with_ancillae(operation.name, synth_weighted_sum_carry(operation), wires)
        else:
            self.out.body += place(self._body(operation, 0), wires)

    def _with_ancillae(self, name: str, circuit: Any, wires: Wires) -> None:
        """A gate that only the transpiler builds, on qubits that it takes to be at 0."""
        out, first = self.out, len(self.out.allocated)
        register = self.ancilla = self.ancilla or unused("ancilla", out.registers, out.index)
        more = range(first, first + circuit.num_qubits - len(wires))
        added = out.add_wires([f"{register}[{at}]" for at in more])
        out.allocated += added
        out.fixed |= dict.fromkeys(added, 0)
        out.registers |= {register: tuple(out.allocated)} if added else {}
        out.note(f"'{name}' has no definition: this is about the circuit that Qiskit synthesises")
        out.body += place(self._inside(circuit, 1), wires + added)

    def _body(self, operation: Any, depth: int) -> Body:
        if _class(operation) is qc.Barrier:
            self.out.barrier()
            return ()
        if id(operation) not in self.opened:
            self.out.check_extent(f"'{brief(operation.name)}'", 0, depth)
            self.opened[id(operation)] = operation, self._open(operation, depth)
        return self.opened[id(operation)][1]

    def _open(self, operation: Any, depth: int) -> Body:
        kind, width = _class(operation), operation.num_qubits
        if row := _PRIMITIVES.get(kind) or _WIDE.get(kind):
            body = row(*map(self._angle, operation.params))
            if not isinstance(operation, qc.ControlledGate):
                return body
            count = operation.num_ctrl_qubits
            if kind in _WIDE:
                body = tuple(place(body, (count,), tuple(range(count))))
            signs = _controls(count, operation.ctrl_state)
            return tuple(_signed(op, signs) for op in body)
        if kind is qc.Delay:
            return ()
        if kind is library.GlobalPhaseGate:
            return (phase(self._angle(operation.params[0])),)
        if kind is library.PermutationGate:
            return tuple(gates.permute(dict(enumerate(map(int, operation.pattern)))))
        if kind is qc.AnnotatedOperation:
            return self._annotated(operation, depth)
        if isinstance(operation, qc.ControlFlowOp):
            return (Opaque(f"the run-time control flow '{operation.name}'"),)
        if kind in (qc.Measure, qc.Reset):
            return (Opaque(f"a {operation.name} inside another instruction"),)
        if kind is library.IntegerComparatorGate:
            self._check_comparator(width, operation.value)
        for parameter in getattr(operation, "params", ()):
            if isinstance(parameter, qc.ParameterExpression):
                self._angle(parameter)
        given = kind is library.UnitaryGate and width <= MAX_MIXING_WIDTH and not self.as_released
        definition = None if given else getattr(operation, "definition", None)
        if definition is None and 0 < width <= MAX_WIDTH and _has_matrix(operation):
            if (matrix := operation.to_matrix()).shape != (1 << width, 1 << width):
                raise self.out.error(f"'{brief(operation.name)}' has a matrix of the wrong size")
            return self._apply(operation.name, width, synthesise(matrix, brief(operation.name)))
        if definition is None or not width or definition.num_qubits != width:
            return (Opaque(f"'{brief(operation.name)}', which has no definition"),)
        if not _is_its_definition(operation, definition):
            name = brief(operation.name)
            return (Opaque(f"'{name}', whose definition may only approximate its matrix"),)
        return self._apply(operation.name, width, tuple(self._inside(definition, depth + 1)))

    def _check_comparator(self, width: int, value: int) -> None:
        """Merely asking for this definition would never return."""
        if (size := min(value, (1 << width - 1) - value)) * width > MAX_STEPS:
            raise self.out.error(
                f"Qiskit defines this IntegerComparatorGate by {size:,} gates, one for each value, "
                "which is past the limit: check the circuit of synth_integer_comparator_2s instead"
            )

    def _inside(self, circuit: Any, depth: int) -> Iterator[Instruction]:
        index = {qubit: wire for wire, qubit in enumerate(circuit.qubits)}
        for item in circuit.data:
            wires = [index[qubit] for qubit in item.qubits] or [0]
            yield from place(self._body(item.operation, depth), wires)
        if angle := self._angle(circuit.global_phase):
            yield phase(angle)

    def _apply(self, name: str, width: int, body: Body) -> Body:
        if (key := (name, width, body)) not in self.definitions:
            self.definitions[key] = self.out.define(*key)
        return (Apply(self.definitions[key], tuple(range(width))),)

    def _annotated(self, operation: Any, depth: int) -> Body:
        base = operation.base_op
        if not (width := base.num_qubits):
            return (Opaque("an annotated gate on no qubits"),)
        body = self._body(base, depth + 1)
        for modifier in operation.modifiers:
            if isinstance(modifier, qc.InverseModifier):
                body = inverse(body)
            elif isinstance(modifier, qc.ControlModifier):
                count = modifier.num_ctrl_qubits
                width += count
                body = (*place(body, range(count, width), _controls(count, modifier.ctrl_state)),)
            elif isinstance(modifier, qc.PowerModifier) and float(modifier.power).is_integer():
                body = power(self.out, base.name, width, body, gates.PI * int(modifier.power))
            else:
                return (Opaque(f"'{brief(base.name)}' under {brief(modifier)}"),)
        return body

    def _angle(self, value: Any) -> Angle:
        try:
            number = float(value)
        except (TypeError, RuntimeError):
            raise self.out.error(f"the parameter {brief(value)} needs a value") from None
        return self.out.angle(number)


def _class(operation: Any) -> Any:
    """The class, seen through the immutable subclass that Qiskit makes for a gate."""
    return getattr(operation, "base_class", type(operation))


def _key(circuit: Any, bit: Any) -> Key:
    found = circuit.find_bit(bit)
    if found.registers:
        return found.registers[0][0].name, found.registers[0][1]
    return unused("clbit", {register.name for register in circuit.cregs}), found.index


def _controls(count: int, state: int) -> tuple[int, ...]:
    return tuple(wire if state >> wire & 1 else ~wire for wire in range(count))


def _signed(op: Instruction, signs: Sequence[int]) -> Instruction:
    assert isinstance(op, Gate | Unitary), "the table holds nothing else"
    return evolve(op, controls=tuple(signs[c] if c < len(signs) else c for c in op.controls))


def _has_matrix(operation: Any) -> bool:
    own = getattr(_class(operation), "to_matrix", None) is not qc.Gate.to_matrix
    return isinstance(operation, qc.Gate) and (own or hasattr(operation, "__array__"))


def _is_its_definition(operation: Any, definition: Any) -> bool:
    """A gate may have a matrix too, of which the definition is a rounding or a Trotter step."""
    kind = _class(operation)
    if operation.num_qubits > _MATRIX_WIDTH and kind is not library.UnitaryGate:
        return not isinstance(operation, library.PauliEvolutionGate)
    if not (hasattr(operation, "__array__") or _has_matrix(operation)) or kind in _EXACT:
        return True
    return bool(abs(Operator(operation).data - Operator(definition).data).max() <= 1e-12)


def write(circuit: Block | Program, constants: Sequence[int]) -> Any:
    listing = Listing.of(circuit, constants)
    registers = [qiskit.QuantumRegister(len(w), name) for name, w in listing.layout().items()]
    result = qiskit.QuantumCircuit(*registers, name=listing.name)
    for op in listing.flat():
        wires = [max(control, ~control) for control in op.controls]
        state = sum(1 << at for at, control in enumerate(op.controls) if control >= 0)
        if isinstance(op, Unitary) and (name := table_name(op)) is None:
            _rotate(result, op, wires, state)
            continue
        gate = library.XGate() if isinstance(op, Gate) else _STANDARD[name]
        result.append(_controlled(gate, len(wires), state), [*wires, op.target], copy=False)
    return result


def _controlled(gate: Any, count: int, state: int) -> Any:
    return gate.control(count, ctrl_state=state, annotated=False) if count else gate


def _rotate(result: Any, op: Unitary, wires: list[int], state: int) -> None:
    steps = (library.PhaseGate, op.lam), (library.RYGate, op.theta), (library.PhaseGate, op.phi)
    for kind, angle in steps:
        if angle:
            result.append(_controlled(kind(radians(angle)), len(wires), state), [*wires, op.target])
    if op.gamma and not wires:
        result.global_phase += radians(op.gamma)
    elif op.gamma:
        rest = phase(op.gamma, op.controls)
        _rotate(result, rest, wires[:-1], state & ~(1 << len(wires) - 1))
