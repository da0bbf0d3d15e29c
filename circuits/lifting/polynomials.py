"""Functions from bits to fractions of a turn, each stored once.

A function is a constant, or `low + x · high` where x is its greatest variable and neither part
reads x (a binary moment diagram). Values are taken modulo one turn. The form is canonical, so equal
functions are the same number. A sum of products takes little room in any variable order.

A *bit* is a function with the values 0 and 1/2. Adding bits is then their XOR.
"""

from collections.abc import Iterable
from fractions import Fraction

from circuits.lifting.steps import HALF, grains

Poly = int
Term = tuple[Fraction, tuple[int, ...]]
"""Turns, times a product of variables: `v` for variable v, `~v` for its negation."""

FALSE: Poly = 0
TRUE: Poly = 1
CONSTANT = -1
"""What a constant has for a variable."""

MAX_DENOMINATOR_BITS = 1 << 13


class TooBigError(Exception):
    """The work allowed is spent."""


class Polynomials:
    def __init__(self, work: int) -> None:
        self.work = work
        """What is left. It counts results that had to be computed, so it bounds memory too."""
        self.variable = [CONSTANT, CONSTANT]
        self.low = [FALSE, TRUE]
        self.high = [FALSE, FALSE]
        self.is_bit = [True, True]
        self.value = {FALSE: Fraction(0), TRUE: HALF}
        self._monomials = [0, 1]
        self._constants = {(0, 1): FALSE, (1, 2): TRUE}
        self._nodes: dict[tuple[int, Poly, Poly], Poly] = {}
        self._sums: dict[int, Poly] = {}
        self._products: dict[int, Poly] = {}
        self._negatives: dict[Poly, Poly] = {}

    def __len__(self) -> int:
        return len(self.low) + len(self._sums) + len(self._products)

    def spend(self, work: int = 1) -> None:
        self.work -= work
        if self.work < 0:
            raise TooBigError

    def constant(self, turns: Fraction) -> Poly:
        below = turns.denominator
        key = turns.numerator % below, below
        if (f := self._constants.get(key)) is None:
            if below.bit_length() > MAX_DENOMINATOR_BITS:
                raise TooBigError
            self.spend(4 + below.bit_length() // 64)
            f = self._constants[key] = self._append(CONSTANT, len(self.low), FALSE, False, 1)
            self.value[f] = Fraction(*key)
        return f

    def node(self, variable: int, low: Poly, high: Poly) -> Poly:
        """`low + x · high`, for a variable x above all of theirs."""
        if high == FALSE:
            return low
        if (f := self._nodes.get(key := (variable, low, high))) is None:
            is_bit = self.is_bit[low] and self.is_bit[high]
            monomials = self._monomials[low] + self._monomials[high]
            f = self._nodes[key] = self._append(variable, low, high, is_bit, monomials)
        return f

    def bit(self, variable: int) -> Poly:
        return self.node(variable, FALSE, TRUE)

    def _append(self, variable: int, low: Poly, high: Poly, is_bit: bool, monomials: int) -> Poly:
        self.variable.append(variable)
        self.low.append(low)
        self.high.append(high)
        self.is_bit.append(is_bit)
        self._monomials.append(monomials)
        return len(self.low) - 1

    def add(self, f: Poly, g: Poly) -> Poly:
        if f > g:
            f, g = g, f
        if f == FALSE:
            return g
        if f == g and self.is_bit[f]:
            return FALSE
        if (total := self._sums.get(key := f << 32 | g)) is None:
            self.spend()
            x, y, low, high = self.variable[f], self.variable[g], self.low, self.high
            if x > y:
                total = self.node(x, self.add(low[f], g), high[f])
            elif x < y:
                total = self.node(y, self.add(f, low[g]), high[g])
            elif x == CONSTANT:
                total = self.constant(self.value[f] + self.value[g])
            else:
                total = self.node(x, self.add(low[f], low[g]), self.add(high[f], high[g]))
            self._sums[key] = total
        return total

    def negate(self, f: Poly) -> Poly:
        if self.is_bit[f]:
            return f
        if (result := self._negatives.get(f)) is None:
            self.spend()
            if (x := self.variable[f]) == CONSTANT:
                result = self.constant(-self.value[f])
            else:
                result = self.node(x, self.negate(self.low[f]), self.negate(self.high[f]))
            self._negatives[f] = result
        return result

    def when(self, f: Poly, bit: Poly) -> Poly:
        """f where the bit is set, and 0 elsewhere. For two bits that is their AND."""
        if f == FALSE or bit == FALSE:
            return FALSE
        if bit in (TRUE, f):
            return f
        if f == TRUE:
            return bit
        if (result := self._products.get(key := f << 32 | bit)) is None:
            self.spend()
            x, y, low, high = self.variable[f], self.variable[bit], self.low, self.high
            if x > y:
                result = self.node(x, self.when(low[f], bit), self.when(high[f], bit))
            elif x < y and self.is_bit[f]:
                result = self.node(y, self.when(f, low[bit]), self.when(f, high[bit]))
            else:
                f_off, f_on = (low[f], self.add(low[f], high[f])) if x == y else (f, f)
                off = self.when(f_off, low[bit])
                on = self.when(f_on, self.add(low[bit], high[bit]))
                result = self.node(y, off, self.add(on, self.negate(off)))
            self._products[key] = result
        return result

    def conjunction(self, bits: Iterable[Poly]) -> Poly:
        # From the lowest variable up, each factor of a plain product adds one node.
        product = TRUE
        for bit in sorted(bits, key=self.variable.__getitem__):
            product = self.when(product, bit)
        return product

    def terms(self, f: Poly, limit: int) -> list[Term]:
        """f as a short sum of products, with negated variables where they save terms."""
        found: list[Term] = []
        pending: list[tuple[Poly, tuple[int, ...]]] = [(f, ())] if f != FALSE else []
        while pending:
            self.spend()
            f, product = pending.pop()
            if (x := self.variable[f]) == CONSTANT:
                found.append((self.value[f], product))
                continue
            off, step = self.low[f], self.high[f]
            on = self.add(off, step) if off != FALSE else step
            size = self._monomials
            parts: list[tuple[Poly, tuple[int, ...]]]
            if size[on] >= max(size[off], size[step]):
                parts = [(off, ()), (step, (x,))]
            elif size[off] >= size[step]:
                parts = [(on, ()), (self.negate(step), (~x,))]
            else:
                parts = [(off, (~x,)), (on, (x,))]
            pending += [(part, literal + product) for part, literal in parts if part != FALSE]
            if len(found) + len(pending) > limit:
                raise TooBigError
        return found

    def rounded(self, f: Poly, parts: int, reach: int) -> tuple[Poly, int]:
        """f with its coefficients rounded to multiples of 1/parts, and the error of that.

        If the error might be above `reach`, then f itself and no error.
        """
        done: dict[Poly, Poly] = {}

        def nearest(g: Poly) -> Poly:
            if g not in done:
                self.spend()
                if (x := self.variable[g]) == CONSTANT:
                    near = Fraction(round(self.value[g] * parts), parts)
                    if grains(near - self.value[g]) > reach:
                        raise TooBigError
                    done[g] = self.constant(near)
                else:
                    done[g] = self.node(x, nearest(self.low[g]), nearest(self.high[g]))
            return done[g]

        try:
            near = nearest(f) if reach else f
            rest = self.terms(self.add(f, self.negate(near)), 1 << 12) if near != f else []
        except TooBigError:
            return f, 0
        error = sum(grains(min(turns, 1 - turns)) for turns, _ in rest)
        return (near, error) if error <= reach else (f, 0)
