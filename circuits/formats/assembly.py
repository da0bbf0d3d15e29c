"""What all readers share: collecting wires and instructions into a `Program`, within limits.

A reset counts as a fixed input only if nothing has touched its wire before, and a measurement is
passed over only if nothing touches its wire after. That is settled at the end, so that readers
can append gates to a plain list.
"""

import math
from collections.abc import Iterable, Sequence

from circuits.errors import InputError, brief
from circuits.formats.limits import MAX_DEFINITIONS, MAX_DEPTH, MAX_GATES, MAX_RADIANS
from circuits.model import MAX_WIRES
from circuits.programs.gates import ZERO, add, from_radians, phase, wires_of
from circuits.programs.program import Angle, Apply, Bit, Definition, Instruction, Opaque, Program
from circuits.spec.machine import Wires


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
        self.barriers = 0
        self.readout: dict[Bit, int] = {}
        self.bit_registers: list[str] = []
        """In declared order."""
        self._resets: set[int] = set()
        self._notes: dict[str, None] = {}
        self._phase: Angle = ZERO
        self._events: list[tuple[int, bool, int, int]] = []
        """The position in the body, whether it is a reset, the wire and the line."""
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

    def measure(self, wire: int, bit: Bit | None = None, inverted: bool = False) -> None:
        if bit is not None:
            self.readout[bit] = ~wire if inverted else wire
        self._events.append((len(self.body), False, wire, self.line))

    def reset(self, wire: int) -> None:
        self._events.append((len(self.body), True, wire, self.line))

    def finish(self) -> Program:
        if not self.index:
            raise self.error("the circuit has no qubits")
        if self._extents:
            self.check_extent("the circuit", *self._extent(self.body))
        if self.barriers:
            self.note(f"passed over {count(self.barriers, 'barrier')}")
        body = self._settle() if self._events else self.body
        if self._phase:
            body.append(phase(self._phase))
        order = {name: at for at, name in enumerate(self.bit_registers)}
        bits = sorted(self.readout, key=lambda bit: (order.get(bit[0], len(order)), bit))
        return Program(
            self.name,
            tuple(self.index),
            self.registers,
            tuple(body),
            self.fixed,
            self.garbage,
            tuple(self._notes),
            tuple(sorted(self._resets)),
            tuple(self.allocated),
            readout={bit: self.readout[bit] for bit in bits},
        )

    def _extent(self, body: Sequence[Instruction]) -> tuple[int, int]:
        # An empty definition counts as a gate: doubling it takes as long as doubling any other.
        inner = [self._extents[op.definition] for op in body if isinstance(op, Apply)]
        gates = len(body) - len(inner) + sum(size for size, _ in inner)
        return max(gates, 1), max((depth for _, depth in inner), default=0)

    def _settle(self) -> list[Instruction]:
        """The body with an `Opaque` for each reset or measurement in the middle."""
        names = tuple(self.index)
        resets = [position for position, is_reset, _, _ in self._events if is_reset]
        measures = [position for position, is_reset, _, _ in self._events if not is_reset]
        early = reversed(range(max(resets, default=0)))
        late = range(min(measures, default=len(self.body)), len(self.body))
        first = {wire: at for at in early for wire in wires_of(self.body[at])}
        last = {wire: at for at in late for wire in wires_of(self.body[at])}
        body: list[Instruction] = []
        measured: set[int] = set()
        done = 0
        for position, is_reset, wire, line in self._events:
            body += self.body[done:position]
            done = position
            if is_reset and first.get(wire, position) >= position and wire not in measured:
                self.fixed[wire] = 0
                self._resets.add(wire)
            elif not is_reset and last.get(wire, -1) < position:
                measured.add(wire)
            else:
                what = "reset" if is_reset else "measurement"
                body.append(Opaque(f"a {what} of {names[wire]} in the middle of the circuit", line))
        if measured:
            self.note(f"passed over the final measurement of {count(len(measured), 'qubit')}")
        return body + self.body[done:]


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
