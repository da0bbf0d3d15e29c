"""Rewrites for each stretch of a program's small gates."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from circuits.lifting.frame import TURN, Frame
from circuits.lifting.rewrite import Rewrite, fits, load
from circuits.lifting.steps import Hadamard, to_turns
from circuits.model import Gate
from circuits.programs.program import Angle, Instruction, Unitary
from verify.decompiling.peeling import Peeling, StuckError
from verify.decompiling.retrying import take_all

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
    frame, speller = Frame(width), None
    frame.slack = noise = 0 if exact else NOISE
    if by_words:
        from verify.decompiling.words import Speller

        speller = Speller()
    load(frame, gates, speller)
    peeling = Peeling(frame)
    try:
        take_all(peeling)
    except StuckError:
        return None
    steps, words = tuple(reversed(peeling.taken)), tuple(speller.words) if speller else None
    return Rewrite(start, start + len(gates), steps, words, (noise, frame.slack))


def _hadamards(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Hadamard) for step in rewrite.steps)
