"""Writing `.kmx`, version 2. Qubits and bits keep their order."""

from collections.abc import Iterator
from fractions import Fraction

from circuits.formats.listing import Listing
from circuits.formats.qasm.lowering import lower
from circuits.measurement import Measure, Reset, subject
from circuits.model import Gate, Phase
from circuits.programs.gates import exact_phases, flatten
from circuits.programs.program import Opaque, Unitary
from circuits.spec.machine import Wires

_NOTS = ("X", "CX", "CCX")
_SIGNS = ("NEG", "Z", "CZ", "CCZ")
_ESCAPES = str.maketrans({"\\": r"\B", '"': r"\Q", "#": r"\P", "\n": r"\n", "\r": r"\r"})
_DECIMALS = 127


def lines(listing: Listing) -> Iterator[str]:
    yield from _registers(listing)
    for wire, value in sorted(listing.fixed.items()):
        if value:
            yield f"# q{wire} starts at 1"
    writer = _Writer(listing)
    for op in flatten(listing.body):
        if isinstance(op, Opaque):
            raise listing.refusal(op.reason, op.line)
        if isinstance(op, Gate):
            yield from writer.gate(op)
        elif isinstance(op, Measure | Reset):
            yield from writer.collapse(op)
        elif isinstance(op, Unitary):
            if (phases := exact_phases(op)) is None:
                raise listing.refusal(f"'{op.name}' in kickmix, which has no such gate", op.line)
            for phase in phases:
                yield from writer.phase(phase, op.line)


def _registers(listing: Listing) -> Iterator[str]:
    """The format takes the qubits outside the registers for clean ancillae."""
    clean = set(listing.clean)
    named = {name: wires for name, wires in listing.registers.items() if not clean >= set(wires)}
    if loose := set(range(listing.width)).difference(clean, *named.values()):
        named[""] = tuple(sorted(loose))
    for number, (name, wires) in enumerate((named | dict(listing.classical)).items()):
        yield from (f"APPEND_TO_REGISTER {_name(listing, wire)} r{number}" for wire in wires)
        title = name.encode("ascii", "replace").decode().translate(_ESCAPES)
        yield (
            f'REGISTER r{number} "{title}"'
            if name not in ("", f"r{number}")
            else f"REGISTER r{number}"
        )


def _name(listing: Listing, wire: int) -> str:
    return f"q{wire}" if wire < listing.width else f"b{wire - listing.width}"


class _Writer:
    def __init__(self, listing: Listing) -> None:
        self.listing, self.width = listing, listing.width

    def gate(self, op: Gate) -> Iterator[str]:
        qubits, bits = self._split(op.controls)
        if op.target >= self.width:
            return self._when(bits, [f"BIT_INVERT {_name(self.listing, op.target)}"])
        return self._when(bits, self._nots(Gate(op.target, qubits)))

    def phase(self, op: Phase, line: int) -> Iterator[str]:
        qubits, bits = self._split(op.controls)
        nots = [f"X q{~control}" for control in qubits if control < 0]
        wires = tuple(max(control, ~control) for control in qubits)
        if op.turns == Fraction(1, 2) and len(wires) < len(_SIGNS):
            middle = [" ".join([_SIGNS[len(wires)], *(f"q{wire}" for wire in wires)])]
        else:
            middle = self._rotations(2 * op.turns, wires, line)
        return self._when(bits, [*nots, *middle, *nots])

    def collapse(self, op: Measure | Reset) -> Iterator[str]:
        wire = _name(self.listing, subject(op))
        if isinstance(op, Reset):
            line = f"R {wire}" if op.cleared < self.width else f"BIT_STORE0 {wire}"
        elif op.x_basis:
            line = f"HMR {wire} {_name(self.listing, op.bit)}"
        else:
            raise self.listing.refusal("a Z-basis measurement in kickmix, which has none", 0)
        return self._when(op.conditions, [line])

    def _split(self, controls: Wires) -> tuple[Wires, Wires]:
        qubits = tuple(c for c in controls if max(c, ~c) < self.width)
        return qubits, tuple(c for c in controls if c not in qubits)

    def _nots(self, op: Gate) -> list[str]:
        """Only a NOT that spans every qubit borrows the one after them."""
        found = []
        for part in lower(op, max(self.width, len(op.controls) + 2)):
            wires = (f"q{wire}" for wire in (*part.controls, part.target))
            found.append(" ".join([_NOTS[len(part.controls)], *wires]))
        return found

    def _rotations(self, angle: Fraction, wires: Wires, line: int) -> list[str]:
        """Twice the AND of p and q is p + q − (p XOR q)."""
        if not wires:
            return [*self._rotations(angle, (0,), line), "X q0"] * 2
        if len(wires) > 1:
            *others, last = wires
            flip, half = self._nots(Gate(last, tuple(others))), angle / 2
            outside = self._rotations(half, tuple(others), line)
            on, off = (self._rotations(turn, (last,), line) for turn in (half, -half))
            return [*outside, *on, *flip, *off, *flip]
        if (digits := angle % 2 * 10**_DECIMALS).denominator > 1:
            raise self.listing.refusal(f"the angle {angle}·π as an exact decimal", line)
        text = f"{digits.numerator:0{_DECIMALS + 1}}"
        return [f"Z_POW q{wires[0]} {text[0]}.{text[1:].rstrip('0') or 0}"]

    def _when(self, bits: Wires, inner: list[str]) -> Iterator[str]:
        """The format has no `if not`, so such a condition is first worked out in a spare bit."""
        names = []
        for spare, bit in enumerate(bits, len(self.listing.bits)):
            names.append(_name(self.listing, bit) if bit >= 0 else f"b{spare}")
            if bit < 0:
                yield f"BIT_STORE1 b{spare}"
                yield f"BIT_INVERT b{spare} if {_name(self.listing, ~bit)}"
        if len(names) == len(inner) == 1:
            yield f"{inner[0]} if {names[0]}"
            return
        yield from (f"PUSH_CONDITION if {name}" for name in names)
        yield from inner
        yield from ["POP_CONDITION"] * len(names)
