"""Finding the proof of an inequality, by taking the words out of its negation, the latest first.

A word's few carries and the bits that it is multiplied by are taken by cases. Its definition then
replaces it, and what is left of it goes by Fourier-Motzkin elimination. A restoring step closes one
case at once and hands the other to the step before, so a chain of them needs no invariant.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import combinations

from attrs import define, frozen

from circuits.errors import UnsupportedError
from encoders.algebra.ledger import Contradiction, Known, Ledger, Proof
from encoders.algebra.polynomials import ONE, Atom, Monomial, Poly, linear, substitute

_GOAL = -1
_MAX_CASES = 3
"""Bits to take cases on, for one word."""
_MAX_ROWS = 14
"""Of those that rest on the goal, and as many again of the others."""


@frozen
class _Row:
    """A polynomial that is not negative, and the multiples of what was added up to get it."""

    poly: Poly
    facts: dict[int, int]
    bounded: Poly


@define
class _Case:
    rows: list[_Row]
    known: Known
    depth: int
    """The words from this one on are gone."""
    word: int = 0
    """The one whose bounds and facts were last added."""


class Elimination:
    def __init__(self, ledger: Ledger, limit: int) -> None:
        self.ledger, self.limit = ledger, limit
        self._facts: dict[int, list[_Row]] = {}
        for number, fact in enumerate(ledger.facts):
            latest = max((monomial[0][0] for monomial in fact if monomial), default=0)
            assumed = number < _MAX_ROWS // 2 and self._is_on_inputs(latest)
            self._facts.setdefault(0 if assumed else latest, []).append(_Row(fact, {number: 1}, {}))

    def _is_on_inputs(self, word: int) -> bool:
        words = self.ledger.words
        return all(words[m[0][0]].definition is None for m in words[word].definition or () if m)

    def prove(self, goal: Poly) -> Proof | None:
        rows = [_Row(linear((-1, goal), (-1, ONE)), {_GOAL: 1}, {}), *self._facts.get(0, ())]
        cases, proof = [_Case(rows, {}, len(self.ledger.words))], list[Atom | Contradiction]()
        with suppress(UnsupportedError):
            while cases:
                step = self._advance(case := cases.pop())
                proof.append(step)
                if not isinstance(step, Contradiction):
                    for known in ({**case.known, step: 1}, {**case.known, step: 0}):
                        rows = self._cut(case.rows, step[0], known, unfold=False)
                        cases.append(_Case(rows, known, case.depth, case.word))
            return proof
        return None

    def _advance(self, case: _Case) -> Atom | Contradiction:
        """Take words out until the case is closed, or needs cases of its own."""
        while (row := self._contradiction(case.rows)) is None:
            atoms = (*_atoms(case.rows), *case.known)
            word = max((atom[0] for atom in atoms if atom[0] < case.depth), default=0)
            if not word:
                raise UnsupportedError("the inequalities have a solution in fractions")
            if word > case.word or case.word >= case.depth or not case.word:
                whole = (word, 0, self.ledger.words[word].width)
                rows = [*case.rows, *self._facts.get(word, ()), *self._limits((whole,))]
                case.rows, case.word = self._cut(rows, word, case.known, unfold=False), word
            if bit := self._deciding_bit(case):
                return bit
            self._remove(case)
        facts = {number: factor for number, factor in row.facts.items() if number != _GOAL}
        bounded = linear((1, row.bounded), (-1, row.poly))
        return Contradiction(row.facts.get(_GOAL, 0), facts, bounded, case.depth)

    def _deciding_bit(self, case: _Case) -> Atom | None:
        word, is_input = case.word, self.ledger.words[case.word].definition is None
        is_flag = word in self._facts and self.ledger.words[word].width == 1
        carries, factors = set(), set()
        for monomial in {m for row in case.rows for m in row.poly if m and m[0][0] == word}:
            bits = [atom for atom in monomial if atom[2] - atom[1] == 1 and atom not in case.known]
            own = {bit for bit in bits if bit[0] == word and (bit[1] or is_input or is_flag)}
            carries |= own if len(monomial) > 1 or not is_input else set()
            factors |= {bit for bit in bits if bit[0] != word}
        return next((max(b) for b in (carries, factors) if 0 < len(b) <= _MAX_CASES), None)

    def _remove(self, case: _Case) -> None:
        word, rows = case.word, case.rows
        if self.ledger.words[word].definition is not None:
            lowest = [atom for atom in _atoms(rows) if atom[:2] == (word, 0)]
            rows = self._cut([*rows, *self._limits(lowest[:1])], word, case.known, unfold=True)
        for other in {bit[0] for bit in case.known if bit[0] < word}:
            rows = self._cut(rows, other, case.known, unfold=False)
        left = {m for row in rows for m in row.poly if m and m[0][0] == word}
        for monomial in sorted(left):
            rows = [*rows, *self._limits(monomial)]
            above = [row for row in rows if row.poly.get(monomial, 0) > 0]
            below = [row for row in rows if row.poly.get(monomial, 0) < 0]
            rows = [row for row in rows if monomial not in row.poly]
            rows = self._best(rows + [self._add(a, b, monomial) for a in above for b in below])
        case.rows, case.depth = self._best(rows), word

    def _limits(self, atoms: Iterable[Atom]) -> Iterator[_Row]:
        for poly in ({tuple(atoms): 1}, {tuple(atoms): -1}):
            yield _Row(linear((1, poly), (-self.ledger.bounds(poly)[0], ONE)), {}, poly)

    def _cut(self, rows: list[_Row], word: int, known: Known, unfold: bool) -> list[_Row]:
        images = self.ledger.images(word, _atoms(rows), known, unfold)
        images = {atom: image for atom, image in images.items() if image != {(atom,): 1}}
        self._spend(sum(len(row.poly) for row in rows) // 4)
        return [
            row
            if images.keys().isdisjoint(_atoms([row]))
            else _Row(substitute(row.poly, images, self.limit), row.facts, row.bounded)
            for row in rows
        ]

    def _add(self, first: _Row, second: _Row, monomial: Monomial) -> _Row:
        """The sum in which a monomial cancels."""
        a, b = abs(second.poly[monomial]), abs(first.poly[monomial])
        a, b = a // math.gcd(a, b), b // math.gcd(a, b)
        self._spend(len(first.poly) + len(second.poly))
        facts = {
            number: a * first.facts.get(number, 0) + b * second.facts.get(number, 0)
            for number in sorted({*first.facts, *second.facts})
        }
        bounded = linear((a, first.bounded), (b, second.bounded))
        return _Row(linear((a, first.poly), (b, second.poly)), facts, bounded)

    def _best(self, rows: list[_Row]) -> list[_Row]:
        """Without those that say nothing, or less than a parallel one."""
        strongest: dict[object, tuple[int, int, _Row]] = {}
        for row in rows:
            self._spend(len(row.poly))
            if self.ledger.bounds(row.poly)[0] < 0:
                scale = math.gcd(*(c for m, c in row.poly.items() if m)) or 1
                key = frozenset((m, c // scale) for m, c in row.poly.items() if m)
                offset, rival = row.poly.get((), 0), strongest.get(key)
                if rival is None or offset * rival[1] < rival[0] * scale:
                    strongest[key] = offset, scale, row
        rows = [row for _, _, row in strongest.values()]
        aimed = sorted((row for row in rows if _GOAL in row.facts), key=lambda row: len(row.poly))
        return aimed[:_MAX_ROWS] + [row for row in rows if _GOAL not in row.facts][-_MAX_ROWS:]

    def _contradiction(self, rows: list[_Row]) -> _Row | None:
        """One row, or the sum of two in which the widest opposite terms cancel."""
        for row in rows:
            self._spend(len(row.poly))
            if self.ledger.bounds(row.poly)[1] < 0:
                return row
        for first, second in combinations(rows, 2):
            opposite = [
                m for m, c in first.poly.items() if m and (c < 0) != (second.poly.get(m, c) < 0)
            ]
            if opposite and (_GOAL in first.facts or _GOAL in second.facts or len(rows) < 9):
                widest = max(opposite, key=lambda m: (sum(b - a for _, a, b in m), m))
                if self.ledger.bounds((row := self._add(first, second, widest)).poly)[1] < 0:
                    return row
        return None

    def _spend(self, steps: int) -> None:
        self.limit -= steps
        if self.limit < 0:
            raise UnsupportedError("no proof of an inequality was found")


def _atoms(rows: list[_Row]) -> set[Atom]:
    return {atom for row in rows for monomial in row.poly for atom in monomial}
