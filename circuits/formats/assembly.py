"""What all readers share: collecting wires and instructions into a `Program`, within limits.

Which resets are fixed inputs, and which measurements only read the output, is settled at the end,
so that readers can append gates to a plain list.
"""

import math
from collections.abc import Iterable, Sequence

from circuits.errors import InputError, brief
from circuits.formats import settling
from circuits.formats.feedback import Feedback, Key
from circuits.formats.limits import MAX_DEFINITIONS, MAX_DEPTH, MAX_GATES, MAX_RADIANS
from circuits.measurement import Measure, Reset
from circuits.model import MAX_WIRES, Gate
from circuits.programs.gates import ZERO, add, from_radians, phase
from circuits.programs.program import Angle, Apply, Bit, Definition, Instruction, Program
from circuits.spec.machine import Wires

PASSED_OVER = "passed over the final measurement"

_FENCES = 8


class Assembly:
    def __init__(self, name: str) -> None:
        self.name = name
        self.line = 0
        """Where the reader is, for messages. An object has no lines."""
        self.index: dict[str, int] = {}
        """The wire of each name."""
        self.registers: dict[str, Wires] = {}
        self.body: list[Instruction] = []
        self.fixed: dict[int, int] = {}
        self.garbage: Wires = ()
        self.allocated: list[int] = []
        self._barriers = 0
        self._fences: list[int] = []
        """Where the first barriers stand, once the leading resets are taken out."""
        self.feedback = Feedback(self.body)
        self.bit_registers: list[str] = []
        """In declared order."""
        self.classical: dict[str, Wires] = {}
        """The registers of bits that are inputs."""
        self._resets = 0
        self._inverted: set[int] = set()
        self._notes: dict[str, None] = {}
        self._phase: Angle = ZERO
        self._extents: dict[Definition, tuple[int, int]] = {}
        """The number of gates and the depth of nesting."""

    def error(self, message: str) -> InputError:
        where = f"{self.name}:{self.line}" if self.line else self.name
        return InputError(f"{where}: {message}")

    def note(self, text: str) -> None:
        self._notes[text] = None

    def make_room(self, count: int) -> None:
        if (total := len(self.index) + count) > MAX_WIRES:
            raise self.error(f"the limit is {MAX_WIRES:,} wires, but got {brief(total)}")

    def add_wires(self, names: Sequence[str]) -> Wires:
        self.make_room(len(names))
        start = len(self.index)
        for wire, name in enumerate(names, start):
            if self.index.setdefault(name, wire) != wire:
                raise self.error(f"wire '{brief(name)}' is declared twice")
        return tuple(range(start, len(self.index)))

    def add_register(self, name: str, size: int) -> Wires:
        self.make_room(size)
        self.registers[name] = self.add_wires([f"{name}[{i}]" for i in range(size)])
        return self.registers[name]

    def distinct(self, gate: str, wires: Sequence[int]) -> None:
        if len(set(wires)) != len(wires):
            raise self.error(f"'{brief(gate)}' names one wire twice")

    def define(self, name: str, width: int, body: Iterable[Instruction]) -> Definition:
        definition = Definition(name, width, tuple(body))
        gates, depth = self._extent(definition.body)
        self.check_extent(f"'{brief(name)}'", gates, depth + 1)
        if len(self._extents) >= MAX_DEFINITIONS:
            raise self.error(f"the limit is {MAX_DEFINITIONS:,} different definitions")
        self._extents[definition] = gates, depth + 1
        return definition

    def check_extent(self, what: str, gates: int, depth: int) -> None:
        if gates > MAX_GATES:
            raise self.error(f"{what} expands to {gates:,} gates, but the limit is {MAX_GATES:,}")
        if depth > MAX_DEPTH:
            raise self.error(f"{what} nests definitions more than {MAX_DEPTH} deep")

    def add_phase(self, angle: Angle) -> None:
        """A global phase, which touches no wire."""
        self._phase = add(self._phase, angle)

    def angle(self, radians: float) -> Angle:
        """A library's float."""
        if not math.isfinite(radians):
            raise self.error(f"an angle must be finite, but got {radians}")
        angle = from_radians(radians)
        if isinstance(angle, float) and abs(angle) > MAX_RADIANS:
            raise self.error(
                f"an angle must be a multiple of pi or within {MAX_RADIANS:,}, but got {angle:g}"
            )
        return angle

    def measure(self, wire: int, key: Key | None = None, inverted: bool = False) -> None:
        self.body.append(Measure(wire, bit := self.feedback.bit(key)))
        if inverted:
            self.body.append(Gate(bit))
            self._inverted.add(bit)

    def reset(self, wire: int) -> None:
        self.body.append(Reset(wire))
        self._resets += 1

    def barrier(self) -> None:
        self._barriers += 1
        if len(self._fences) < _FENCES:
            self._fences.append(sum(not isinstance(op, Reset) for op in self.body))

    def finish(self) -> Program:
        if not self.index:
            raise self.error("the circuit has no qubits")
        if self._extents:
            self.check_extent("the circuit", *self._extent(self.body))
        if self._barriers:
            self.note(f"passed over {count(self._barriers, 'barrier')}")
        readout = self._read_out()
        bits, classical = settling.number_bits(self.feedback, len(self.index), self.classical)
        self.make_room(len(bits))
        resets = settling.leading_resets(self.body, self._resets, len(self.index))
        if self._phase:
            self.body.append(phase(self._phase))
        return Program(
            self.name,
            tuple(self.index),
            self.registers,
            tuple(self.body),
            self.fixed | dict.fromkeys(resets, 0),
            self.garbage,
            tuple(self._notes),
            tuple(sorted(resets)),
            tuple(self.allocated),
            bits,
            classical,
            readout=readout,
            barriers=tuple(min(at, len(self.body)) for at in self._fences),
        )

    def _extent(self, body: Sequence[Instruction]) -> tuple[int, int]:
        # An empty definition counts as a gate: doubling it takes as long as doubling any other.
        inner = [self._extents[op.definition] for op in body if isinstance(op, Apply)]
        gates = len(body) - len(inner) + sum(size for size, _ in inner)
        return max(gates, 1), max((depth for _, depth in inner), default=0)

    def _read_out(self) -> dict[Bit, int]:
        """Take the final measurements out, and say which wire each leaves in which bit."""
        finals = settling.final_measurements(self.feedback, self._inverted)
        if measured := {op.qubit for op in finals}:
            self.note(f"{PASSED_OVER} of {count(len(measured), 'qubit')}")
        keys, readout = {wire: key for key, wire in self.feedback.wires.items()}, {}
        for op in finals:
            register, at = keys[op.bit]
            if isinstance(register, str):
                readout[register, at] = ~op.qubit if op.bit in self._inverted else op.qubit
        order = {name: at for at, name in enumerate(self.bit_registers)}
        bits = sorted(readout, key=lambda bit: (order.get(bit[0], len(order)), bit))
        return {bit: readout[bit] for bit in bits}


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
