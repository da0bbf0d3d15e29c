"""Answering the questions of a word-level proof, and keeping the answers as its evidence."""

from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any

from circuits.contract import Contract
from circuits.model import Block
from circuits.simulate import Bits
from encoders.algebra.advice import Division
from encoders.algebra.composition import Composition
from encoders.algebra.ledger import Contradiction, Proof, UnprovedError
from encoders.algebra.operators import Algebra
from encoders.algebra.polynomials import MAX_TERMS, Atom, Poly
from encoders.algebra.values import (
    STRIDE,
    Bit,
    Digits,
    Frozen,
    Term,
    Value,
    term,
    total,
    xor,
)
from verify.engines.words.divisions import Divisions
from verify.engines.words.inverses import inverse_spec
from verify.engines.words.prover import QUICK, THOROUGH, Prover
from verify.engines.words.samples import Point, Samples
from verify.engines.words.suspects import aimed_points, rare_points

_MAX_WASTED = 8 * THOROUGH
_FEW, _MANY = 32, 256
"""Samples to guess from, and samples that a guess must survive before much is spent on it."""


class SuspectedError(Exception):
    """These inputs break the contract or a precondition, where callees are their contracts."""

    def __init__(self, inputs: Sequence[Bits]) -> None:
        self.inputs = tuple(inputs)


class Advisor:
    def __init__(
        self, block: Block, uses: frozenset[str], guessing: bool, rare: Sequence[Point] = ()
    ) -> None:
        """Without guessing every carry is a new unknown, which is quick and often enough.

        `rare` are inputs to sample besides the random ones.
        """
        self._rare = rare
        self._block, self._guessing = block, guessing
        self._prover = Prover(lambda goal: min(self._more_samples.of(goal), default=0) < 0)
        self._reads: list[Value] = []
        self.composition = Composition(_Watched(self._prover, self, self._reads), uses)
        self.evidence: list[Any] = []
        self._divided: dict[tuple[Frozen, Frozen, bool], Division | None] = {}
        self._ungrouped = 0
        self._outputs: list[Bit] = []

    @cached_property
    def _samples(self) -> Samples:
        return Samples(self.composition, self._rare, _FEW)

    @cached_property
    def _more_samples(self) -> Samples:
        return Samples(self.composition, (), _MANY)

    def rare_points(self) -> list[Point]:
        return rare_points(self._prover, self._samples) if self.composition.outputs else []

    @cached_property
    def _divisions(self) -> Divisions:
        return Divisions(self._prover, self._samples, self._more_samples)

    def divide(self, value: Value, divisor: Value, quotient: bool) -> Division | None:
        if isinstance(divisor, int) and divisor.bit_count() > 1:
            self._prover.moduli[divisor] = None
        key = (term(value).key, term(divisor).key, quotient)
        if key not in self._divided and self._may_guess():
            if isinstance(divisor, Term) or quotient:
                self._meet_outputs()
            self._divided[key] = self._divisions.divide(value, divisor, quotient)
        return self._record(self._divided.get(key))

    def root(self, value: Value) -> Division | None:
        if not self._may_guess():
            return self._record(None)
        self._meet_outputs()
        return self._record(self._divisions.root(value))

    def undo(self, block: Block) -> str:
        self.evidence.append(spec := inverse_spec((block.contract or Contract()).spec))
        return spec

    def ranks(self, exponent: Sequence[Value]) -> Sequence[int]:
        """The first word that each bit went into, so that the spec follows the circuit."""
        first: dict[Atom, int] = {}
        for number, word in enumerate(self._prover.words):
            for atom in (atom for monomial in word.definition or () for atom in monomial):
                first.setdefault(atom, number)
        ranks = [
            min((first.get(atom, 0) for monomial in term(bit).poly for atom in monomial), default=0)
            for bit in exponent
        ]
        self.evidence.append(ranks)
        return ranks

    def group(self, first: Sequence[Bit], second: Sequence[Bit]) -> int:
        """All that is left if that can be proved, and else the next run of one word's bits."""
        kinds = [_kind(a, b) for a, b in zip(first, second, strict=True)]
        count = len(list(takewhile(lambda kind: kind == kinds[0], kinds)))
        if count < len(first) != self._ungrouped:
            number = Digits(self._prover).number
            if self._zero(total((1, number(first)), (-1, number(second))), False) is not None:
                count = len(first)
        self._ungrouped = len(first) - count
        self.evidence.append(count)
        return count

    def modulus(self, difference: Value) -> int:
        if (modulus := self._zero(difference, True)) is None:
            raise UnprovedError("two polynomials differ")
        self.evidence.append(hex(modulus))
        return modulus

    def proof(self, goal: Poly) -> Proof:
        if (proof := self._prover.proof(goal, QUICK)) is None:
            self._suspect(self._samples, goal, signs=(-1,))
            self._aim(self.rare_points(), goal, signs=(-1,))
            if (proof := self._prover.proof(goal, self._limit(THOROUGH))) is None:
                self._suspect(self._more_samples, goal, signs=(-1,))
                raise UnprovedError("an inequality was not proved")
        self.evidence.append([_dump_step(step) for step in proof])
        return proof

    def _zero(self, value: Value, by_cases: bool) -> int | None:
        prover, poly = self._prover, term(value).poly
        if (modulus := prover.zero(value, QUICK, by_cases)) is not None:
            return modulus
        self._suspect(self._samples, poly, signs=(-1, 1))
        self._aim(self.rare_points(), poly, signs=(-1, 1))
        modulus = prover.zero(value, self._limit(MAX_TERMS), by_cases and self._guessing)
        if modulus is None and self._guessing:
            self._suspect(self._more_samples, poly, signs=(-1, 1))
            self._aim(aimed_points(prover, self._samples, term(value)), poly, signs=(-1, 1))
        return modulus

    def _aim(self, points: Sequence[Point], poly: Poly, signs: tuple[int, ...]) -> None:
        if points:
            self._suspect(Samples(self.composition, points, 0), poly, signs)

    def _limit(self, most: int) -> int:
        """Before guessing has had its turn, only what grows with the body is allowed."""
        return most if self._guessing else min(most, 4 * QUICK + 40 * len(self._prover.words))

    def _suspect(self, samples: Samples, poly: Poly, signs: tuple[int, ...]) -> None:
        pairs = zip(samples.points, samples.of(poly), strict=True)
        if points := [point for point, x in pairs if any(sign * x > 0 for sign in signs)]:
            raise SuspectedError(list(map(samples.bits, points[:_FEW])))

    def _may_guess(self) -> bool:
        started = self.composition.outputs  # until then, the inputs' bounds are not known
        if not (self._guessing and started and self._samples.points):
            return False
        for value in self._reads:
            self._divisions.meet(value)
        self._reads.clear()
        return self._prover.wasted < _MAX_WASTED

    def _meet_outputs(self) -> None:
        """What each register holds, and what was XORed into it."""
        inputs, outputs = self.composition.inputs, self.composition.outputs
        for wires in self._block.views.values() if outputs != self._outputs else ():
            after = [outputs[wire] for wire in wires]
            changes = [xor(inputs[wire], outputs[wire]) for wire in wires]
            for bits in (after, changes) if all(isinstance(b, int) for b in changes) else (after,):
                self._divisions.meet(Digits(self._prover).number(bits))
        self._outputs = list(outputs)

    def _record(self, division: Division | None) -> Division | None:
        self.evidence.append(
            division
            and {
                "quotient": None if division.quotient is None else _dump(division.quotient),
                "rest": _dump(division.rest),
                "low": hex(division.low),
                "high": hex(division.high),
                "facts": list(map(_dump, division.facts)),
            }
        )
        return division


class _Watched(Algebra):
    """Notes each number that is read, since a later value may turn out to be the same."""

    def __init__(self, prover: Prover, advisor: Advisor, reads: list[Value]) -> None:
        super().__init__(prover, advisor)
        self._reads = reads

    def number(self, bits: Sequence[Bit]) -> Value:
        self._reads.append(value := super().number(bits))
        return value

    def _divide(self, value: Value, divisor: Value, exact: bool) -> tuple[Value, Value]:
        try:
            return super()._divide(value, divisor, exact)
        except SuspectedError:  # a spec has a value there, so that input is no fault
            raise UnprovedError("a divisor may be 0 or negative") from None

    def square_root(self, value: Value) -> Value:
        try:
            return super().square_root(value)
        except SuspectedError:
            raise UnprovedError("the number under a root may be negative") from None


def _kind(a: Bit, b: Bit) -> object:
    if a == b:
        return None
    return tuple(bit // STRIDE if isinstance(bit, int) else bit for bit in (a, b))


def _dump(poly: Poly) -> list[Any]:
    return [[hex(factor), *map(list, monomial)] for monomial, factor in poly.items()]


def _dump_step(step: Atom | Contradiction) -> Any:
    if not isinstance(step, Contradiction):
        return list(step)
    return {
        "goal": hex(step.goal),
        "facts": [[number, hex(factor)] for number, factor in step.facts.items()],
        "bounded": _dump(step.bounded),
        "depth": step.depth,
    }
