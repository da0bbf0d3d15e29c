"""Addition in the Fourier basis, and the X gates that it equals.

After Draper's transform, wire t of a register that held y has the phase y / 2ᵗ⁺¹ of a turn. So
adding k / 2ᵗ⁺¹ to each wire's phase, and transforming back, adds k to the register. That holds
with every angle negated too.
"""

from collections.abc import Iterator
from fractions import Fraction

from attrs import frozen

from circuits.lifting.steps import Hadamard
from circuits.model import Gate, Phase
from circuits.programs.gates import GATES
from circuits.spec.machine import Wires


def hadamard(wire: int) -> Hadamard:
    return Hadamard(wire, _H)  # type: ignore[arg-type]


(_H,) = GATES["h"]()


@frozen
class Addition:
    """Adds each term's number to the register, lowest bit first, if the term's controls hold."""

    register: Wires
    terms: tuple[tuple[int, Wires], ...]
    negated: bool = False

    def undoing(self) -> Iterator[Phase | Hadamard]:
        """Its inverse, in the Fourier basis."""
        transform = list(self.transform())
        yield from transform
        yield from self.subtracting()
        for step in reversed(transform):
            yield Phase(-step.turns, step.controls) if isinstance(step, Phase) else step

    def transform(self) -> Iterator[Phase | Hadamard]:
        wires = self.register
        turns = [Fraction(-1 if self.negated else 1, 2 << gap) for gap in range(len(wires))]
        for t in reversed(range(len(wires))):
            yield hadamard(wires[t])
            yield from (Phase(turns[t - j], (wires[j], wires[t])) for j in reversed(range(t)))

    def subtracting(self) -> Iterator[Phase]:
        for number, controls in self.terms:
            for t, wire in enumerate(self.register):
                if rest := (number + (1 << t) - 1) % (2 << t) - (1 << t) + 1:  # nearest to 0
                    turns = Fraction(rest if self.negated else -rest, 2 << t)
                    yield Phase(turns, (*controls, wire))

    def gates(self) -> Iterator[Gate]:
        """An increment for each bit of each number, or a decrement if the number is negative."""
        for number, controls in self.terms:
            carrying = self.register if number > 0 else tuple(~wire for wire in self.register)
            for low in (bit for bit in range(len(carrying)) if abs(number) >> bit & 1):
                for t in reversed(range(low, len(carrying))):
                    yield Gate(self.register[t], (*controls, *carrying[low:t]))
