"""Rewrites for each stretch of a program's small gates."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

from circuits.lifting.fourier import Addition
from circuits.lifting.frame import TURN, Frame
from circuits.lifting.rewrite import Rewrite, fits, load
from circuits.lifting.steps import Hadamard
from circuits.model import Gate
from circuits.programs.program import Angle, Instruction, Unitary
from verify.decompiling.apart import Apart, is_blurred
from verify.decompiling.ordering import by_controls
from verify.decompiling.peeling import NOISE, Peeling, StuckError
from verify.decompiling.retrying import take_all

if TYPE_CHECKING:
    from circuits.lifting.pairs import Offer, Word

DROPPED = 3 * TURN >> 13
"""Compilers leave out rotations, but none as large as this."""
_SLIGHT = 2e-7
"""An error that floating point may have caused."""


def propose(
    ops: Sequence[Instruction], width: int, hopeless: Callable[[], bool] = bool
) -> Iterator[Rewrite]:
    """For a program's opened instructions. A stretch that does not come apart is left as it is.

    `hopeless` is asked before a second way is tried.
    """
    stop = 0
    for fitting, group in groupby(ops, lambda op: fits(op, width)):
        stretch = list(group)
        start, stop = stop, stop + len(stretch)
        gates = [op for op in stretch if isinstance(op, Gate | Unitary)]
        # A frame costs as much as its width, however few the gates.
        if not fitting or len(gates) < min(width // 4, len(ops) // 2):
            continue
        found = []
        for rewrite in _rewrites(gates, start, width, hopeless):
            found.append(rewrite)
            if is_promising(rewrite):
                break
        if found:
            yield min(found, key=_hadamards)


def is_tidy(rewrite: Rewrite) -> bool:
    """Whether it leaves nothing to lift."""
    return all(isinstance(step, Gate | Addition) for step in rewrite.steps)


def is_promising(rewrite: Rewrite) -> bool:
    """Whether Hadamards are the exception, as where some gates are of relative phase."""
    return _hadamards(rewrite) <= toffolis(rewrite)


def toffolis(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Gate) and len(step.controls) > 1 for step in rewrite.steps)


def _rewrites(
    gates: list[Gate | Unitary], start: int, width: int, hopeless: Callable[[], bool]
) -> Iterator[Rewrite]:
    """Small rotations are dropped only where that leaves nothing to lift."""
    if not (angles := _angles_of(gates)):
        return
    resynthesised = 20 * sum(map(_is_arbitrary, angles)) > len(angles)
    for by_words in (resynthesised, not resynthesised):
        words: list[Word] = []
        rounded = by_words or any(isinstance(angle, float) for angle in angles)
        for slack in (DROPPED, NOISE if rounded else 0):
            frame = Frame(width, slack)
            load(frame, gates, _offer(words) if by_words else None)
            if any(map(_is_merged, angles)) and is_blurred(frame):
                load(frame := Apart(width, slack), gates, _offer(words) if by_words else None)
                frame.loaded = True
            settled = slack < DROPPED or not (frame.faint or frame.moved)
            peeling = Peeling(frame)
            with suppress(StuckError):
                take_all(peeling)
                steps, stop = tuple(by_controls(peeling.taken[::-1])), start + len(gates)
                rewrite = Rewrite(start, stop, steps, tuple(words) if by_words else None, slack)
                settled = slack < DROPPED or frame.error() <= _SLIGHT * rounded
                if settled or is_tidy(rewrite):
                    yield rewrite
            if hopeless():
                return
            if settled:
                break


def _angles_of(ops: Sequence[Instruction]) -> list[Angle]:
    """The distinct angles. Gates share their angles' objects, which are slow to hash."""
    unitaries = (op for op in ops if isinstance(op, Unitary))
    angles = {id(a): a for op in unitaries for a in (op.theta, op.phi, op.lam, op.gamma)}
    return [angle for _, angle in {(type(angle), angle) for angle in angles.values()}]


def _is_arbitrary(angle: Angle) -> bool:
    """Whether it is far from each sum or difference of five binary fractions of a turn."""
    turns = angle / math.tau % 1 if isinstance(angle, float) else angle / 2 % 1
    digits = round(turns * (1 << 23))
    return (3 * digits ^ digits).bit_count() > 5


def _is_merged(angle: Angle) -> bool:
    """Whether it is a sixteenth of a turn plus more, which no mere decomposition has."""
    sixteenths = 16 * (angle / math.tau if isinstance(angle, float) else angle / 2) % 16
    return any(abs(sixteenths - odd) < 1e-6 for odd in range(3, 15, 2))


def _offer(words: "list[Word]") -> "Offer":
    """The words that are in the list. If there are none, it is filled."""
    from verify.decompiling.words import Speller

    known = iter(words)
    return (lambda _: next(known)) if words else Speller(words)


def _hadamards(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Hadamard) for step in rewrite.steps)
