"""A circuit of rotations and entangling gates that use each wire by its X or its Z."""

from collections.abc import Sequence
from fractions import Fraction

from attrs import define, frozen

from circuits.lifting.frame import RIGHT

X, Z, Y = 1, 2, 3
Letter = tuple[int, int]
"""A wire, and X or Z."""


@define(eq=False)
class Stay:
    """Successive uses of a wire by the same letter, which commute on it."""

    wire: int
    letter: int
    angle: int = 0
    """Of all its rotations on this wire alone."""
    crossings: int = 0
    """How often it is joined with an X."""
    next: "Stay | None" = None


@frozen
class Join:
    """A controlled Z, but for the letters."""

    stays: tuple[Stay, Stay]


@frozen
class Rotation:
    """On two wires."""

    stays: tuple[Stay, ...]
    angle: int


@frozen
class Wide:
    """A phase where each letter is -1, or 1 if it is negated."""

    stays: tuple[Stay, ...]
    negated: Sequence[bool]
    turns: Fraction | None
    """None for an X gate, whose target comes last."""


class Script:
    def __init__(self, width: int, slack: int) -> None:
        self.slack = slack
        self._stays = [Stay(wire, Z) for wire in range(width)]
        self.lines: list[Stay | Join | Rotation | Wide] = list(self._stays)
        """A stay is listed where it begins."""

    def unseen_axis(self, wire: int) -> int:
        """About which a quarter turn most likely went unseen."""
        stay = self._stays[wire]
        return stay.letter if abs(stay.angle) > self.slack else Z

    def rotate(self, axis: Sequence[Letter], angle: int) -> int:
        """Also turns by half turns, to keep the angle small. Returns those, in quarters."""
        stay, *others = map(self._stay, axis)
        total = angle if others else angle + stay.angle
        halves = (total + RIGHT - self.slack - 1) // (2 * RIGHT)
        total -= 2 * RIGHT * halves
        if others:
            self.lines.append(Rotation((stay, *others), total))
        else:
            stay.angle = total
        return -2 * halves

    def join(self, *letters: Letter) -> None:
        first, second = map(self._stay, letters)
        first.crossings += second.letter == X
        second.crossings += first.letter == X
        self.lines.append(Join((first, second)))

    def wide(self, letters: Sequence[Letter], negated: list[bool], turns: Fraction | None) -> None:
        self.lines.append(Wide(tuple(map(self._stay, letters)), negated, turns))

    def _stay(self, use: Letter) -> Stay:
        wire, letter = use
        if (stay := self._stays[wire]).letter != letter:
            stay.next = self._stays[wire] = Stay(wire, letter)
            self.lines.append(stay.next)
        return self._stays[wire]
