"""The names of an OpenQASM program, and the values and qubits that its expressions stand for."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Sequence

from attrs import define

from circuits.errors import brief
from circuits.formats.assembly import Assembly, count
from circuits.formats.feedback import Key
from circuits.formats.limits import MAX_BITS, MAX_STEPS
from circuits.formats.qasm import numbers
from circuits.formats.qasm.numbers import Number
from circuits.formats.qasm.syntax import Expression, Operand, Range, Selection


class RunTimeValueError(ArithmeticError):
    """An expression reads a bit, so only running the circuit would give its value."""


@define
class Variable:
    kind: str
    width: int | None = None
    value: Number | None = None
    constant: bool = False
    label: str | int = 0
    """Of bits: their name, or a number of their own if they are declared in a block."""
    run_time: bool = False
    """Whether the value has come to depend on bits."""
    conditions: int = 0
    """How many conditions on bits there are around the declaration."""

    @property
    def size(self) -> int:
        return 1 if self.width is None else self.width

    @property
    def has_bits(self) -> bool:
        """Whether it is a register that the circuit writes and reads as it runs."""
        return self.kind == "bit" and self.value is None

    def set(self, value: Number) -> None:
        if self.kind == "bit":
            self.value = numbers.sized(
                numbers.integer(value), self.size or 1, False, numbers.Pattern
            )
            return
        if self.kind in ("int", "uint"):
            value = numbers.integer(value)
        self.value = numbers.call(self.kind, value)
        if self.width and isinstance(self.value, int):
            self.value = numbers.sized(self.value, self.width, self.kind == "int")


@define
class Qubits:
    wires: Sequence[int]
    single: bool = False
    """One qubit, which a broadcast repeats. A register of one qubit is not repeated."""


Names = ChainMap[str, Variable | Qubits]

_ARITY = {"name": 0, "call": 1, "binary": 2}


class Scope:
    def __init__(self, out: Assembly, version: int) -> None:
        self.out, self.version = out, version
        self.names: Names = ChainMap()
        self.constants: dict[str, Variable | Qubits] = {}
        """All that the body of a gate can see of the global names."""
        self.conditions = 0
        """How many conditions on bits there are around the current statement."""
        self._steps = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        self.foresee(self._steps)

    def foresee(self, steps: int) -> None:
        if steps > MAX_STEPS:
            raise self.out.error(
                f"loops, broadcasts and definitions unroll past the limit of {MAX_STEPS:,} steps"
            )

    def bind(self, name: str, meaning: Variable | Qubits) -> None:
        if name in self.names.maps[0] or (name in numbers.CONSTANTS and _is_number(meaning)):
            raise self.out.error(f"'{brief(name)}' is already declared")
        self.names[name] = meaning
        if isinstance(meaning, Variable) and meaning.constant and len(self.names.maps) == 1:
            self.constants[name] = meaning

    def variable(self, kind: str, size: Expression | None) -> Variable:
        width = None if size is None else self.integer(size)
        if width is not None:
            allowed = {"float": width == 64, "bit": width >= 0, "bool": False, "qubit": False}
            if not allowed.get(kind, 0 < width <= MAX_BITS):
                raise self.out.error(f"the type {kind}[{brief(width)}] is not supported")
        elif kind == "qubit":
            raise self.out.error("expected a classical type, but got qubit")
        return Variable(kind, width, conditions=self.conditions)

    def value(self, expression: Expression) -> Number:
        if len(expression) > 16:
            self.spend(len(expression) // 16)
        stack: list[Number | ArithmeticError] = []  # a fault counts only if its value is needed
        for kind, step in expression:
            if not isinstance(step, str):
                stack.append(step)
                continue
            operands = [stack.pop() for _ in range(_ARITY[kind])][::-1]
            try:
                stack.append(_apply(step, *operands) if operands else self._read(step))
            except ArithmeticError as fault:
                stack.append(fault.with_traceback(None))
        return _needed(stack[0])

    def integer(self, expression: Expression) -> int:
        return int(numbers.integer(self.value(expression)))

    def span(self, span: Range) -> range:
        assert span.start and span.stop, "the parser refuses a loop with an open end"
        step = self._step(span)
        return range(self.integer(span.start), self.integer(span.stop) + _sign(step), step)

    def qubits(self, operand: Operand) -> Qubits:
        if operand.name.startswith("$"):
            return self._physical(numbers.integer(numbers.literal(operand.name[1:])))
        found = self.names.get(operand.name)
        if not isinstance(found, Qubits):
            raise self.out.error(f"'{brief(operand.name)}' is not a declared qubit or register")
        for index in () if operand.index is None else (operand.index, *operand.further):
            if found.single:
                raise self.out.error(f"'{brief(operand.name)}' is one qubit, and takes no index")
            places = self._select(operand.name, len(found.wires), index)
            found = Qubits([found.wires[i] for i in places], isinstance(index, tuple))
        return found

    def _physical(self, number: int) -> Qubits:
        """The device has every qubit up to this one, and `$k` is wire k."""
        out = self.out
        self.demand_physical(True)
        out.make_room(number + 1 - len(out.index))
        out.add_wires([f"${k}" for k in range(len(out.index), number + 1)])
        return Qubits((number,), single=True)

    def demand_physical(self, physical: bool) -> None:
        """A compiler may put a declared qubit on any physical one."""
        if self.out.index and physical != ("$0" in self.out.index):
            raise self.out.error("declared and physical qubits in one file are not supported")

    def bits(self, operand: Operand) -> list[Key]:
        """The bits that a measurement or an assignment writes."""
        name, found = operand.name, self.names.get(operand.name)
        if not isinstance(found, Variable) or not found.has_bits:
            raise self.out.error(f"'{brief(name)}' is not a declared bit or bit register")
        if operand.further:
            raise self.out.error("a second index on bits is not supported")
        if found.label in self.out.classical:
            raise self.out.error(f"'{brief(name)}' is an input, and can only be read")
        if operand.index:
            return [(found.label, at) for at in self._select(name, found.size, operand.index)]
        self.spend(found.size // 8)
        return [(found.label, at) for at in range(found.size)]

    def _read(self, name: str) -> Number:
        found = self.names.get(name)
        if not isinstance(found, Variable) and name in numbers.CONSTANTS:
            return numbers.CONSTANTS[name]
        if not isinstance(found, Variable):
            raise self.out.error(f"'{brief(name)}' is not a declared number")
        if found.has_bits or found.run_time:
            raise RunTimeValueError(f"the value of '{brief(name)}' is only known at run time")
        if found.value is None:
            raise self.out.error(f"'{brief(name)}' has no value yet")
        return found.value

    def _step(self, span: Range) -> int:
        if not (step := self.integer(span.step) if span.step else 1):
            raise self.out.error("the step of a range must not be 0")
        return step

    def _select(self, name: str, size: int, index: Expression | Selection) -> Sequence[int]:
        def position(expression: Expression) -> int:
            lowest = -size if self.version == 3 else 0
            if not lowest <= (at := self.integer(expression)) < size:
                has = count(size, "element")
                raise self.out.error(f"'{brief(name)}' has {has}, but the index is {brief(at)}")
            return at % size

        if isinstance(index, tuple):
            return [position(index)]
        if isinstance(index, list):
            self.spend(len(index))
            return list(map(position, index))
        step = self._step(index)
        first, last = (0, size - 1)[:: _sign(step)]
        start = position(index.start) if index.start else first
        stop = position(index.stop) if index.stop else last
        self.spend(max(0, (stop - start) // step) // 8)
        if not (places := range(start, stop + _sign(step), step)):
            raise self.out.error(f"this range selects nothing from '{brief(name)}'")
        return places


def _apply(name: str, *operands: Number | ArithmeticError) -> Number:
    first = _needed(operands[0])
    if len(operands) == 1:
        return numbers.call(name, first)
    if name == ("||" if first else "&&"):
        return int(bool(first))
    return numbers.binary(name, first, _needed(operands[1]))


def _needed(value: Number | ArithmeticError) -> Number:
    if isinstance(value, ArithmeticError):
        raise type(value)(*value.args)  # itself, it would keep a cycle of frames alive
    return value


def _is_number(meaning: Variable | Qubits | None) -> bool:
    """A register may be called `tau`, as OpenQASM 2 allows. It is never taken for the constant."""
    return isinstance(meaning, Variable) and meaning.kind != "bit"


def _sign(step: int) -> int:
    return 1 if step > 0 else -1
