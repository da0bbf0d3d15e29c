"""What all writers share: one view of a `Block` or a `Program`, and names for gates and wires."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, field, frozen

from circuits.contract import Role
from circuits.errors import InputError
from circuits.expand import expand
from circuits.model import Block, Gate, Phase, Zero
from circuits.programs.gates import GATES, flatten, phase
from circuits.programs.program import Apply, Instruction, Opaque, Program, Unitary
from circuits.spec.machine import Wires


def _normal(gate: Instruction) -> tuple[Fraction, ...] | None:
    """The angles in a standard range, so that the inverse of H is seen to be H. None if inexact."""
    assert isinstance(gate, Unitary)
    exact = [a for a in (gate.theta, gate.phi, gate.lam, gate.gamma) if isinstance(a, Fraction)]
    if len(exact) < 4:
        return None
    theta, phi, lam, gamma = exact
    if theta <= 0:
        theta, phi, lam = (-theta, phi + 1, lam + 1) if theta else (theta, theta, phi + lam)
    return theta, phi % 2, lam % 2, gamma % 2


_NAMED = ("y", "z", "h", "s", "sdg", "t", "tdg", "sx", "sxdg")
_NAMES = {_normal(*GATES[name]()): name for name in _NAMED}


def table_name(gate: Unitary) -> str | None:
    """What the table calls this gate without its controls. `gate.name` is only a label."""
    return _NAMES.get(_normal(gate))


@frozen
class Listing:
    name: str
    width: int
    registers: Mapping[str, Wires]
    body: Iterable[Instruction]
    """It can be gone through only once."""
    fixed: Mapping[int, int]
    garbage: Wires
    wires: Sequence[str] = ()
    """The names of the wires, if they have any."""
    clean: Wires = ()
    bits: Sequence[str] = ()
    classical: Mapping[str, Wires] = field(factory=dict)
    """These three are as a program has them."""

    @staticmethod
    def of(
        circuit: Block | Program, constants: Sequence[int] = (), with_bits: bool = False
    ) -> Listing:
        """`with_bits`: whether the writer knows measurements, resets and bits."""
        if circuit.measures and not with_bits:
            raise InputError(
                f"{circuit.name}: only .qasm3 and .kmx can hold measurements, resets and bits"
            )
        if isinstance(circuit, Program):
            header = circuit.fixed, circuit.garbage, circuit.wires, circuit.clean
            return Listing(
                circuit.name,
                len(circuit.wires),
                circuit.registers,
                circuit.body,
                *header,
                circuit.bits,
                circuit.classical,
            )
        if not circuit.width:
            raise InputError(f"{circuit.name}: the circuit has no qubits")
        registers = {
            r.name: r.wires
            for r in circuit.registers
            if r.role is not Role.CLASSICAL and max(r.wires, default=0) < circuit.width
        }
        body = (
            phase(2 * op.turns, op.controls) if isinstance(op, Phase) else op
            for op in expand(circuit, constants)
        )
        fixed, garbage = circuit.terms.fixed, circuit.terms.roles[Role.GARBAGE]
        last = circuit.size + circuit.all_bits if circuit.all_bits else 0
        bits = [f"m[{wire - circuit.size}]" for wire in range(circuit.width, last)]
        clean = circuit.terms.roles[Role.CLEAN]
        return Listing(
            circuit.name, circuit.width, registers, body, fixed, garbage, (), clean, bits
        )

    def gates(self, body: Iterable[Instruction]) -> Iterator[Gate | Unitary | Apply]:
        """A `Zero` is left out: it is a claim about the circuit, and no part of it."""
        for op in body:
            if isinstance(op, Gate | Unitary | Apply):
                yield op
            elif isinstance(op, Opaque):
                raise self.refusal(op.reason, op.line)
            elif not isinstance(op, Zero):
                raise self.refusal("a measurement or a reset here", 0)

    def flat(self, body: Iterable[Instruction] | None = None) -> Iterator[Gate | Unitary]:
        ops = self.gates(flatten(self.body if body is None else body))
        return (op for op in ops if not isinstance(op, Apply))

    def refusal(self, what: str, line: int) -> InputError:
        return InputError(f"{self.name}{f':{line}' if line else ''}: cannot write {what}")

    def layout(self, rename: Callable[[str], str] = str) -> dict[str, range]:
        """Registers that hold each wire once and in order, so that no wire changes its position."""
        starts: dict[int, tuple[str, int]] = {}
        taken: set[int] = set()
        for name, wires in self.registers.items():
            in_a_row = wires and wires == tuple(range(wires[0], wires[0] + len(wires)))
            if in_a_row and taken.isdisjoint(wires):
                starts[wires[0]] = rename(name), len(wires)
                taken.update(wires)
        wanted = {name for name, _ in starts.values()}
        layout: dict[str, range] = {}
        at = 0
        while at < self.width:
            if at in starts:
                name, size = starts[at]
                name = unused(name, layout)
            else:
                name = unused(f"q{at}" if at else "q", wanted, layout)
                size = next(w for w in range(at, self.width + 1) if w in taken or w == self.width)
                size -= at
            layout[name] = range(at, at + size)
            at += size
        return layout


def identifier(name: str) -> str:
    """A name that every format takes: ASCII, and starting with a small letter."""
    name = re.sub(r"[^A-Za-z0-9_]", "_", name)
    return name if name[:1].islower() else f"r_{name}"


def unused(name: str, *taken: Container[str]) -> str:
    fresh, number = name, 1
    while any(fresh in names for names in taken):
        number += 1
        fresh = f"{name}_{number}"
    return fresh


def positive(op: Gate | Unitary) -> Iterator[Gate | Unitary]:
    """The same gate with NOTs around its negative controls."""
    if nots := [Gate(~control) for control in op.controls if control < 0]:
        op = evolve(op, controls=tuple(max(c, ~c) for c in op.controls))
    yield from (*nots, op, *nots)
