"""The body is run again on polynomials. The evidence answers each question, in order."""

from collections.abc import Sequence
from typing import Any

from certificates.errors import RejectedError
from certificates.fields import integers, typed
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block
from encoders.algebra.advice import Division
from encoders.algebra.composition import Composition, fixings
from encoders.algebra.ledger import Contradiction, Ledger, Proof
from encoders.algebra.operators import Algebra
from encoders.algebra.polynomials import Atom, Poly, linear
from encoders.algebra.values import Bit, Value


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    runs = fixings(block, case.scope, case.conditions)
    for fixed, answers in zip(runs, case.evidence, strict=True):
        algebra = Algebra(Ledger(), _Replay(answers))
        Composition(algebra, frozenset(lemma.uses)).prove(block, case.scope, fixed)


class _Replay:
    def __init__(self, answers: object) -> None:
        self._answers = typed(list, answers)[::-1]

    def _next(self) -> Any:
        if not self._answers:
            raise RejectedError("the evidence ends before the proof does")
        return self._answers.pop()

    def divide(self, value: Value, divisor: Value, quotient: bool) -> Division | None:
        return _division(self._next())

    def root(self, value: Value) -> Division | None:
        return _division(self._next())

    def undo(self, block: Block) -> str:
        return typed(str, self._next())

    def ranks(self, exponent: Sequence[Value]) -> Sequence[int]:
        return integers(self._next())

    def group(self, first: Sequence[Bit], second: Sequence[Bit]) -> int:
        return typed(int, self._next())

    def modulus(self, difference: Value) -> int:
        return _number(self._next())

    def proof(self, goal: Poly) -> Proof:
        steps = typed(list, self._next())
        return [_atom(step) if isinstance(step, list) else _contradiction(step) for step in steps]


def _number(text: object) -> int:
    return int(typed(str, text), 16)


def _atom(numbers: object) -> Atom:
    word, start, stop = integers(numbers)
    return word, start, stop


def _poly(terms: Any) -> Poly:
    return linear(*((_number(factor), {tuple(map(_atom, atoms)): 1}) for factor, *atoms in terms))


def _division(entry: Any) -> Division | None:
    if entry is None:
        return None
    quotient = None if entry["quotient"] is None else _poly(entry["quotient"])
    low, high, facts = _number(entry["low"]), _number(entry["high"]), map(_poly, entry["facts"])
    return Division(quotient, _poly(entry["rest"]), low, high, tuple(facts))


def _contradiction(entry: Any) -> Contradiction:
    facts = {typed(int, number): _number(factor) for number, factor in entry["facts"]}
    depth = typed(int, entry["depth"])
    return Contradiction(_number(entry["goal"]), facts, _poly(entry["bounded"]), depth)
