"""The spec's functions, reduced to a dozen operators once for all readings.

A value is a Python integer where it is known, and otherwise a term of the reading: a list of
bits, say, or a polynomial.
"""

import ast
import math
from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from circuits.spec.numbers import OPERATORS, modular_power

T = TypeVar("T")


class Arithmetic(ABC, Generic[T]):
    @abstractmethod
    def combine(self, op: type[ast.AST], a: T | int, b: T | int) -> T | int:
        """Apply one of `OPERATORS` where an operand is a term."""

    @abstractmethod
    def select(self, test: T, yes: T | int, no: T | int) -> T | int:
        """`yes if test else no`."""

    @abstractmethod
    def width(self, value: T) -> int:
        """A number of bits that holds the value whenever it is not negative."""

    def apply(self, op: type[ast.AST], a: T | int, b: T | int) -> T | int:
        if isinstance(a, int) and isinstance(b, int):
            return OPERATORS[op](a, b)
        return self.combine(op, a, b)

    def choose(self, test: T | int, yes: T | int, no: T | int) -> T | int:
        if isinstance(test, int):
            return yes if test else no
        return self.select(test, yes, no)

    def order(self, exponent: list[T | int]) -> list[int]:
        """The places of an exponent's bits, in the order in which a power takes their factors."""
        return list(range(len(exponent)))

    def popcount(self, x: T | int) -> T | int:
        terms = self._bits(x) or [0]
        while len(terms) > 1:  # as a tree, which keeps the sums narrow
            pairs = zip(terms[::2], [*terms[1::2], 0], strict=False)
            terms = [self.apply(ast.Add, a, b) for a, b in pairs]
        return terms[0]

    def field_product(self, a: T | int, b: T | int, modulus: int) -> T | int:
        degree = modulus.bit_length() - 1

        def horner(bits: list[T | int], term: T | int) -> T | int:
            total: T | int = 0
            for bit in reversed(bits):
                total = self.apply(ast.LShift, total, 1)
                total = self.apply(ast.BitXor, total, self.choose(bit, term, 0))
                excess = self.choose(self.apply(ast.RShift, total, degree), modulus, 0)
                total = self._low(self.apply(ast.BitXor, total, excess), degree)
            return total

        return horner(self._bits(b), horner(self._bits(a), 1))

    def square_root(self, x: T | int) -> T | int:
        """Rounded down, digit by digit. Below 0 no digit fits, so the root is 0."""
        if isinstance(x, int):
            return math.isqrt(max(x, 0))
        root: T | int = 0
        rest: T | int = x
        for i in reversed(range((self.width(x) + 1) // 2)):
            trial = self.apply(ast.BitOr, self.apply(ast.LShift, root, i + 1), 1 << 2 * i)
            short = self.apply(ast.Lt, rest, trial)
            rest = self.choose(short, rest, self.apply(ast.Sub, rest, trial))
            root = self.apply(ast.BitOr, root, self.choose(short, 0, 1 << i))
        return root

    def power(self, base: T | int, exponent: T | int, modulus: T | int) -> T | int:
        """`pow` with three arguments, as `modular_power` defines it."""
        if isinstance(base, int) and isinstance(exponent, int) and isinstance(modulus, int):
            return modular_power(base, exponent, modulus)
        size = self.choose(modulus, self._magnitude(modulus), 1)
        square = self.apply(ast.Mod, base, size)
        if (negative := self.apply(ast.Lt, exponent, 0)) != 0:
            square = self.choose(negative, self._inverse(square, size), square)
        result: T | int = 1
        bits, squares = self._bits(exponent), [square]
        for _ in bits[1:]:
            squares.append(self._times(squares[-1], squares[-1], size))
        for i in self.order(bits):
            result = self.choose(bits[i], self._times(squares[i], result, size), result)
        return self.apply(ast.Mod, result, self.choose(modulus, modulus, 1))

    def _inverse(self, x: T | int, modulus: T | int) -> T | int:
        """By Euclid's algorithm, for 0 ≤ x < modulus. It is 0 where there is none."""
        if isinstance(x, int) and isinstance(modulus, int):
            return modular_power(x, -1, modulus)
        bits = self._length(modulus)
        a, b = modulus, x
        s: T | int = 0  # a ≡ s·x and b ≡ t·x throughout
        t: T | int = 1
        for _ in range(3 * bits // 2 + 1):  # Lamé: k steps need a ≥ φ^k, and φ^1.5 > 2
            rest = self._low(self.apply(ast.Mod, a, b), bits)
            step = self.apply(ast.Mult, self.apply(ast.FloorDiv, a, b), t)
            factor = self.apply(ast.Mod, self.apply(ast.Sub, s, step), modulus)
            s, t = self.choose(b, t, s), self._low(factor, bits)
            a, b = self.choose(b, b, a), self.choose(b, rest, 0)
        return self.choose(self.apply(ast.Eq, a, 1), s, 0)

    def _times(self, a: T | int, b: T | int, modulus: T | int) -> T | int:
        """For a positive modulus. The mask tells a reading how narrow the result is."""
        product = self.apply(ast.Mod, self.apply(ast.Mult, a, b), modulus)
        return product if isinstance(modulus, int) else self._low(product, self.width(modulus))

    def _low(self, value: T | int, bits: int) -> T | int:
        return self.apply(ast.BitAnd, value, (1 << bits) - 1)

    def _magnitude(self, value: T | int) -> T | int:
        return self.choose(self.apply(ast.Lt, value, 0), self.apply(ast.Sub, 0, value), value)

    def _length(self, value: T | int) -> int:
        return value.bit_length() if isinstance(value, int) else self.width(value)

    def _bits(self, value: T | int) -> list[T | int]:
        """The bits of the absolute value."""
        value = self._magnitude(value)
        return [self._low(self.apply(ast.RShift, value, i), 1) for i in range(self._length(value))]
