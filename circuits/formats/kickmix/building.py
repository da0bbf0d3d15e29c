"""From kickmix's instructions to a program: bits become wires, and the stack becomes conditions.

A program only reads its classical inputs. Where the file writes one, it works on a copy, which
must equal the input again at the end.
"""

import re
from collections.abc import Iterator, Sequence

from circuits.errors import InputError, brief
from circuits.formats.kickmix.instructions import Listed, Operation
from circuits.measurement import Measure, Reset
from circuits.model import Gate, Zero
from circuits.programs.gates import PI, phase, swap
from circuits.programs.program import Instruction, Program, Unitary
from circuits.spec.machine import Wires

_MOST_CONDITIONS = 8  # past this they are gathered in one bit, or a deep stack would be quadratic
_REMEMBERED = 1 << 20


def build(listed: Listed) -> Program:
    if not listed.qubits:
        raise InputError(f"{listed.name}: the circuit has no qubits")
    bits, notes = _Bits(listed.qubits), list[str]()
    registers: dict[str, Wires] = {}
    classical: dict[str, Wires] = {}
    for name, is_qubits, members in _registers(listed, notes):
        if is_qubits:
            registers[name] = members
        else:
            classical[name] = tuple(map(bits.wire, members))
    written, unstable = _writes(listed.operations)
    copies = [(bits.wire(bit), bits.copy(bit)) for bit in sorted(written & bits.wires.keys())]
    body: list[Instruction] = [Gate(copy, (given,)) for given, copy in copies]
    body += _translate(listed.operations, bits, unstable)
    body += [op for given, copy in copies for op in (Gate(copy, (given,)), Zero(copy))]
    only_inputs = classical and len(bits.names) == sum(map(len, classical.values()))
    if only_inputs and Unitary in set(map(type, body)):
        bits.wire("spare bit")  # with a bit, a block's phase may depend on its classical inputs
    used = {qubit for members in listed.members.values() for is_qubit, qubit in members if is_qubit}
    return Program(
        listed.name,
        tuple(f"q{qubit}" for qubit in range(listed.qubits)),
        registers,
        tuple(body),
        notes=tuple(notes),
        bits=tuple(bits.names),
        classical=classical,
        clean=tuple(qubit for qubit in range(listed.qubits) if qubit not in used),
        strict_sign=True,
    )


class _Bits:
    """The bits that are used, each of which takes the next wire."""

    def __init__(self, qubits: int) -> None:
        self.names: list[str] = []
        self.wires: dict[int | str, int] = {}
        self._first = qubits

    def wire(self, bit: int | str) -> int:
        """A text names a bit that the file does not have."""
        if bit not in self.wires:
            self.wires[bit] = self._first + len(self.names)
            self.names.append(bit if isinstance(bit, str) else f"b{bit}")
        return self.wires[bit]

    def copy(self, bit: int) -> int:
        """From now on the bit stands on a new wire."""
        self.wires[bit] = self.wire(f"b{bit}'")
        return self.wires[bit]


def _registers(listed: Listed, notes: list[str]) -> Iterator[tuple[str, bool, Wires]]:
    """The name of each, whether it holds qubits, and their numbers or those of its bits."""
    names: set[str] = set()
    taken: set[int] = set()
    for number, members in sorted(listed.members.items()):
        name = listed.titles.get(number) or f"r{number}"
        if re.fullmatch("[qbr][0-9]+", name) and name != f"r{number}":
            notes.append(
                f"r{number} goes by its number, since its name '{name}' could be another's"
            )
            name = f"r{number}"
        qubits = tuple(dict.fromkeys(n for is_qubit, n in members if is_qubit))
        bits = tuple(dict.fromkeys(n for is_qubit, n in members if not is_qubit and n not in taken))
        taken.update(bits)
        parts = [(name, bool(qubits), qubits or bits)]
        if max(len(qubits), len(bits)) < len(members):
            parts = [(f"{name}_qubits", True, qubits), (f"{name}_bits", False, bits)]
            notes.append(
                f"register '{brief(name)}' mixes qubits and bits or repeats one, so it has no name "
                "here: define a register on its wires"
            )
        for part in parts:
            if part[0] in names:
                raise InputError(f"{listed.name}: two registers are named '{brief(part[0])}'")
            names.add(part[0])
            if part[2]:
                yield part


def _writes(operations: Sequence[Operation]) -> tuple[set[int], set[int]]:
    """The bits that are written, and the place of each push whose bit is written before its pop."""
    latest: dict[int, int] = {}
    stack: list[tuple[int, int]] = []
    unstable = set()
    for place, (name, _, bit, condition, _) in enumerate(operations):
        if bit is not None:
            latest[bit] = place
        elif name == "PUSH_CONDITION" and condition is not None:
            stack.append((place, condition))
        elif name == "POP_CONDITION" and stack:
            pushed, condition = stack.pop()
            if latest.get(condition, 0) > pushed:
                unstable.add(pushed)
    unstable.update(pushed for pushed, bit in stack if latest.get(bit, 0) > pushed)
    return set(latest), unstable


def _translate(operations: list[Operation], bits: _Bits, unstable: set[int]) -> list[Instruction]:
    """The list is emptied as it is read, since it may be as large as the result."""
    body: list[Instruction] = []
    stack: list[Wires] = [()]
    made: dict[tuple[Operation, Wires], Sequence[Instruction]] = {}
    operations.reverse()
    for place in range(len(operations)):
        key = operation, held = operations.pop(), stack[-1]
        if (ops := made.get(key)) is not None:
            body += ops
            continue
        name, _, _, condition, _ = operation
        if condition is not None and (wire := bits.wire(condition)) not in held:
            held = (*held, wire)
        if name == "PUSH_CONDITION":
            if place in unstable or len(held) > _MOST_CONDITIONS:
                kept = bits.wire(f"condition {len(stack)}")
                body += Reset(kept), Gate(kept, held)
                held = (kept,)
            stack.append(held)
        elif name == "POP_CONDITION":
            del stack[max(len(stack) - 1, 1) :]
        else:
            if len(made) == _REMEMBERED:
                made.clear()
            made[key] = _instructions(operation, held, bits)
            body += made[key]
    return body


def _instructions(operation: Operation, held: Wires, bits: _Bits) -> Sequence[Instruction]:
    name, qubits, bit, _, angle = operation
    if name in ("X", "CX", "CCX"):
        return (Gate(qubits[-1], held + qubits[:-1]),)
    if name in ("SWAP", "CSWAP"):
        return swap(qubits[-2], qubits[-1], held + qubits[:-2])
    if name == "R":
        return (Reset(qubits[0], held),)
    if bit is None:
        return (phase(PI if angle is None else angle, held + qubits, name),)
    wire = bits.wire(bit)
    if name == "HMR":
        return (Measure(qubits[0], wire, held, x_basis=True),)
    if wire in held:  # so it is 1 wherever this is on
        return () if name == "BIT_STORE1" else (Reset(wire, held),)
    clear, flip = Reset(wire, held), Gate(wire, held)
    return {"BIT_STORE0": (clear,), "BIT_STORE1": (clear, flip), "BIT_INVERT": (flip,)}[name]
