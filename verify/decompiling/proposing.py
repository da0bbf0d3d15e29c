"""Rewrites for each stretch of a program's small gates."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from circuits.lifting.frame import TURN, Frame
from circuits.lifting.rewrite import Rewrite, fits, load
from circuits.lifting.steps import Hadamard, to_turns
from circuits.model import Gate
from circuits.programs.program import Angle, Instruction, Unitary
from verify.decompiling.additions import dropped, take_addition
from verify.decompiling.peeling import Peeling, StuckError
from verify.decompiling.retrying import take_all

if TYPE_CHECKING:
    from circuits.lifting.pairs import Offer, Word

NOISE = TURN // (3 << 36)
"""What floating point may have done to an angle."""


def propose(ops: Sequence[Instruction], width: int) -> Iterator[Rewrite]:
    """For a program's opened instructions. A stretch that does not come apart is left as it is."""
    stop = 0
    for fitting, group in groupby(ops, lambda op: fits(op, width)):
        stretch = list(group)
        start, stop = stop, stop + len(stretch)
        gates = [op for op in stretch if isinstance(op, Gate | Unitary)]
        if not fitting or not (angles := angles_of(gates)):
            continue
        found = []
        exact = not any(isinstance(angle, float) for angle in angles)
        for by_words in (False, True) if all(map(is_binary, angles)) else (True,):
            if rewrite := _rewrite(gates, start, width, by_words, exact and not by_words):
                found.append(rewrite)
                if not _hadamards(rewrite):
                    break
        if found:
            yield min(found, key=_hadamards)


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


def _rewrite(
    gates: list[Gate | Unitary], start: int, width: int, by_words: bool, exact: bool
) -> Rewrite | None:
    words: list[Word] = []

    def loaded(slack: int) -> Peeling:
        frame = Frame(width)
        frame.slack = slack
        load(frame, gates, _offer(words) if by_words else None)
        return Peeling(frame)

    peeling = loaded(0 if exact else NOISE)
    if not take_addition(peeling) and (slack := dropped(peeling)):
        coarser = (loaded(slack << more) for more in (0, 2))
        peeling = next(filter(take_addition, coarser), peeling)
    try:
        take_all(peeling)
    except StuckError:
        return None
    steps, stop = tuple(reversed(peeling.taken)), start + len(gates)
    return Rewrite(start, stop, steps, tuple(words) if by_words else None, peeling.frame.slack)


def _offer(words: "list[Word]") -> "Offer":
    """The words that are in the list. If there are none, it is filled."""
    from verify.decompiling.words import Speller

    known = iter(words)
    return (lambda _: next(known)) if words else Speller(words)


def _hadamards(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Hadamard) for step in rewrite.steps)
