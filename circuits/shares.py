"""A bound on the share of inputs that may fail. It is exact, and is printed as it was written."""

import math
import re
from fractions import Fraction

from attrs import frozen

from circuits.errors import InputError, brief

_POWER = re.compile(r"(2|10)(?:\*\*|\^)-([0-9]{1,5}(?:\.[0-9]{1,2})?)")
_NUMBER = re.compile(
    r"[0-9]{1,400}/[1-9][0-9]{0,399}|(?=\.?[0-9])[0-9]{0,9}\.?[0-9]{0,400}(e-[0-9]{1,4})?"
)


@frozen
class Bound:
    text: str
    power: Fraction
    root: int = 1
    """The bound is this root of `power`, so that 2**-4.5 need not be rounded."""

    @property
    def obligation(self) -> str:
        """It stands for all the others, none of which need hold on every input."""
        return f"at most a share {self.text} of the valid inputs fail"

    def admits(self, failing: int, valid: int) -> bool:
        return Fraction(failing, valid) ** self.root <= self.power

    def qualify(self, claim: str) -> str:
        return f"on all but a share {self.text} of the valid inputs, {claim}"


def read_bound(given: object) -> Bound:
    """From text such as `2**-20`, `1e-6` or `1/1000`, or from a number."""
    text = re.sub(r" ?(\*\*|[/^]) ?", r"\1", _spell(given).strip().lower())
    bound = None
    if match := _POWER.fullmatch(text):
        exponent = Fraction(match[2])
        bound = Bound(text, Fraction(1, int(match[1]) ** exponent.numerator), exponent.denominator)
    elif _NUMBER.fullmatch(text):
        bound = Bound(text, Fraction(text))
    if bound is None or bound.power >= 1:
        rule = "at least 0 and below 1, such as 2**-20 or 1e-6"
        raise InputError(f"the most failure must be a share {rule}, but got {brief(given)}")
    return bound


def _spell(given: object) -> str:
    """The shortest decimal of the float 2**-40 is below 2**-40, and would refute a true claim."""
    if isinstance(given, float) and math.isfinite(given) and given > 0:
        top, bottom = given.as_integer_ratio()
        if top == 1:
            return f"2**-{bottom.bit_length() - 1}"
        if top < 1 << 32 and Fraction(str(given)) != given:
            return f"{top}/{bottom}"
    return str(given) if isinstance(given, str | int | float | Fraction) else ""
