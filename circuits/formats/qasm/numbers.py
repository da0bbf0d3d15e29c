"""The arithmetic of OpenQASM expressions, exact wherever a value is a + bπ with rational a and b.

Where the language leaves a result open, or tools disagree about it, the expression is refused.
Every fault is an `ArithmeticError`, to which the reader adds the line.
"""

import math
import operator
from collections.abc import Callable
from fractions import Fraction

from attrs import frozen

from circuits.errors import brief
from circuits.formats.limits import MAX_BITS, MAX_RADIANS
from circuits.programs.program import Angle


@frozen
class Exact:
    """`rational + pis · π`, of a type that is not an integer type."""

    rational: Fraction = Fraction(0)
    pis: Fraction = Fraction(0)

    def __float__(self) -> float:
        return float(self.rational) + float(self.pis) * math.pi

    def __bool__(self) -> bool:
        return bool(self.rational or self.pis)


class Sized(int):
    """An integer of a declared width. It never wraps: a value that does not fit is refused."""

    width: int
    signed: bool


class Pattern(Sized):
    """A constant register of bits, which a cast to `int` reads in two's complement."""


Number = int | Exact | float

PI = Exact(pis=Fraction(1))
_TAU = Exact(pis=Fraction(2))
CONSTANTS: dict[str, Number] = {
    **{"pi": PI, "π": PI, "tau": _TAU, "τ": _TAU, "euler": math.e, "ℇ": math.e},
    **{"true": 1, "false": 0},
}

_REAL: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "sqrt", "log")},
    **{"ln": math.log, "arcsin": math.asin, "arccos": math.acos, "arctan": math.atan},
    **{"asin": math.asin, "acos": math.acos, "atan": math.atan},
}
FUNCTIONS = {*_REAL, "bool", "int", "uint", "float", "floor", "ceiling", "popcount"}
CASTS = ("int", "uint", "float")
"""Those that may name a width."""

_ORDER = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_BITWISE = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_PLAIN = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def literal(text: str) -> Number:
    """A decimal is exact if it is a binary fraction, like the 0.25 of `pi*0.25`."""
    digits = text.replace("_", "").lower()
    if len(digits) > MAX_BITS // 3:
        raise ArithmeticError(f"the limit for a number is {MAX_BITS:,} bits")
    if digits.isdigit() or digits[:2] in ("0x", "0b", "0o"):
        return _bounded(int(digits, 10 if digits.isdigit() else 0))
    if len(digits.partition("e")[2]) <= 3 and (exact := Fraction(digits)) == float(digits):
        return Exact(exact)
    return _bounded(float(digits))


def sized(value: int, width: int, signed: bool, kind: type[Sized] = Sized) -> Sized:
    if not 0 <= value + (signed << width - 1) < 1 << width:
        raise ArithmeticError(f"{brief(value)} does not fit in {'' if signed else 'u'}int[{width}]")
    result = kind(value)
    result.width, result.signed = width, signed
    return result


def integer(value: Number) -> int:
    if not isinstance(value, int):
        raise ArithmeticError(f"expected an integer, but got {float(value):g}")
    return value


def real(value: Number) -> Exact | float:
    return Exact(Fraction(value)) if isinstance(value, int) else value


def angle(value: Number) -> Angle:
    value = real(value)
    if isinstance(value, Exact) and not value.rational:
        return value.pis
    if abs(radians := float(value)) > MAX_RADIANS:
        raise ArithmeticError(
            f"an angle must be a multiple of pi or within {MAX_RADIANS:,}, but got {radians:g}"
        )
    return radians


def call(name: str, value: Number) -> Number:
    """A function, a cast or a prefix operator."""
    if name == "-":
        return Exact(-value.rational, -value.pis) if isinstance(value, Exact) else -value
    if name == "~":
        if not isinstance(value, Sized):
            raise ArithmeticError("'~' is not supported on a number with no declared width")
        flipped = ~value if value.signed else value ^ (1 << value.width) - 1
        return sized(flipped, value.width, value.signed, type(value))
    if name in ("!", "bool"):
        return int(bool(value) == (name == "bool"))
    if name in ("float", "+"):
        return real(value) if name == "float" else value
    if name in ("floor", "ceiling"):
        return real((math.floor if name == "floor" else math.ceil)(plain(value)))
    if name == "int":
        if isinstance(value, Pattern) and value.width > 1 and value >> value.width - 1:
            raise ArithmeticError("tools disagree on the sign of these bits as an int: say uint")
        return int(plain(value))
    if name in ("uint", "popcount"):
        if (whole := int(plain(value))) < 0:
            raise ArithmeticError(f"{name} needs a value of 0 or more, but got {brief(whole)}")
        return whole if name == "uint" else integer(value).bit_count()
    try:
        return _bounded(_REAL[name](float(value)))
    except ValueError:
        raise ArithmeticError(f"{name}({float(value):g}) is not defined") from None


def binary(symbol: str, left: Number, right: Number) -> Number:
    """`//` stands for a division in a place that needs an integer."""
    if symbol in CASTS:
        return _cast(symbol, integer(left), right)
    if symbol in _ORDER:
        return int(getattr(operator, _ORDER[symbol])(plain(left), plain(right)))
    if symbol in ("&&", "||"):
        return int(bool(left and right if symbol == "&&" else left or right))
    if symbol in ("/", "//", "%") and not right:
        raise ArithmeticError("division by zero")
    if symbol == "**":
        result = _power(left, right)
    elif symbol[0] in _PLAIN and not (isinstance(left, int) and isinstance(right, int)):
        result = _real(symbol[0], real(left), real(right))
    else:
        result = _whole(symbol, integer(left), integer(right))
    if isinstance(left, Sized) and isinstance(result, int):
        if symbol in ("<<", ">>"):
            return sized(result, left.width, left.signed)
        if isinstance(right, Sized):
            return sized(result, max(left.width, right.width), left.signed and right.signed)
    return _bounded(result)


def _cast(kind: str, width: int, value: Number) -> Number:
    if not (width == 64 if kind == "float" else 0 < width <= MAX_BITS):
        raise ArithmeticError(f"the type {kind}[{brief(width)}] is not supported")
    if kind == "float":
        return real(value)
    if kind == "int" and isinstance(value, Pattern) and value.width == width:
        value -= value >> width - 1 << width
    return sized(int(plain(value)), width, kind == "int")


def _whole(symbol: str, left: int, right: int) -> int:
    if symbol in _BITWISE:
        return int(_BITWISE[symbol](left, right))
    if symbol in ("+", "-", "*"):
        return int(_PLAIN[symbol](left, right))
    text = f"{brief(left)} {symbol.replace('//', '/')} {brief(right)}"
    if symbol == "[":
        right += left.width if isinstance(left, Sized) and -left.width <= right < 0 else 0
        if not 0 <= right < (left.width if isinstance(left, Sized) else MAX_BITS):
            raise ArithmeticError(f"there is no bit {brief(right)} in this integer")
        return left >> right & 1
    if symbol in ("<<", ">>"):
        if not 0 <= right <= MAX_BITS:
            raise ArithmeticError(f"{text} must shift by 0 to {MAX_BITS:,} bits")
        return left << right if symbol == "<<" else left >> right
    quotient, rest = divmod(left, right)
    if rest and symbol == "/":
        raise ArithmeticError(f"tools disagree whether {text} rounds: write {brief(left)}.0")
    if rest and min(left, right) < 0:
        raise ArithmeticError(f"tools disagree which way {text} rounds")
    return rest if symbol == "%" else quotient


def _real(symbol: str, left: Exact | float, right: Exact | float) -> Exact | float:
    apply = _PLAIN[symbol]
    if isinstance(left, Exact) and isinstance(right, Exact):
        if symbol in "+-":
            return Exact(apply(left.rational, right.rational), apply(left.pis, right.pis))
        if symbol == "*" and not left.pis:
            left, right = right, left
        if not right.pis:
            return Exact(apply(left.rational, right.rational), apply(left.pis, right.rational))
        if symbol == "/" and not left.rational and not right.rational:
            return Exact(left.pis / right.pis)
    return float(apply(float(left), float(right)))


def _power(base: Number, exponent: Number) -> Number:
    low, high = plain(base), plain(exponent)
    if not low and high < 0:
        raise ArithmeticError("division by zero")
    if isinstance(low, float) or isinstance(high, float) or high.denominator != 1:
        if low < 0 and high != int(high):
            raise ArithmeticError("a negative number has no fractional power")
        return math.pow(low, high)
    if (_bits(low) - 1) * abs(high) > MAX_BITS:
        raise ArithmeticError(f"the limit for a number is {MAX_BITS:,} bits")
    result = low**high.numerator
    if isinstance(base, int) and isinstance(exponent, int):
        if result.denominator != 1:
            raise ArithmeticError(f"tools disagree on a negative power of {base}: write {base}.0")
        return result.numerator
    return Exact(result)


def plain(value: Number) -> Fraction | float:
    """The value as a Python number, exact if it is rational."""
    value = real(value)
    return value.rational if isinstance(value, Exact) and not value.pis else float(value)


def _bits(value: Fraction | int) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Number) -> Number:
    if isinstance(value, float):
        if not math.isfinite(value):
            raise OverflowError
    elif max(map(_bits, (value,) if isinstance(value, int) else (value.rational, value.pis))) > (
        MAX_BITS
    ):
        raise ArithmeticError(f"the limit for a number is {MAX_BITS:,} bits")
    return value
