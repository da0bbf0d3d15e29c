"""Keeping the results of measurements out of the graph.

A value that depends on results is held as a polynomial in them, over GF(2), whose coefficients are
literals of the graph. It is false for all results exactly when every coefficient is false. So one
long XOR of deferred corrections becomes a small goal for each measurement, and no engine ever meets
a result.
"""

from collections.abc import Iterable

from encoders.graph import FALSE, TRUE, Graph

Monomial = frozenset[int]
Polynomial = dict[Monomial, int]
"""The coefficient of each product of results. None of them is FALSE."""

ONE: Monomial = frozenset()

_FIRST = 1 << 60  # the literals from here up stand for polynomials
_BASE_WORK = 1_000_000
_WORK_PER_STEP = 50
_MAX_SHARED = 12  # results that both factors of a product depend on


class TooLargeError(Exception):
    """The results are mixed too thoroughly for polynomials."""


def depends(literal: int) -> bool:
    """Whether a literal stands for a polynomial."""
    return literal >= _FIRST


class Polynomials(Graph):
    """A graph in front of another, which is asked only for the coefficients."""

    def __init__(self, inner: Graph) -> None:
        self._inner = inner
        self._polynomials: list[Polynomial] = []
        self._literals: dict[frozenset[tuple[Monomial, int]], int] = {}
        self._work = _BASE_WORK

    def result(self) -> int:
        return self._literal({frozenset((len(self._polynomials),)): TRUE})

    def variable(self) -> int:
        return self._inner.variable()

    def assume(self, literal: int) -> None:
        self._inner.assume(literal)

    def xor(self, a: int, b: int) -> int:
        if a < _FIRST and b < _FIRST:
            return self._inner.xor(a, b)
        return a ^ b if min(a, b) <= TRUE else self._literal(self.sum((a, b)))

    def and_(self, a: int, b: int) -> int:
        if a < _FIRST and b < _FIRST:
            return self._inner.and_(a, b)
        if min(a, b) <= TRUE:
            return max(a, b) if min(a, b) else FALSE
        first, second = self.sum((a,)), self.sum((b,))
        shared = sorted(ONE.union(*first) & ONE.union(*second))
        if len(shared) > _MAX_SHARED:
            raise TooLargeError
        return self._literal(self._product(first, second, shared))

    def coefficients(self, literal: int) -> list[int]:
        """Literals that are all false exactly where this one is false for all results."""
        return list(self.sum((literal,)).values())

    def sum(self, literals: Iterable[int]) -> Polynomial:
        total: Polynomial = {}
        for literal in literals:
            self._work += _WORK_PER_STEP
            if depends(literal):
                self._gather(total, self._polynomials[literal - _FIRST >> 1].items())
                literal &= 1
            self._gather(total, [(ONE, literal)])
        return total

    def _literal(self, polynomial: Polynomial) -> int:
        if polynomial.keys() <= {ONE}:
            return polynomial.get(ONE, FALSE)
        fresh = _FIRST + 2 * len(self._polynomials)
        if (literal := self._literals.setdefault(frozenset(polynomial.items()), fresh)) == fresh:
            self._polynomials.append(polynomial)
        return literal

    def _product(self, first: Polynomial, second: Polynomial, shared: list[int]) -> Polynomial:
        """Each value of a shared result is multiplied apart, so that a stretch of gates under a
        condition gives the very nodes that it would give without."""
        if not shared or not first or not second:
            and_ = self._inner.and_
            terms = ((m | n, and_(a, b)) for m, a in first.items() for n, b in second.items())
            return self._gather({}, terms)
        result, *others = shared
        off, on = (
            self._product(self._given(first, result, bit), self._given(second, result, bit), others)
            for bit in (0, 1)
        )
        change = self._gather(on, off.items())
        return self._gather(off, ((monomial | {result}, a) for monomial, a in change.items()))

    def _given(self, polynomial: Polynomial, result: int, bit: int) -> Polynomial:
        terms = ((m - {result}, a) for m, a in polynomial.items() if bit or result not in m)
        return self._gather({}, terms)

    def _gather(self, total: Polynomial, terms: Iterable[tuple[Monomial, int]]) -> Polynomial:
        for monomial, literal in terms:
            self._work -= 1 + len(monomial) // 8
            if self._work < 0:
                raise TooLargeError
            if (literal := self._inner.xor(total.pop(monomial, FALSE), literal)) != FALSE:
                total[monomial] = literal
        return total
