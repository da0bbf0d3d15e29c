"""Writing OpenQASM, one gate a line, in the part of each version that all tools read alike.

A block is written flat. A program keeps its definitions, since rotations that make sense together
on a few wires may not when spread over a circuit.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence

from circuits.formats.listing import Listing, identifier, table_name, unused
from circuits.formats.qasm import feedback
from circuits.formats.qasm.lowering import CONTROLLED, lower
from circuits.formats.qasm.names import RESERVED, escape
from circuits.measurement import Measure, Reset
from circuits.model import Gate
from circuits.programs.gates import add, inverse, phase
from circuits.programs.program import Angle, Apply, Definition, Instruction, Unitary
from circuits.spec.machine import Wires

_NOTS = ("x", "cx", "ccx")


class _Writer:
    """Version 2, with the gates of the original qelib1.inc. The global phase is left out."""

    preamble = ("OPENQASM 2.0;", 'include "qelib1.inc";')
    declaration = "qreg {name}[{size}];"

    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.layout = listing.layout(escape)
        self.defined: dict[tuple[Definition, bool], str] = {}
        self.taken = {*RESERVED, *self.layout}

    def lines(self) -> Iterator[str]:
        names = [f"{name}[{i}]" for name, wires in self.layout.items() for i in range(len(wires))]
        yield from self.preamble
        for name, wires in self.layout.items():
            yield self.declaration.format(name=name, size=len(wires))
        for wire, value in sorted(self.listing.fixed.items()):
            if value:
                yield f"// {names[wire]} starts at 1"
            elif self.listing.wires:  # a block's clean wires are part of its contract
                yield f"reset {names[wire]};"
        body, width = self.listing.body, len(names)
        if self.listing.bits:
            body = list(body)
            for line, bits in feedback.declare(self.listing, body, self.taken).items():
                yield line
                names += bits
        for step in body:
            for op in [step] if isinstance(step, Measure | Reset) else self.listing.gates([step]):
                if isinstance(op, Apply):
                    yield from self._define([op])
                if len(names) > width or isinstance(op, Measure | Reset):
                    yield from feedback.lines(op, names, width, self.write)
                else:
                    yield from self.write(op, names)

    def _define(self, body: Iterable[Instruction]) -> Iterator[str]:
        """The definitions that these instructions need, unless they are written already."""
        for op in body:
            if isinstance(op, Apply) and (key := (op.definition, op.inverse)) not in self.defined:
                inner = inverse(op.definition.body) if op.inverse else op.definition.body
                yield from self._define(inner)
                name = unused(f"{identifier(op.definition.name)}_g{len(self.defined)}", self.taken)
                self.taken.add(name)
                self.defined[key] = name
                formal = [unused(f"w{i}", self.taken) for i in range(op.definition.width)]
                yield f"gate {name} {','.join(formal)} {{"
                for part in self.listing.gates(inner):
                    yield from (f"  {line}" for line in self.write(part, formal))
                yield "}"

    def write(self, op: Gate | Unitary | Apply, names: Sequence[str]) -> Iterator[str]:
        if isinstance(op, Gate) and len(op.controls) < 3 and min(op.controls, default=0) >= 0:
            yield _line(_NOTS[len(op.controls)], (*op.controls, op.target), names)
        elif isinstance(op, Apply) and not op.controls:
            yield _line(self.defined[op.definition, op.inverse], op.wires, names)
        else:
            yield from self.spell(op, names)

    def spell(self, op: Gate | Unitary | Apply, names: Sequence[str]) -> Iterator[str]:
        for part in (p for whole in self.listing.flat([op]) for p in lower(whole, len(names))):
            if isinstance(part, Gate):
                word = _NOTS[len(part.controls)]
            elif (name := table_name(part)) in CONTROLLED:
                word = "c" * len(part.controls) + str(name)
            elif name and not part.controls and not name.startswith("sx"):
                word = name
            elif part.theta:
                word = f"u3({','.join(map(_angle, (part.theta, part.phi, part.lam)))})"
            elif angle := add(part.phi, part.lam):
                word = f"{'c' * len(part.controls)}u1({_angle(angle)})"
            else:
                continue
            yield _line(word, (*part.controls, part.target), names)


class _Writer3(_Writer):
    """Version 3. It avoids `U`, whose global phase is not the same in all tools."""

    preamble = ("OPENQASM 3.0;", 'include "stdgates.inc";')
    declaration = "qubit[{size}] {name};"

    def spell(self, op: Gate | Unitary | Apply, names: Sequence[str]) -> Iterator[str]:
        if isinstance(op, Apply):
            yield _modified(self.defined[op.definition, op.inverse], op.controls, op.wires, names)
            return
        name = "x" if isinstance(op, Gate) else table_name(op)
        if isinstance(op, Gate) or name:
            word = "inv @ sx" if name == "sxdg" else str(name)
            yield _modified(word, op.controls, (op.target,), names)
            return
        for word, angle in (("p", op.lam), ("ry", op.theta), ("p", op.phi)):
            if angle:
                yield _modified(f"{word}({_angle(angle)})", op.controls, (op.target,), names)
        if op.gamma and op.controls and op.controls[-1] >= 0:
            yield from self.spell(phase(op.gamma, op.controls), names)
        elif op.gamma:
            yield _modified(f"gphase({_angle(op.gamma)})", op.controls, (), names)


def _line(word: str, wires: Wires, names: Sequence[str]) -> str:
    return f"{word} {','.join([names[wire] for wire in wires])};" if wires else f"{word};"


def _modified(word: str, controls: Wires, targets: Wires, names: Sequence[str]) -> str:
    on, off = [c for c in controls if c >= 0], [~c for c in controls if c < 0]
    for modifier, wires in (("ctrl", on), ("negctrl", off)):
        if wires:
            word = f"{modifier}{f'({len(wires)})' if len(wires) > 1 else ''} @ {word}"
    return _line(word, (*off, *on, *targets), names)


def _angle(angle: Angle) -> str:
    if isinstance(angle, float):
        mantissa, e, exponent = repr(angle).partition("e")
        return f"{mantissa}{'' if '.' in mantissa else '.0'}{e}{exponent}"
    if not angle:
        return "0"
    top = {1: "pi", -1: "-pi"}.get(angle.numerator) or f"{_number(angle.numerator)}*pi"
    return top if angle.denominator == 1 else f"{top}/{_number(angle.denominator)}"


def _number(value: int) -> str:
    """Other readers keep an integer in 64 bits."""
    return str(value) if value.bit_length() < 63 else f"{value}.0"


WRITERS: dict[str, Callable[[Listing], Iterator[str]]] = {
    "qasm": lambda listing: _Writer(listing).lines(),
    "qasm3": lambda listing: _Writer3(listing).lines(),
}
