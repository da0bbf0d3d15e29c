"""How often a claim fails: counted, or estimated from a sample."""

import math
from fractions import Fraction
from typing import Any

from attrs import frozen

CONFIDENCE = 0.95
_DEVIATIONS = 1.96
_MOST_SHOWN = 10**9


@frozen
class FailureRate:
    """`failing` of `inputs`, which are all the valid inputs if it is exact, and else a sample."""

    exact: bool
    inputs: int
    failing: int
    wrong_bits: int
    wrong_phase: int
    """An input may have both, and then counts once in `failing`."""

    @property
    def share(self) -> Fraction:
        return Fraction(self.failing, self.inputs)

    @property
    def log2(self) -> float | None:
        """Of the share. None if that is 0."""
        return _log2(self.failing, self.inputs)

    @property
    def interval(self) -> tuple[float, float] | None:
        """For an estimate: Wilson's 95% confidence interval for the share."""
        if self.exact:
            return None
        spread, failing, inputs = _DEVIATIONS**2, self.failing, self.inputs
        middle = (failing + spread / 2) / (inputs + spread)
        half = _DEVIATIONS * math.sqrt(failing * (inputs - failing) / inputs + spread / 4)
        half /= inputs + spread
        return middle - half if failing else 0.0, middle + half if failing < inputs else 1.0


NEVER = FailureRate(True, 1, 0, 0, 0)
"""Of a claim that was proved on every input, without a count."""


def rate_json(rate: FailureRate) -> dict[str, Any]:
    report: dict[str, Any] = {
        "log2": rate.log2,
        "exact": rate.exact,
        "log2_wrong_bits": _log2(rate.wrong_bits, rate.inputs),
        "log2_wrong_phase": _log2(rate.wrong_phase, rate.inputs),
    }
    if rate.interval is None:
        return report | {"fraction": [hex(part) for part in rate.share.as_integer_ratio()]}
    sample = {"samples": rate.inputs, "failing": rate.failing}
    return report | sample | {"interval": list(rate.interval), "confidence": CONFIDENCE}


def rate_text(rate: FailureRate) -> str:
    if rate.interval is not None:
        low, high = rate.interval
        return (
            f"an estimate: on {rate.failing:,} of {rate.inputs:,} sampled inputs, "
            f"so on a share of {low:.2g} to {high:.2g}, with {CONFIDENCE:.0%} confidence"
        )
    if not rate.failing:
        return "on no valid input"
    text = f"on a share {_power(rate.failing, rate.inputs)} of the valid inputs, counted exactly"
    if rate.inputs < _MOST_SHOWN:
        text += f": {rate.failing:,} of {rate.inputs:,}"
    if rate.wrong_phase:
        bits, phase = (_power(part, rate.inputs) for part in (rate.wrong_bits, rate.wrong_phase))
        text += f" (bits {bits}, phase {phase})"
    return text


def _log2(part: int, whole: int) -> float | None:
    if not part:
        return None
    shift = whole.bit_length() - part.bit_length()
    return math.log2((part << shift) / whole) - shift


def _power(part: int, whole: int) -> str:
    """Decimals, even two zeros, mean that it was rounded."""
    if (exponent := _log2(part, whole)) is None or part == whole:
        return str(part // whole)
    whole_power = part << round(-exponent) == whole
    return f"2**{exponent:.{0 if whole_power else 2}f}"
