"""A program's stretches of small gates, each read once however often the search loads it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING

from circuits.lifting.frame import TURN, Axis, Frame
from circuits.lifting.rewrite import Plain, Rewrite, fits, load
from circuits.lifting.steps import Step
from circuits.model import Gate
from circuits.programs.program import Angle, Instruction, Unitary

if TYPE_CHECKING:
    from circuits.lifting.pairs import Word

_FINEST = 32


class Stretch:
    def __init__(self, start: int, gates: list[Gate | Unitary], width: int) -> None:
        self.start, self.gates, self.width = start, gates, width
        self.angles = _angles_of(gates)
        self.rounded = any(isinstance(angle, float) for angle in self.angles)
        self.arbitrary = sum(map(_is_arbitrary, self.angles))
        """How many of the angles look like the work of resynthesis."""

    @property
    def is_fourier(self) -> bool:
        """Whether it turns by a small binary fraction, as no X gate under three controls does."""
        turns = self._tape.turns() if self.arbitrary else map(_turns, self.angles)
        return any(0.001 < turn * _FINEST % 1 < 0.999 for turn in turns)

    def load(self, frame: Frame, by_words: bool) -> None:
        if by_words:
            self._tape.play(frame)
        else:
            frame.read(self.gates)

    def rewrite(self, steps: Iterable[Plain], by_words: bool, slack: int) -> Rewrite:
        words = tuple(self._tape.words) if by_words else None
        return Rewrite(self.start, self.start + len(self.gates), tuple(steps), words, slack)

    @cached_property
    def _tape(self) -> "_Tape":
        from verify.decompiling.words import Speller

        load(tape := _Tape(), self.gates, Speller(tape.words))
        return tape


def stretches(ops: Sequence[Instruction], width: int) -> Iterator[Stretch]:
    """Those of a program's opened instructions that have rotations."""
    stop = 0
    for fitting, group in groupby(ops, lambda op: fits(op, width)):
        run = list(group)
        start, stop = stop, stop + len(run)
        gates = [op for op in run if isinstance(op, Gate | Unitary)]
        # A frame costs as much as its width, however few the gates.
        worth = fitting and len(gates) >= min(width // 4, len(ops) // 2)
        if worth and (stretch := Stretch(start, gates, width)).angles:
            yield stretch


class _Tape(Frame):
    """Only records what is appended."""

    def __init__(self) -> None:
        super().__init__(0)
        self.words: list[Word] = []
        self._entries: list[tuple[Axis, int] | list[Step]] = []

    def rotate(self, axis: Axis, angle: int) -> None:
        self._entries.append((axis, angle))

    def run(self, steps: Iterable[Step]) -> None:
        self._entries.append(list(steps))

    def turns(self) -> Iterator[float]:
        return (entry[1] / TURN for entry in self._entries if isinstance(entry, tuple))

    def play(self, frame: Frame) -> None:
        for entry in self._entries:
            if isinstance(entry, list):
                frame.run(entry)
            else:
                frame.rotate(*entry)


def _angles_of(ops: Sequence[Instruction]) -> list[Angle]:
    """The distinct angles. Gates share their angles' objects, which are slow to hash."""
    unitaries = (op for op in ops if isinstance(op, Unitary))
    angles = {id(a): a for op in unitaries for a in (op.theta, op.phi, op.lam, op.gamma)}
    return [angle for _, angle in {(type(angle), angle) for angle in angles.values()}]


def _is_arbitrary(angle: Angle) -> bool:
    """Whether it is far from each sum or difference of five binary fractions of a turn."""
    digits = round(_turns(angle) * (1 << 23))
    return (3 * digits ^ digits).bit_count() > 5


def _turns(angle: Angle) -> float:
    return angle / math.tau % 1 if isinstance(angle, float) else float(angle / 2 % 1)
