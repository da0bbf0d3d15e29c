"""Guessing from samples how a value can be written without a new unknown, and proving the guess.

The guesses: a remainder is a constant or was met before, a sum does not wrap, its carry is one
that is known already, and a quotient or a root is what some register holds.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from attrs import evolve

from circuits.errors import UnsupportedError
from encoders.algebra.advice import Division
from encoders.algebra.ledger import Expansion
from encoders.algebra.polynomials import Atom, Poly, linear, substitute
from encoders.algebra.values import Term, Value, bounded, multiply, term, total
from verify.engines.words.invariants import invariants
from verify.engines.words.prover import QUICK, THOROUGH, Prover
from verify.engines.words.samples import Row, Samples

_RECENT = 16
"""Words in which to look for a carry."""
_UNWRAPPED = 4
"""Words to look into, for carries that a sum takes back."""


class Divisions:
    def __init__(self, prover: Prover, samples: Samples, many: Samples) -> None:
        self._prover, self._samples, self._many = prover, samples, many
        self._met: dict[Row, list[Value]] = {}
        self._shapes: dict[Row, Term] = {}
        """Words by their samples, up to a sign and an offset."""
        self._indexed = 1

    def meet(self, value: Value) -> None:
        if isinstance(value, Term):
            alike = self._met.setdefault(self._samples.of(value), [])
            if all(term(other).key != value.key for other in alike):
                alike.append(value)

    def divide(self, value: Value, divisor: Value, exact: bool) -> Division | None:
        self._index()
        if divisor == 0:
            return self._same(value)
        if isinstance(divisor, int) and not exact and _is_masked(term(value), divisor):
            return None
        if isinstance(divisor, int) and not exact and (found := self._congruent(value, divisor)):
            return found
        if isinstance(divisor, int) and divisor.bit_count() == 1:
            return self._by_power(value, divisor, exact)
        return self._by_number(value, divisor) if exact or isinstance(divisor, Term) else None

    def root(self, value: Value) -> Division | None:
        self._index()
        for root in self._like(tuple(math.isqrt(max(x, 0)) for x in self._samples.of(value))):
            difference = total((1, value), (-1, multiply(root := self._plain(root), root)))
            for rest in self._forms(difference):
                if self._hold(rest, total((2, root), (-1, rest))):
                    return Division(term(root).poly, term(rest).poly, 0, term(rest).high)
        return None

    # What was met before

    def _index(self) -> None:
        for number, word in enumerate(self._prover.words[self._indexed :], self._indexed):
            if isinstance(whole := self._plain({((number, 0, word.width),): 1}), Term):
                self.meet(whole)
                self._shapes.setdefault(_shape(self._samples.of(whole)), whole)
        self._indexed = len(self._prover.words)

    def _like(self, row: Row) -> list[Value]:
        return [row[0]] if len(set(row)) == 1 else self._met.get(row, [])[:3]

    def _same(self, value: Value) -> Division | None:
        for other in map(self._plain, self._like(self._samples.of(value))):
            if self._equal(value, other):
                return Division({}, term(other).poly, term(other).low, term(other).high)
        return None

    def _congruent(self, value: Value, modulus: int) -> Division | None:
        for other in self._like(tuple(x % modulus for x in self._samples.of(value))):
            if term(other).key == term(value).key:
                return None
            rest = term(self._plain(other))
            difference = term(total((1, value), (-1, rest))).poly
            if any(x % modulus for x in self._many.of(difference)):
                continue
            if modulus.bit_count() > 1:
                if self._prover.is_multiple(difference, modulus, THOROUGH) and self._hold(
                    rest, total((modulus - 1, 1), (-1, rest))
                ):
                    return Division(None, rest.poly, max(rest.low, 0), min(rest.high, modulus - 1))
            elif self._prover.is_multiple(difference, modulus, THOROUGH):
                return Division(None, rest.poly, rest.low, rest.high)
            elif modulus == 2 and self._equal(value, rest):
                return Division({}, rest.poly, rest.low, rest.high)
        return None

    def _forms(self, value: Value) -> Iterator[Value]:
        """The value as something that was met before, and then as it is."""
        for other in map(self._plain, self._like(self._samples.of(value))):
            if self._equal(value, other):
                yield other
        yield self._plain(value)

    # Quotients

    def _by_number(self, value: Value, divisor: Value) -> Division | None:
        pairs = list(zip(self._samples.of(value), self._samples.of(divisor), strict=True))
        quotients = tuple(x // max(d, 1) for x, d in pairs)
        candidates = [*self._like(quotients), *self._carries(quotients, None)]
        for rest in self._like(tuple(x % max(d, 1) for x, d in pairs))[:1]:
            candidates += self._cofactor(total((1, value), (-1, rest)), divisor)
        for quotient in map(self._plain, candidates):
            for rest in self._forms(total((1, value), (-1, multiply(quotient, divisor)))):
                if self._hold(rest, total((1, divisor), (-1, rest), (-1, 1))):
                    return Division(term(quotient).poly, term(rest).poly, 0, term(rest).high)
        return None

    def _cofactor(self, value: Value, divisor: Value) -> list[Value]:
        """The quotient, if the value expands to a multiple of a number or of one slice."""
        match list(term(divisor).poly.items()):
            case [(atoms, factor)] if len(atoms) <= 1:
                with suppress(UnsupportedError):
                    expansion = Expansion(self._prover, term(value).poly, limit=THOROUGH)
                    poly = expansion.finish(atoms[0][0] + 1 if atoms else 0)
                    if all(c % factor == 0 and set(atoms) <= set(m) for m, c in poly.items()):
                        poly = substitute(poly, dict.fromkeys(atoms, term(1).poly))
                        return [self._plain({m: c // factor for m, c in poly.items()})]
        return []

    def _by_power(self, value: Value, size: int, exact: bool) -> Division | None:
        if term(value).low >= 0 and term(value).high < size:
            return self._even(term(value))
        row, form, twin = self._samples.of(value), value, None
        if exact and (twin := self._shapes.get(_shape(row))):
            other = self._samples.of(twin)
            sign = 1 if row[0] - min(row) == other[0] - min(other) else -1
            form = total((sign, twin), (row[0] - sign * other[0], 1))
            form = form if self._equal(value, form) else value
        quotients = tuple(x // size for x in row)
        guesses = [*self._carries(quotients, twin), *(self._like(quotients) if exact else ())]
        if not exact:
            guesses += self._carries(tuple((x + size // 2) // size for x in row), None)
        wraps = self._wraps(form, size)
        for quotient in chain(guesses, wraps) if exact else chain(wraps, guesses):
            rest = total((1, form), (-size, quotient))
            if found := self._fit(term(value), quotient, rest, size):
                return found
        return None

    def _carries(self, row: Row, twin: Term | None) -> list[Value]:
        """Top bits that the samples of a quotient with two values follow."""
        if len(values := sorted(set(row))) != 2:
            return []
        words, (low, high) = self._prover.words, values
        recent = range(len(words) - 1, max(len(words) - _RECENT, 0), -1)
        found: list[Value] = []
        for number in dict.fromkeys([*(m[0][0] for m in (twin.poly if twin else ())), *recent]):
            length = max(words[number].high.bit_length(), 1)
            top = self._plain({((number, length - 1, length),): 1})
            for guess in (total((low, 1), (high - low, top)), total((high, 1), (low - high, top))):
                if self._samples.of(guess) == row:
                    found.append(guess)
        return found[:3]

    def _wraps(self, value: Value, size: int) -> Iterator[Value]:
        """No carry, and then the carries that were dropped from ever earlier words in the value."""
        yield 0
        poly, carries = term(value).poly, linear()
        numbers = sorted({atom[0] for monomial in poly for atom in monomial}, reverse=True)
        for number in islice((n for n in numbers if self._prover.words[n].definition), _UNWRAPPED):
            atoms = {atom for monomial in poly for atom in monomial}
            cut, poly = (
                substitute(poly, self._prover.images(number, atoms, {}, unfold))
                for unfold in (False, True)
            )
            dropped = {
                monomial: factor // size
                for terms in (linear((1, poly), (-1, cut)), poly)
                for monomial, factor in terms.items()
                if factor % size == 0 and any(atom[0] == number for atom in monomial)
            }
            if dropped:
                poly, carries = (
                    linear((1, poly), (-size, dropped)),
                    linear((1, carries), (1, dropped)),
                )
                yield self._plain(carries)

    def _fit(self, whole: Term, quotient: Value, rest: Value, size: int) -> Division | None:
        """Move the rest by a multiple of the size, into the unsigned or else the signed range."""
        row = self._samples.of(rest)
        for floor in (0, -size // 2):
            shift = (min(row) - floor) // size
            if (max(row) - floor) // size != shift:
                continue
            moved = total((1, rest), (-size * shift, 1))
            if quotient == 0 and floor <= term(moved).low and term(moved).high < floor + size:
                return None
            value = term(self._plain(moved))
            low, high = max(value.low, floor), min(value.high, floor + size - 1)
            if self._within(value, low, high):
                carry = term(total((1, quotient), (shift, 1))).poly
                return self._tighten(whole, Division(carry, value.poly, low, high))
        return None

    def _tighten(self, whole: Term, found: Division) -> Division:
        """With the invariants that hold, and a round bound, which may show top wires to be 0."""
        rest, facts = Term(found.rest, found.low, found.high), []
        low, high = found.low, found.high
        for fact in invariants(self._prover, self._many, whole, rest):
            if term(fact := self._plain(fact)).low < 0 and self._hold(fact, limit=16 * QUICK):
                if isinstance(most := total((1, fact), (1, rest)), int):
                    high = min(high, most)
                elif isinstance(least := total((-1, fact), (1, rest)), int):
                    low = max(low, least)
                else:
                    facts.append(term(fact).poly)
        seen = max(self._samples.of(rest))
        limits = {k * modulus for modulus in self._prover.moduli for k in (1, 2)}
        limits |= {1 << max(seen, 0).bit_length(), 1 << max(high.bit_length() - 1, 0)}
        for limit in sorted(limit for limit in limits if seen < limit <= high):
            if self._hold(total((limit - 1, 1), (-1, rest)), limit=QUICK):
                high = limit - 1
                break
        return evolve(found, low=low, high=high, facts=facts)

    def _even(self, value: Term) -> Division | None:
        """A sum that is always even, as in Montgomery's step, written so that it shows."""
        if any(x & 1 for x in self._samples.of(value)):
            return None
        odd = {atom for monomial, factor in value.poly.items() if factor & 1 for atom in monomial}
        cuts: dict[Atom, Poly] = {
            (word, start, stop): {((word, start, start + 1),): 1, ((word, start + 1, stop),): 2}
            for word, start, stop in odd
            if stop - start > 1
        }
        rest = term(self._plain(substitute(value.poly, cuts)))
        if not cuts or any(factor & 1 for factor in rest.poly.values()):
            return None
        fits = self._within(rest, value.low, value.high)
        return Division({}, rest.poly, value.low, value.high) if fits else None

    def _within(self, value: Value, low: int, high: int) -> bool:
        return self._hold(total((1, value), (-low, 1)), total((high, 1), (-1, value)))

    def _plain(self, value: Value | Poly) -> Value:
        """With the bounds that the checker will see for a polynomial that advice gives it."""
        poly = term(value).poly if isinstance(value, Term | int) else value
        return bounded(poly, *self._prover.bounds(poly))

    def _hold(self, *values: Value, limit: int = THOROUGH) -> bool:
        goals = [goal for goal in map(term, values) if goal.low < 0]
        if any(self._prover.is_false(goal.poly) for goal in goals):
            return False
        return all(self._prover.holds(goal, limit) for goal in goals)

    def _equal(self, a: Value, b: Value) -> bool:
        error = total((1, a), (-1, b))
        return not any(self._many.of(error)) and self._prover.zero(error, THOROUGH) is not None


def _is_masked(value: Term, size: int) -> bool:
    """Whether it is a constant under some controls. Its bits are then plain to see."""
    single = all(stop - start == 1 for atoms in value.poly for _, start, stop in atoms)
    return single and len(value.poly) == 1 and value.low >= 0 and 1 < value.high < size


def _shape(row: Row) -> Row:
    steps = tuple(x - row[0] for x in row)
    return max(steps, tuple(-x for x in steps))
