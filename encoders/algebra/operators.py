"""The spec's operators on polynomials, and the rules by which advice is confirmed.

Sums and products are those of polynomials. All else is a division: a write keeps the remainder by
a power of 2, and a comparison is the sign of a difference. A division may bring a new unknown, a
carry or a quotient, unless advice shows that it is one that is known already.
"""

import ast
import math
from collections.abc import Callable, Mapping, Sequence

from circuits.errors import UnsupportedError
from circuits.spec.machine import Machine, Wires
from circuits.spec.numbers import check_width
from encoders.algebra.advice import Advice, Division
from encoders.algebra.ledger import Ledger, UnprovedError
from encoders.algebra.polynomials import Poly
from encoders.algebra.values import (
    Bit,
    Digits,
    Frozen,
    Term,
    Value,
    and_,
    bounded,
    is_bit,
    multiply,
    or_,
    term,
    total,
    xor,
)

_BITWISE: dict[type[ast.AST], Callable[[Bit, Bit], Bit]] = {
    ast.BitAnd: and_,
    ast.BitOr: or_,
    ast.BitXor: xor,
}
_MAX_EXPONENT = 16


class Algebra(Digits):
    def __init__(self, ledger: Ledger, advice: Advice) -> None:
        super().__init__(ledger)
        self.advice = advice
        self.unknowns: dict[int, tuple[Value, Value | None, int]] = {}
        """For a search: the dividend and divisor of each new quotient (a root has no divisor), and
        what is added to its word."""
        self._divisions: dict[tuple[Frozen, Frozen | None], tuple[Value, Value]] = {}

    # Claims. Each returns only if it holds on every input of the case.

    def require(self, value: Value) -> None:
        """It is not negative."""
        if (goal := term(value)).low < 0:
            self.ledger.check(goal.poly, self.advice.proof(goal.poly))

    def require_zero(self, value: Value) -> None:
        """The only multiple of m between -m and m is 0."""
        if value != 0:
            modulus = self.advice.modulus(value)
            self._require_multiple(value, modulus)
            for sign in (1, -1) if modulus else ():
                self.require(total((modulus - 1, 1), (sign, value)))

    def require_same(self, first: Sequence[Bit], second: Sequence[Bit]) -> None:
        """Equal numbers have equal bits."""
        while first != second:
            count = max(self.advice.group(first, second), 1)
            a, b = self.number(first[:count]), self.number(second[:count])
            self.require_zero(total((1, a), (-1, b)))
            first, second = first[count:], second[count:]

    def _require_multiple(self, value: Value, modulus: int) -> None:
        if not self.ledger.is_multiple(term(value).poly, modulus):
            raise UnprovedError("two polynomials differ")

    def _advised(self, poly: Poly) -> Value:
        self.ledger.admit(poly)
        return bounded(poly, *self.ledger.bounds(poly))

    def _rest(self, advice: Division) -> Value:
        for fact in advice.facts:
            self.require(self._advised(fact))
            self.ledger.facts.append(fact)
        rest = self._advised(advice.rest)
        self.require(total((1, rest), (-advice.low, 1)))
        self.require(total((advice.high, 1), (-1, rest)))
        return bounded(advice.rest, advice.low, advice.high)

    def _restate(self, value: Value, divisor: Value, exact: bool) -> tuple[Value, Value] | None:
        """Some q and r with value = q · divisor + r. If not exact, q may be wrong."""
        if (advice := self.advice.divide(value, divisor, exact)) is None:
            return None
        quotient, rest = self._advised(advice.quotient or {}), self._rest(advice)
        error = total((1, value), (-1, multiply(quotient, divisor)), (-1, rest))
        if advice.quotient is None and not exact and isinstance(divisor, int):
            self._require_multiple(error, divisor)
        else:
            self.require_zero(error)
        return quotient, rest

    # Operators

    def wrapped(self, value: Value, width: int) -> list[Bit]:
        """What wires hold once the value is written to them."""
        if isinstance(value, Term) and (restated := self._restate(value, 1 << width, False)):
            value = restated[1]
        return self.lowest(value, width)

    def named(self, value: Value) -> Value:
        """As bits, and if possible as ones that are there already."""
        restated = isinstance(value, Term) and self._restate(value, 0, True)
        return self.shifted(restated[1] if restated else value, 0)

    def quotient(self, value: Value, divisor: Value) -> Value:
        if not isinstance(divisor, int) or divisor < 0 or divisor.bit_count() != 1:
            return self._divide(value, divisor, True)[0]
        if term(value).low // divisor == term(value).high // divisor:
            return term(value).low // divisor
        whole, rest = self._restate(value, divisor, True) or (0, value)
        if term(rest).low >= 0 and term(rest).high < divisor:
            return whole
        return total((1, whole), (1, self.shifted(rest, divisor.bit_length() - 1)))

    def remainder(self, value: Value, divisor: Value) -> Value:
        if isinstance(divisor, int) and divisor > 0 and divisor.bit_count() == 1:
            return self.number(self.wrapped(value, divisor.bit_length() - 1))
        return self._divide(value, divisor, False)[1]

    def _divide(self, value: Value, divisor: Value, exact: bool) -> tuple[Value, Value]:
        """For a positive divisor there is one q and one r with value = q·divisor + r in range."""
        x, d = term(value), term(divisor)
        if x.low >= 0 and x.high < d.low:
            return 0, value
        if (key := (x.key, d.key)) in self._divisions:
            return self._divisions[key]
        self.require(total((1, divisor), (-1, 1)))
        if restated := self._restate(value, divisor, exact):
            self.require(restated[1])
            self.require(total((1, divisor), (-1, restated[1]), (-1, 1)))
            return restated[0], self.shifted(restated[1], 0)
        corners = [a // b for a in (x.low, x.high) for b in (max(d.low, 1), max(d.high, 1))]
        quotient = self._unknown(min(corners), max(corners), value, divisor)
        rest = self._within(total((1, value), (-1, multiply(quotient, divisor))), divisor)
        self._divisions[key] = quotient, rest
        return quotient, rest

    def square_root(self, value: Value) -> Value:
        """For value ≥ 0 there is one root with 0 ≤ value - root² < 2·root + 1."""
        if isinstance(value, int):
            return math.isqrt(max(value, 0))
        if (key := (value.key, None)) in self._divisions:
            return self._divisions[key][0]
        if advice := self.advice.root(value):
            root, rest = self._advised(advice.quotient or {}), self._rest(advice)
            self.require_zero(total((1, value), (-1, multiply(root, root)), (-1, rest)))
            self.require(rest)
            self.require(total((2, root), (-1, rest)))
            return root
        self.require(value)
        root = self._unknown(0, math.isqrt(max(value.high, 0)), value, None)
        rest = total((1, value), (-1, multiply(root, root)))
        self._divisions[key] = root, self._within(rest, total((2, root), (1, 1)))
        return root

    def _unknown(self, low: int, high: int, value: Value, divisor: Value | None) -> Value:
        atom = self.ledger.new(0, high - low)
        self.unknowns[atom[0]] = value, divisor, low
        return total((1, bounded({(atom,): 1}, 0, high - low)), (low, 1))

    def _within(self, rest: Value, limit: Value) -> Value:
        """Note that 0 ≤ rest < limit, as the choice of the unknown in it has made true."""
        rest = self.shifted(bounded(term(rest).poly, 0, max(term(limit).high - 1, 0)), 0)
        if isinstance(limit, Term):
            self.ledger.facts.append(term(total((1, limit), (-1, rest), (-1, 1))).poly)
        return rest

    def negative(self, value: Value) -> Value:
        """With -2^k ≤ value < 2^k, the quotient by 2^k is -1 or 0."""
        k = max(~term(value).low, term(value).high, 0).bit_length()
        return bounded(term(total((-1, self.quotient(value, 1 << k)))).poly, 0, 1)

    def truth(self, value: Value) -> Value:
        if is_bit(value):
            return value
        below, above = self.negative(value), self.negative(total((-1, value)))
        return self.bitwise(or_, below, above)

    def bitwise(self, op: Callable[[Bit, Bit], Bit], a: Value, b: Value) -> Value:
        width = max(len(self.binary(a)[0]), len(self.binary(b)[0]))
        *bits, sign = map(op, self.lowest(a, width + 1), self.lowest(b, width + 1))
        return total((1, self.number(bits)), (-1 << width, self.number([sign])))


class Reading(Machine[Term]):
    """`bits` says what each wire holds, and statements change it in place."""

    def __init__(self, registers: Mapping[str, Wires], bits: list[Bit], algebra: Algebra) -> None:
        super().__init__(registers)
        self.bits, self.algebra = bits, algebra

    def read(self, wires: Wires) -> Value:
        return self.algebra.number(list(map(self.bits.__getitem__, wires)))

    def write(self, wires: Wires, value: Value) -> None:
        for wire, bit in zip(wires, self.algebra.wrapped(value, len(wires)), strict=True):
            self.bits[wire] = bit

    def width(self, value: Term) -> int:
        return max(value.high, 0).bit_length()

    def order(self, exponent: list[Value]) -> list[int]:
        return sorted(range(len(exponent)), key=self.algebra.advice.ranks(exponent).__getitem__)

    def square_root(self, x: Value) -> Value:
        return self.algebra.square_root(x)

    def select(self, test: Term, yes: Value, no: Value) -> Value:
        bit, a, b = self.algebra.truth(test), term(yes), term(no)
        if no == 0:
            return multiply(bit, yes)
        poly = term(total((1, no), (1, multiply(bit, total((1, yes), (-1, no)))))).poly
        value = bounded(poly, min(a.low, b.low), max(a.high, b.high))
        return self.algebra.named(value)  # or a chain of choices would double at each link

    def combine(self, op: type[ast.AST], a: Value, b: Value) -> Value:
        algebra = self.algebra
        if op in _BITWISE and isinstance(a, int):
            a, b = b, a
        match op, b:
            case ast.Add | ast.Sub, _:
                return total((1, a), (1 if op is ast.Add else -1, b))
            case ast.Mult, _:
                return multiply(a, b)
            case ast.FloorDiv, _:
                return algebra.quotient(a, b)
            case ast.Mod, _:
                return algebra.remainder(a, b)
            case ast.Lt, _:
                return algebra.negative(total((1, a), (-1, b)))
            case ast.Eq, _:
                return total((1, 1), (-1, algebra.truth(total((1, a), (-1, b)))))
            case ast.LShift | ast.RShift, int(places) if places >= 0:
                check_width(places)
                return (multiply if op is ast.LShift else algebra.quotient)(a, 1 << places)
            case ast.Pow, int(exponent) if 0 <= exponent <= _MAX_EXPONENT:
                return multiply(self.combine(op, a, exponent - 1), a) if exponent else 1
            case ast.BitXor, -1:
                return total((-1, a), (-1, 1))
            case ast.BitAnd, int(mask) if mask >= 0 and mask & mask + 1 == 0:
                return algebra.remainder(a, mask + 1)
            case _ if op in _BITWISE:
                return algebra.bitwise(_BITWISE[op], algebra.named(a), algebra.named(b))
        raise UnsupportedError(f"{op.__name__} on these operands is not polynomial")
