"""The spec's operators on Python integers: the meaning that every other reading must match.

All of them are total, so that a spec has a value on every input.
"""

import ast
import operator
from collections.abc import Callable

MAX_BITS = 1 << 20
_MAX_POWER_STEPS = 1 << 43  # an exponent of 32,768 bits and a modulus of 16,384


class ArithmeticLimitError(Exception):
    """An operation has no value, or too large a one. The interpreter adds where it stands."""


def check_width(bits: int) -> None:
    if bits > MAX_BITS:
        raise ArithmeticLimitError(f"a value may have at most {MAX_BITS:,} bits")


def _multiply(a: int, b: int) -> int:
    check_width(a.bit_length() + b.bit_length())
    return a * b


def _power(a: int, b: int) -> int:
    check_width(max(abs(a).bit_length() - 1, 0) * b)
    return int(a**b) if b >= 0 else 0


def _shift_left(a: int, b: int) -> int:
    check_width(a.bit_length() + b if a else 0)
    return a << b if a and b >= 0 else 0


def modular_power(base: int, exponent: int, modulus: int) -> int:
    """Python's `pow`, and 0 where that fails: modulo 0, or if an inverse is needed and missing."""
    if max(exponent.bit_length(), 1) * modulus.bit_length() ** 2 > _MAX_POWER_STEPS:
        raise ArithmeticLimitError("the exponent and the modulus are too long for pow")
    try:
        return pow(base, exponent, modulus)
    except ValueError:
        return 0


OPERATORS: dict[type[ast.AST], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: _multiply,
    ast.FloorDiv: lambda a, b: a // b if b else 0,
    ast.Mod: lambda a, b: a % b if b else a,
    ast.Pow: _power,
    ast.LShift: _shift_left,
    ast.RShift: lambda a, b: a >> b if b >= 0 else 0,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.BitXor: operator.xor,
    ast.Eq: lambda a, b: int(a == b),
    ast.Lt: lambda a, b: int(a < b),
}
