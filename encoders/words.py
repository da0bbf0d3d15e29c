"""Exact arithmetic on words: lists of literals in two's complement, lowest bit first.

The last literal is the sign and stands for every higher bit, so a word grows and never wraps.
"""

from itertools import permutations

from circuits.errors import UnsupportedError
from circuits.spec.concrete import to_bits
from circuits.spec.numbers import check_width
from encoders.graph import FALSE, MAX_NODES, TRUE, Graph

Word = list[int]


def constant(number: int) -> Word:
    return to_bits(number, number.bit_length() + 1)


def resize(word: Word, width: int) -> Word:
    """The lowest `width` bits."""
    return word[:width] + [word[-1]] * (width - len(word))


def trim(word: Word) -> Word:
    """The same number without repeats of its sign."""
    end = len(word)
    while end > 1 and word[end - 2] == word[-1]:
        end -= 1
    return word[:end]


def complement(word: Word) -> Word:
    return [bit ^ 1 for bit in word]


def aligned(a: Word, b: Word, spare: int = 0) -> list[tuple[int, int]]:
    width = max(len(a), len(b)) + spare
    return list(zip(resize(a, width), resize(b, width), strict=True))


class Words:
    """The textbook circuits. `smt.py` puts Z3's own in place of the first four."""

    def __init__(self, graph: Graph, commuted: bool = False, trees: bool = False) -> None:
        self.graph = graph
        self.commuted = commuted
        """Whether the left factor picks the rows of a product, and not the right one."""
        self.trees = trees
        """Whether a table, or a product by one bit, is a tree of choices on the index's bits."""
        self.rows = 0
        """The most rows in a product of two unknowns, which is where that matters."""
        self._terms: dict[tuple[int, ...], tuple[Word, Word]] = {}
        self._factors: dict[tuple[int, ...], tuple[Word, Word]] = {}

    def add(self, a: Word, b: Word) -> Word:
        """As circuits do it: `a + b + bit` has one carry chain, and `t + a * b` adds rows to t."""
        for earlier, last in ((a, b), (b, a)):
            if factors := self._factors.get(tuple(earlier)):
                return self._add_rows(*factors, last)
            terms = (*self._terms.get(tuple(earlier), ()), last)
            for x, y, bit in permutations(terms, 3):
                if bit[1:] == [FALSE]:
                    return self._ripple(x, y, bit[0])
        total = self._ripple(a, b, FALSE)
        if len(total) > 2:
            self._terms[tuple(total)] = (a, b)
        return total

    def less(self, a: Word, b: Word) -> int:
        """The carry out of `~a + b`, where the signs count the other way round."""
        *pairs, (x, y) = aligned(complement(a), b)
        carry = FALSE
        for pair in pairs:
            carry = self._majority(*pair, carry)
        return self._majority(x ^ 1, y ^ 1, carry)

    def multiply(self, a: Word, b: Word) -> Word:
        for bit, other in ((a, b), (b, a)) if self.trees else ():
            if bit[1:] == [FALSE]:
                return self.look_up(bit, [[FALSE], other])
        _check_area(len(a), len(b))
        unknown = max(a) > TRUE and max(b) > TRUE
        self.rows = max(self.rows, unknown * (min(len(a), len(b)) - 1))
        if self.commuted if unknown else max(a) <= TRUE:
            a, b = b, a
        product = self._add_rows(a, b, [FALSE])
        if len(product) > 2:
            self._factors[tuple(product)] = (a, b)
        return product

    def divide_naturals(self, a: Word, b: Word) -> tuple[Word, Word]:
        """Quotient and remainder of numbers that are not negative. Anything, if b is 0."""
        # Where b's top bit is known to be set, that many bits of a are certainly below b.
        skip = min(len(b) - 2, len(a) - 1) if b[-2:] == [TRUE, FALSE] else 0
        steps = len(a) - 1 - skip
        _check_area(steps, len(b))
        quotient, rest = [FALSE], a[steps:]
        for bit in reversed(a[:steps]):
            rest = [bit, *rest]
            difference = self.subtract(rest, b)
            quotient.insert(0, difference[-1] ^ 1)
            rest = [*resize(self.mux(difference[-1], rest, difference), len(b) - 1), FALSE]
        return quotient, rest

    def subtract(self, a: Word, b: Word) -> Word:
        """As `~(~a + b)`, so that a decrement shares its carries with the increment it mirrors."""
        return complement(self.add(complement(a), b))

    def equal(self, a: Word, b: Word) -> int:
        return self.graph.none(self.graph.xor(x, y) for x, y in aligned(a, b))

    def mux(self, test: int, yes: Word, no: Word) -> Word:
        return trim([self.graph.mux(test, x, y) for x, y in aligned(yes, no)])

    def look_up(self, index: Word, entries: list[Word]) -> Word:
        """0 where the index is negative or past the end."""
        depth = (len(entries) - 1).bit_length()
        bits = resize(index, max(len(index), depth + 1))
        for bit in bits[:depth]:
            pairs = zip(entries[::2], [*entries[1::2], [FALSE]], strict=False)
            entries = [self.mux(bit, odd, even) for even, odd in pairs]
        return self.mux(self.graph.none(bits[depth:]), entries[0], [FALSE])

    def divide(self, a: Word, b: Word) -> tuple[Word, Word]:
        """Python's `divmod`, and `(0, a)` where b is 0."""
        graph = self.graph
        quotient, rest = self.divide_naturals(self._magnitude(a), self._magnitude(b))
        opposite = graph.xor(a[-1], b[-1])
        quotient, rest = self._negated(opposite, quotient), self._negated(a[-1], rest)
        if opposite != FALSE:  # so far the quotient is rounded towards 0, not down
            adjust = graph.and_(opposite, graph.none(rest) ^ 1)
            quotient = self.subtract(quotient, [adjust, FALSE])
            rest = [*resize(self.add(rest, self.mux(adjust, b, [FALSE])), len(b) - 1), b[-1]]
            rest[-1] = graph.and_(b[-1], graph.none(rest[:-1]) ^ 1)
        zero = graph.none(b)
        return self.mux(zero, [FALSE], quotient), self.mux(zero, a, rest)

    def shift(self, a: Word, b: Word, left: bool) -> Word:
        """0 where b is negative."""
        for i, bit in enumerate(b[:-1]):
            if bit != FALSE and left:
                check_width(len(a) + (1 << i))
                a = self.mux(bit, [FALSE] * (1 << i) + a, a)
            elif bit != FALSE:
                a = self.mux(bit, a[1 << i :] or a[-1:], a)
        return self.mux(b[-1], [FALSE], a)

    def power(self, a: Word, b: Word) -> Word:
        """0 where b is negative."""
        result = constant(1)
        for i, bit in enumerate(b[:-1]):
            a = self.multiply(a, a) if i else a
            result = self.multiply(result, self.mux(bit, a, constant(1)))
        return self.mux(b[-1], [FALSE], result)

    def _ripple(self, a: Word, b: Word, carry: int) -> Word:
        xor, total = self.graph.xor, []
        for x, y in aligned(a, b, spare=1):
            total.append(xor(xor(x, y), carry))
            carry = self._majority(x, y, carry)
        return trim(total)

    def _add_rows(self, a: Word, b: Word, total: Word) -> Word:
        for i, bit in enumerate(b):
            if bit != FALSE:
                row = [FALSE] * i + [self.graph.and_(bit, x) for x in a]
                sign = TRUE if i == len(b) - 1 else FALSE  # the top bit's weight is negative
                total = self._ripple(total, complement(row) if sign else row, sign)
        return total

    def _negated(self, test: int, a: Word) -> Word:
        return a if test == FALSE else self.mux(test, self.subtract([FALSE], a), a)

    def _magnitude(self, a: Word) -> Word:
        return a if a[-1] == FALSE else [*resize(self._negated(a[-1], a), len(a)), FALSE]

    def _majority(self, a: int, b: int, c: int) -> int:
        graph = self.graph
        if a > b:
            a, b = b, a
        if c <= TRUE:
            a, c = c, a
        if a <= TRUE:
            return graph.or_(b, c) if a else graph.and_(b, c)
        return graph.mux(graph.xor(a, b), c, a)


def _check_area(rows: int, columns: int) -> None:
    if 4 * rows * columns > MAX_NODES:
        raise UnsupportedError(
            f"a {rows} by {columns} bit product or quotient is too large for SAT"
        )
