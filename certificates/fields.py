"""Reading JSON values with their exact types, and the compact forms of number lists."""

from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, TypeVar

from certificates.errors import RejectedError
from circuits.errors import brief
from circuits.model import MAX_WIRES

T = TypeVar("T")


def typed(kind: type[T], value: object) -> T:
    if type(value) is not kind:
        raise RejectedError(f"malformed: expected {kind.__name__}, but got {brief(repr(value))}")
    assert isinstance(value, kind)
    return value


def integers(values: object) -> tuple[int, ...]:
    if not set(map(type, typed(list, values))) <= {int}:
        raise RejectedError(f"malformed: expected whole numbers, but got {brief(repr(values))}")
    return tuple(typed(list, values))


def earlier(table: list[T], index: object, rule: str) -> T:
    if not 0 <= typed(int, index) < len(table):
        raise RejectedError(f"{rule} (index {brief(index)})")
    return table[typed(int, index)]


def dump_fraction(value: Fraction) -> list[str]:
    return [hex(value.numerator), hex(value.denominator)]


def load_fraction(pair: Any) -> Fraction:
    numerator, denominator = (int(typed(str, part), 16) for part in pair)
    return Fraction(numerator, denominator)


def dump_steps(numbers: tuple[int, ...]) -> list[int]:
    """Each number as its distance from the one before, which compresses far better."""
    return [b - a for a, b in pairwise((0, *numbers))]


def load_steps(steps: object) -> tuple[int, ...]:
    return tuple(accumulate(integers(steps)))


def dump_wires(wires: tuple[int, ...]) -> list[int | list[int]]:
    """A run of consecutive wires is written [first, count]."""
    starts = [i for i, (a, b) in enumerate(pairwise((-2, *wires))) if b != a + 1]
    runs = pairwise((*starts, len(wires)))
    return [wires[i] if j == i + 1 else [wires[i], j - i] for i, j in runs]


def load_wires(runs: object) -> tuple[int, ...]:
    wires: list[int] = []
    for run in typed(list, runs):
        first, count = (run, 1) if type(run) is int else integers(run)
        if len(wires) + count > MAX_WIRES:
            raise RejectedError(f"a list of wires passes the limit of {MAX_WIRES:,}")
        wires += range(first, first + count)
    return tuple(wires)
