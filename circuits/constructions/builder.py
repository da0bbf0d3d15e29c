"""Writing a block as its figure reads: registers by name, then compute, act, uncompute."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

from attrs import evolve

from circuits.contract import Contract, Register, Role
from circuits.errors import InputError, brief
from circuits.measurement import Measure, Reset
from circuits.model import MAX_WIRES, Block, Call, Gate, Hints, Op, Phase, invert
from circuits.spec.machine import Wires
from circuits.spec.notation import plain_expression, plain_spec

_BORROWED = (Role.CLEAN, Role.DIRTY, Role.PROMISE, Role.STRONG_PROMISE)


class Builder:
    """Collects registers and operations. A wire is a number, and `~wire` is a negative control."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._registers: list[Register] = []
        self._body: list[Op] = []
        self._width = 0
        self._size = 0
        self._bits = 0

    def register(self, name: str, size: int = 1, role: Role | str = Role.DATA) -> Wires:
        """Add `size` new wires, lowest bit first. Classical registers come after all others."""
        what = f"{self.name}: register '{brief(name)}'"
        if role not in tuple(Role):
            raise InputError(f"{what} needs a role among {', '.join(Role)}, but got {brief(role)}")
        if not 0 <= size <= MAX_WIRES - self._size:
            raise InputError(f"{what} must fit in {MAX_WIRES:,} wires, but has {brief(size)}")
        if self._bits:
            raise InputError(f"{what} must be declared before any bit or measurement")
        if role != Role.CLASSICAL and self._size > self._width:
            raise InputError(f"{what} must be declared before the classical registers")
        wires = tuple(range(self._size, self._size + size))
        self._registers.append(Register(name, wires, Role(role)))
        self._size += size
        if role != Role.CLASSICAL:
            self._width += size
        return wires

    def view(self, name: str, wires: Iterable[int], role: Role | str = Role.DATA) -> Wires:
        """Give existing wires another name, for the spec."""
        self._registers.append(Register(name, tuple(wires), Role(role)))
        return self._registers[-1].wires

    def x(self, *targets: int) -> None:
        self._body.extend(map(Gate, targets))

    def cx(self, control: int, target: int) -> None:
        self._body.append(Gate(target, (control,)))

    def ccx(self, first: int, second: int, target: int) -> None:
        self._body.append(Gate(target, (first, second)))

    def mcx(self, controls: Iterable[int], target: int) -> None:
        """One gate with any number of controls, not decomposed."""
        self._body.append(Gate(target, tuple(controls)))

    def z(self, *wires: int) -> None:
        """Flip the sign where all of these hold: Z on one wire, CZ on two, CCZ on three."""
        self._body.append(Phase(Fraction(1, 2), wires))

    def bit(self) -> int:
        """Add a classical bit, at 0. Gates can read it, and write it if no qubit controls them."""
        self._bits += 1
        return self._size + self._bits - 1

    def measure(self, qubit: int, basis: str = "z") -> int:
        """Measure a qubit into a new bit, and return that. The basis "x" leaves the qubit at 0."""
        if basis not in ("x", "z"):
            raise InputError(f"{self.name}: the basis must be 'x' or 'z', but got {brief(basis)}")
        self._body.append(Measure(qubit, bit := self.bit(), x_basis=basis == "x"))
        return bit

    def reset(self, *wires: int) -> None:
        """Set qubits or bits to 0."""
        self._body.extend(map(Reset, wires))

    @contextmanager
    def when(self, *bits: int) -> Iterator[None]:
        """Run each gate, measurement and reset of the `with` body only where these bits hold."""
        start = len(self._body)
        yield
        self._body[start:] = [self._under(op, bits) for op in self._body[start:]]

    def extend(self, ops: Iterable[Op]) -> None:
        self._body.extend(ops)

    def call(self, block: Block, /, **arguments: Sequence[int] | int | str) -> None:
        """Run a block, given wires for each register and an expression for each classical one.

        An ancilla or promise register takes as many of the wires offered as it needs.
        """
        self._body.append(self._call(block, arguments, ""))

    def uncall(self, block: Block, /, **arguments: Sequence[int] | int | str) -> None:
        """Run the inverse of a block."""
        self._body.append(invert(self._call(block, arguments, "")))

    def call_if(self, when: str, block: Block, /, **arguments: Sequence[int] | int | str) -> None:
        """Run a block only where an expression in the classical registers is not 0."""
        self._body.append(self._call(block, arguments, when))

    @contextmanager
    def record(self) -> Iterator[list[Op]]:
        """Gather what the `with` body adds, for `undo` or `extend`."""
        start = len(self._body)
        ops: list[Op] = []
        yield ops
        ops.extend(self._body[start:])

    def undo(self, ops: Sequence[Op]) -> None:
        self._body.extend(map(invert, reversed(ops)))

    @contextmanager
    def flipped(self, wires: Sequence[int]) -> Iterator[None]:
        """X on these wires before and after the `with` body."""
        self.x(*wires)
        yield
        self.x(*reversed(wires))

    def build(
        self,
        spec: str | None = None,
        *,
        assume: str = "",
        splits: Sequence[str] = (),
        integers: bool = False,
    ) -> Block:
        """The finished block. Without a spec it has no contract, and callers see its gates."""
        contract = None if spec is None else Contract(plain_spec(spec), plain_expression(assume))
        registers, body = tuple(self._registers), tuple(self._body)
        hints = Hints(tuple(splits), integers)
        return Block(self.name, self._width, registers, body, contract, hints, self._bits)

    def _under(self, op: Op, bits: Wires) -> Op:
        if isinstance(op, Gate | Phase):
            return evolve(op, controls=tuple(dict.fromkeys(bits + op.controls)))
        if isinstance(op, Measure | Reset):
            return evolve(op, conditions=bits + op.conditions)
        raise InputError(f"{self.name}: only gates, measurements and resets can wait on a bit")

    def _call(
        self, block: Block, arguments: dict[str, Sequence[int] | int | str], when: str
    ) -> Call:
        what = f"{self.name}: the call to {block.name}"
        if unknown := arguments.keys() - block.views.keys():
            raise InputError(f"{what} names '{min(unknown)}', not one of {', '.join(block.views)}")
        wires: dict[int, int] = {}
        constants = []
        for register in block.registers:
            given = arguments.get(register.name)
            if register.role is Role.CLASSICAL:
                if not isinstance(given, int | str):
                    raise InputError(f"{what} needs a number or expression for '{register.name}'")
                constants.append(given if isinstance(given, str) else hex(given))
            elif given is not None:
                _connect(what, register, given, wires)
        if len(wires) < block.width:
            missing = [r.name for r in block.registers if r.wires and r.name not in arguments]
            raise InputError(f"{what} needs wires for {', '.join(missing) or 'every qubit'}")
        ordered = tuple(map(wires.__getitem__, range(block.width)))
        return Call(block, ordered, False, tuple(constants), when)


def _connect(
    what: str, register: Register, given: Sequence[int] | int | str, wires: dict[int, int]
) -> None:
    if isinstance(given, str):
        raise InputError(f"{what} needs wires for '{register.name}', but got '{brief(given)}'")
    offered, size = (given,) if isinstance(given, int) else given, len(register.wires)
    if len(offered) < size or (len(offered) > size and register.role not in _BORROWED):
        raise InputError(f"{what} needs {size} wires for '{register.name}', but got {len(offered)}")
    for inner, outer in zip(register.wires, offered, strict=False):
        if wires.setdefault(inner, outer) != outer:
            raise InputError(f"{what} gives overlapping registers different wires")
