"""The value of every word on a few valid inputs. They suggest what to prove, and give suspects."""

import math
import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice

from circuits.simulate import Bits
from encoders.algebra.composition import Composition
from encoders.algebra.ledger import Word
from encoders.algebra.polynomials import Atom, Poly
from encoders.algebra.values import STRIDE, Value, term

Row = tuple[int, ...]
"""A number for each sample."""
Point = Mapping[int, int]
"""A value for each input word."""

_TRIES = 12


class Samples:
    def __init__(self, composition: Composition, points: Iterable[Point], more: int) -> None:
        """The valid ones among the points, and so many more if they are to be found."""
        self._algebra, self._words = composition.algebra, composition.algebra.ledger.words
        self._random, self._assumed = random.Random(more), composition.assumed
        self._places = [divmod(bit, STRIDE) for bit in composition.inputs if isinstance(bit, int)]
        self.free = sorted({word for word, _ in self._places if word})
        """The input words."""
        given, drawn, draws = self._valid(points), list[Point](), self._draw()
        for _ in range(_TRIES):
            if len(drawn) < more:
                drawn += self._valid(islice(draws, more))
        self._use(given + drawn[:more])

    def bits(self, point: Point) -> Bits:
        return tuple(point[word] >> place & 1 if word else place for word, place in self._places)

    def _use(self, points: Iterable[Point]) -> None:
        self.points = list(points)
        self._values: list[Row] = [()]

    def _valid(self, points: Iterable[Point]) -> list[Point]:
        self._use(points)
        rows = zip(self.points, *map(self.of, self._assumed), strict=True)
        return [point for point, *facts in rows if min(facts, default=0) >= 0]

    def of(self, value: Value | Poly) -> Row:
        poly = value if isinstance(value, Mapping) else term(value).poly
        sums = [0] * len(self.points)
        for monomial, coefficient in poly.items():
            part = [coefficient] * len(sums)
            for atom in monomial:
                part = [a * b for a, b in zip(part, self._slice(atom), strict=True)]
            sums = [a + b for a, b in zip(sums, part, strict=True)]
        return tuple(sums)

    def _slice(self, atom: Atom) -> Sequence[int]:
        word, start, stop = atom
        while len(self._values) <= word:
            self._values.append(self._word(len(self._values)))
        mask = (1 << stop - start) - 1
        return [value >> start & mask for value in self._values[word]]

    def _word(self, number: int) -> Row:
        word = self._words[number]
        if word.definition is not None:
            return self.of(word.definition)
        if number in self._algebra.unknowns:
            value, divisor, offset = self._algebra.unknowns[number]
            if divisor is None:
                return tuple(math.isqrt(max(x, 0)) for x in self.of(value))
            pairs = zip(self.of(value), self.of(divisor), strict=True)
            return tuple(x // max(d, 1) - offset for x, d in pairs)
        garbage = self._random.getrandbits
        return tuple(point.get(number, garbage(word.width)) for point in self.points)

    def _draw(self) -> Iterator[Point]:
        """The ends of each range and numbers of every length, which is where carries differ."""
        yield {number: self._words[number].high for number in self.free}
        while True:
            yield {number: self._pick(self._words[number]) for number in self.free}

    def _pick(self, word: Word) -> int:
        rng, room = self._random, max(word.high - word.low, 0)
        uniform = rng.randint(0, room)
        short = uniform >> rng.randrange(word.width)
        choices = (uniform, uniform, uniform, uniform, short, room - short, 0, room)
        return word.low + rng.choice(choices)
