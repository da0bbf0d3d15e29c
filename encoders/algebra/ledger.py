"""What is known about the words of one case, and the two ways of concluding more from it.

Every word has one value on each input of the case: a whole number within its bounds, which equals
its definition if it has one. Every fact is a polynomial that is never negative there.

An *expansion* puts definitions in the place of words, the latest first. It keeps a polynomial's
value, or its residue if it is given a modulus, so one that comes out empty proves an identity.
A *proof* shows an inequality, by cases on bits and in each case by adding up known inequalities.
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

from attrs import define, field, frozen

from circuits.errors import UnsupportedError
from circuits.spec.numbers import check_width
from encoders.algebra.polynomials import MAX_TERMS, ONE, Atom, Monomial, Poly, linear, substitute

Known = Mapping[Atom, int]
"""The values of the bits that a case fixes."""


class UnprovedError(UnsupportedError):
    """A step does not follow. That says nothing about the circuit."""


@define
class Word:
    width: int
    low: int
    high: int
    definition: Poly | None = None
    """In earlier words. Inputs have none, nor have quotients and roots: facts describe those."""


@frozen
class Contradiction:
    """Inequalities whose sum is negative, although each is at least 0 if the goal fails."""

    goal: int
    """How many times to take `-goal - 1`."""
    facts: Mapping[int, int] = field(factory=dict)
    """How many times to take each fact."""
    bounded: Poly = field(factory=dict)
    """Any polynomial. It is taken less its lower bound."""
    depth: int = 0
    """The sum is seen to be negative once the words from this one on are expanded."""


Proof = Sequence[Atom | Contradiction]
"""A tree, root first. A bit is followed by the proof where it is 0, and then where it is 1."""


class Ledger:
    def __init__(self) -> None:
        self.words = [Word(0, 0, 0)]  # so that no word has the number 0
        self.facts: list[Poly] = []

    def new(self, low: int, high: int, definition: Poly | None = None) -> Atom:
        """All of a new word, for 0 ≤ low."""
        width = max(high.bit_length(), 1)
        check_width(width - 1)
        self.words.append(Word(width, low, high, definition))
        return len(self.words) - 1, 0, width

    def admit(self, monomials: Iterable[Monomial]) -> None:
        """Advice may speak only of bits that there are by now."""
        for word, start, stop in (atom for monomial in monomials for atom in monomial):
            if not (0 < word < len(self.words) and 0 <= start < stop <= self.words[word].width):
                raise UnprovedError("advice names bits that do not exist")

    def span(self, atom: Atom) -> tuple[int, int]:
        """A slice rises with its word for as long as the bits above it stay the same."""
        word, start, stop = self.words[atom[0]], atom[1], atom[2]
        mask = (1 << stop - start) - 1
        if word.low >> stop != word.high >> stop:
            return 0, mask
        return word.low >> start & mask, word.high >> start & mask

    def bounds(self, poly: Poly) -> tuple[int, int]:
        low = high = 0
        for monomial, coefficient in poly.items():
            a = b = coefficient
            for least, most in map(self.span, monomial):  # no atom is negative
                a, b = a * least, b * most
            low, high = (low + a, high + b) if coefficient > 0 else (low + b, high + a)
        return low, high

    def images(
        self, number: int, atoms: Iterable[Atom], known: Known, unfold: bool
    ) -> dict[Atom, Poly]:
        """Slices of one word, as sums of pieces that do not overlap.

        To unfold the word is to write its lowest piece as its definition less the other pieces.
        """
        word, wanted = self.words[number], {atom for atom in atoms if atom[0] == number}
        edges = wanted.union(bit for bit in known if bit[0] == number)
        cuts = sorted({0, word.width}.union(*(atom[1:] for atom in edges)))
        pieces: list[Poly] = []
        for start, stop in pairwise(cuts):
            low, high = self.span(piece := (number, start, stop))
            fixed = known.get(piece, low if low == high else None)
            pieces.append({(piece,): 1} if fixed is None else linear((fixed, ONE)))
        if unfold and word.definition is not None and any(pieces[0]):
            others = ((-1 << cut, piece) for cut, piece in zip(cuts[1:], pieces[1:], strict=False))
            pieces[0] = linear((1, word.definition), *others)
        place = {cut: k for k, cut in enumerate(cuts)}
        return {
            (number, start, stop): linear(
                *((1 << cuts[k] - start, pieces[k]) for k in range(place[start], place[stop]))
            )
            for _, start, stop in wanted
        }

    def is_multiple(self, poly: Poly, modulus: int) -> bool:
        """Whether expansion shows that the modulus divides it. Only 0 is a multiple of 0."""
        return not Expansion(self, poly, modulus).finish(0)

    def check(self, goal: Poly, proof: Proof) -> None:
        """Return only if the goal is never negative."""
        cases: list[Known] = [{}]
        for step in proof:
            known = cases.pop()
            if isinstance(step, Contradiction):
                self._refute(goal, step, known)
            elif step[2] - step[1] == 1:
                self.admit([(step,)])
                cases += [{**known, step: 1}, {**known, step: 0}]
            else:
                raise UnprovedError("cases are taken on what is not a bit")
        if cases:
            raise UnprovedError("a case of an inequality has no proof")

    def _refute(self, goal: Poly, step: Contradiction, known: Known) -> None:
        if min([step.goal, *step.facts.values()]) < 0:
            raise UnprovedError("an inequality is multiplied by a negative number")
        self.admit(step.bounded)
        total = linear(
            (-step.goal, goal),
            (-step.goal - self.bounds(step.bounded)[0], ONE),
            (1, step.bounded),
            *((factor, self.facts[number]) for number, factor in step.facts.items()),
        )
        if self.bounds(Expansion(self, total, 0, known).finish(step.depth))[1] >= 0:
            raise UnprovedError("a sum of inequalities is no contradiction")


class Expansion:
    """Terms wait under the latest of their words that has not had its turn."""

    def __init__(
        self,
        ledger: Ledger,
        poly: Poly,
        modulus: int = 0,
        known: Known | None = None,
        limit: int = MAX_TERMS,
    ) -> None:
        self.waiting: dict[int, dict[Monomial, int]] = {0: {}}
        self.limit = limit
        self._ledger, self._modulus, self._known = ledger, modulus, known or {}
        self._queue = [0]
        self._add(poly, len(ledger.words))

    @property
    def turn(self) -> int:
        """The next word, or 0 at the end."""
        return -self._queue[0]

    def step(self, unfold: bool) -> None:
        number = -heappop(self._queue)
        terms = self.waiting.pop(number)
        atoms = (atom for monomial in terms for atom in monomial)
        images = self._ledger.images(number, atoms, self._known, unfold)
        result = substitute(terms, images, self.limit)
        self.limit -= len(result)
        self._add(result, number)

    def finish(self, depth: int) -> Poly:
        """Unfold the words from `depth` on. Earlier ones are only cut, so that terms can cancel."""
        while self.turn:
            self.step(self.turn >= depth)
        return self.waiting[0]

    def _add(self, poly: Poly, before: int) -> None:
        for monomial, coefficient in poly.items():
            number = next((atom[0] for atom in monomial if atom[0] < before), 0)
            if number not in self.waiting:
                self.waiting[number] = {}
                heappush(self._queue, -number)
            terms = self.waiting[number]
            total = terms.pop(monomial, 0) + coefficient
            if total := total % self._modulus if self._modulus else total:
                terms[monomial] = total
