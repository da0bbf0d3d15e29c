"""The choices in a word-level proof. A search makes them, and a certificate repeats them.

None is believed. Each is confirmed where it is asked for, so bad advice only makes a proof fail.
"""

from collections.abc import Sequence
from typing import Protocol

from attrs import frozen

from circuits.model import Block
from encoders.algebra.ledger import Proof
from encoders.algebra.polynomials import Poly
from encoders.algebra.values import Bit, Value


@frozen
class Division:
    """Says that a number is quotient · divisor + rest, and that low ≤ rest ≤ high."""

    quotient: Poly | None
    """It can be left out where only the remainder by a known number matters."""
    rest: Poly
    low: int
    high: int
    facts: Sequence[Poly] = ()
    """What else is never negative. Later proofs can stop at these, as at an invariant."""


class Advice(Protocol):
    def divide(self, value: Value, divisor: Value, quotient: bool) -> Division | None:
        """A simpler or tighter way to write a value that is about to be divided, even by 0."""

    def root(self, value: Value) -> Division | None:
        """A value as the square of the quotient, plus a rest."""

    def undo(self, block: Block) -> str:
        """A spec for the inverse of a block, or none."""

    def ranks(self, exponent: Sequence[Value]) -> Sequence[int]:
        """A number for each bit. A power is multiplied up in their order."""

    def group(self, first: Sequence[Bit], second: Sequence[Bit]) -> int:
        """How many of the lowest bits of two lists to compare as one number."""

    def modulus(self, difference: Value) -> int:
        """A number that divides a difference and exceeds it, or 0 if it expands to nothing."""

    def proof(self, goal: Poly) -> Proof:
        """That the goal is never negative."""
