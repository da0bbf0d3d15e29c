"""Rewrites for each stretch of a program's small gates."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import TYPE_CHECKING

from circuits.lifting.fourier import Addition
from circuits.lifting.frame import TURN, Frame, ones
from circuits.lifting.rewrite import Rewrite, fits, load
from circuits.lifting.steps import Hadamard, to_turns
from circuits.model import Gate
from circuits.programs.program import Angle, Instruction, Unitary
from verify.decompiling.peeling import NOISE, Peeling, StuckError
from verify.decompiling.retrying import take_all

if TYPE_CHECKING:
    from circuits.lifting.pairs import Offer, Word

DROPPED = 3 * TURN >> 13
"""Compilers leave out rotations, but none as large as this."""
_SLIGHT = 2e-7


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
        if (angles := angles_of(gates)) and (
            best := _best(_rewrites(gates, start, width, angles, hopeless))
        ):
            yield best


def _best(rewrites: Iterable[tuple[Rewrite, float]]) -> Rewrite | None:
    """The one with the fewest Hadamards, and then the least error. It stops at a good one."""
    found: list[tuple[int, float, int, Rewrite]] = []
    for rewrite, error in rewrites:
        if rewrite.slack < DROPPED or is_tidy(rewrite):
            hadamards = sum(isinstance(step, Hadamard) for step in rewrite.steps)
            found.append((hadamards, error, len(found), rewrite))
            if not hadamards and error < _SLIGHT:
                break
    return min(found)[-1] if found else None


def is_tidy(rewrite: Rewrite) -> bool:
    """Whether it leaves nothing to lift."""
    return all(isinstance(step, Gate | Addition) for step in rewrite.steps)


def angles_of(ops: Sequence[Instruction]) -> list[Angle]:
    """The distinct angles. Gates share their angles' objects, which are slow to hash."""
    unitaries = (op for op in ops if isinstance(op, Unitary))
    angles = {id(a): a for op in unitaries for a in (op.theta, op.phi, op.lam, op.gamma)}
    return [angle for _, angle in {(type(angle), angle) for angle in angles.values()}]


def is_binary(angle: Angle) -> bool:
    """Whether it is a short binary fraction of a turn. Resynthesis makes others."""
    if isinstance(angle, float) and not math.isfinite(angle):
        return False
    turns = to_turns(angle)[0]
    return turns.denominator.bit_count() == 1 and abs(turns.numerator) < 1 << 40


def _rewrites(
    gates: list[Gate | Unitary],
    start: int,
    width: int,
    angles: list[Angle],
    hopeless: Callable[[], bool],
) -> Iterator[tuple[Rewrite, float]]:
    """With their errors. Angles are first taken as given if they look like the author's own."""
    for by_words in (False, True) if all(map(is_binary, angles)) else (True, False):
        words: list[Word] = []
        rounded = by_words or any(isinstance(angle, float) for angle in angles)
        noise = NOISE if rounded else 0
        for slack in (DROPPED, noise):
            frame = Frame(width, slack)
            error = load(frame, gates, _offer(words) if by_words else None)
            faint = max((abs(frame.angles[k]) for k in ones(frame.faint)), default=0)
            if nothing_small := max(faint, frame.moved >> 10) <= noise:
                frame.slack = noise
            peeling = Peeling(frame)
            with suppress(StuckError):
                take_all(peeling)
                steps, stop = tuple(reversed(peeling.taken)), start + len(gates)
                rewrite = Rewrite(
                    start, stop, steps, tuple(words) if by_words else None, frame.slack
                )
                yield rewrite, error + frame.error()
                if is_tidy(rewrite):
                    break
            if hopeless():
                return
            if nothing_small:
                break


def _offer(words: "list[Word]") -> "Offer":
    """The words that are in the list. If there are none, it is filled."""
    from verify.decompiling.words import Speller

    known = iter(words)
    return (lambda _: next(known)) if words else Speller(words)
