"""What a guesser answers: a contract in the spec language, on words that it has put in order."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from attrs import evolve, frozen

from circuits.contract import Contract, Register, Role
from circuits.model import Block, Call, Hints, Op
from circuits.spec.machine import Wires

Polynomial = dict[frozenset[int], int]
"""A coefficient for each product of wires."""


@frozen
class Meaning:
    kind: str
    """What it is called in a report, such as "addition"."""
    registers: tuple[Register, ...]
    """The word that changes comes first."""
    contract: Contract
    cases: int = 0
    """How many single bits choose among its sums."""
    terms: int = 0
    """How long the contract is. Of two cuts that fit, the one with fewer terms is the true one."""

    @property
    def target(self) -> Wires:
        return self.registers[0].wires

    @property
    def operands(self) -> list[Wires]:
        return [register.wires for register in self.registers[1:] if register.role is Role.DATA]

    def with_clean(self, wires: Iterable[int]) -> "Meaning":
        """The same, asking for these zeros too, because a row within it does."""
        taken = {w for r in self.registers if r.role is not Role.DATA for w in r.wires}
        if not (more := sorted(set(wires).difference(taken, self.target))):
            return self
        return evolve(self, registers=(*self.registers, Register("v", more, Role.CLEAN)))

    def block(self, width: int, body: tuple[Op, ...]) -> Block:
        hints = Hints(composer="words.engine" * any(isinstance(op, Call) for op in body))
        name = f"{self.kind}({len(self.target)} bits)" if len(self.target) > 1 else self.kind
        return Block(name, width, self.registers, body, self.contract, hints)


class Sum:
    """A polynomial as text. Wires whose weights double from one to the next become a word."""

    def __init__(
        self,
        polynomial: Polynomial,
        modulus: int,
        guard: Collection[int],
        bits: Collection[int] = (),
        idle: Collection[int] = (),
    ) -> None:
        """The text takes `guard` to be 1. It is affine once `bits` are fixed.

        Of wires with one weight, those that are `idle` are the last to join a word.
        """
        self.guard = sorted(guard)
        self.words: dict[Wires, str] = {}
        self.bits = {w: f"c{i}" for i, w in enumerate(w for w in bits if w not in self.guard)}
        self.terms = 0
        self._modulus, self._idle = modulus, idle
        groups: dict[Wires, dict[int | None, int]] = {}
        for product, weight in polynomial.items():
            factors = tuple(wire for wire in self.bits if wire in product)
            rest = product.difference(factors, self.guard)
            groups.setdefault(factors, {})[min(rest, default=None)] = weight
        parts = []
        for factors, weights in sorted(groups.items()):
            text = _joined(self._affine(weights))
            parts.append(" * ".join([*map(self.bits.__getitem__, factors), f"({text})"]))
            parts[-1] = parts[-1] if factors else text
        self.text = _joined(parts)

    def registers(self, target: Wires, clean: Iterable[int]) -> tuple[Register, ...]:
        return (
            Register("y", target),
            *(Register(name, word) for word, name in self.words.items()),
            *(Register(name, (wire,)) for wire, name in self.bits.items()),
            *([Register("on", self.guard, Role.CONTROL)] if self.guard else []),
            *([Register("w", wires, Role.CLEAN)] if (wires := sorted(clean)) else []),
        )

    def _affine(self, weights: Mapping[int | None, int]) -> list[str]:
        modulus, waiting = self._modulus, dict[int, list[int]]()
        for wire in sorted((w for w in weights if w is not None), key=self._idle.__contains__):
            waiting.setdefault(weights[wire], []).append(wire)
        doubles, parts = {2 * weight % modulus for weight in waiting}, []
        for first in sorted(waiting, key=lambda w: (w in doubles, abs(self._signed(w)))):
            while waiting[first]:
                word, weight = [], first
                while waiting.get(weight):
                    word.append(waiting[weight].pop(0))
                    weight = 2 * weight % modulus
                name = self.words.setdefault(tuple(word), f"a{len(self.words)}")
                factor = self._signed(first)
                parts.append({1: name, -1: f"-{name}"}.get(factor, f"{number(factor)} * {name}"))
        if constant := weights.get(None):
            parts.append(number(self._signed(constant)))
        self.terms += len(parts)
        return parts

    def _signed(self, weight: int) -> int:
        return weight if 2 * weight <= self._modulus else weight - self._modulus


def number(value: int) -> str:
    return str(value) if value.bit_length() <= 64 else hex(value)


def _joined(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
