"""Taking all gates off a frame, and going back where a choice turns out wrong.

Merged rotations can be read in several ways. Every reading gives an equal circuit, but a wrong one
soon needs phases or Hadamards, which arithmetic has no use for and which burden the prover.
"""

from collections import deque
from random import Random

from circuits.lifting.fourier import Addition
from circuits.model import Gate
from verify.decompiling.additions import take_addition
from verify.decompiling.peeling import Mark, Peeling
from verify.decompiling.toffolis import Decompiler

_DEPTHS = (1, 2, 2, 3, 3, 4, 4, 6, 6, 8, 8, 12, 12, 16, 16, 24)
"""How many choices each retry goes back."""
_BEYOND = 12
"""How many more choices it must get through than the attempt that failed."""
_CREDIT = 3
"""After so many more failures than successes, the circuit is taken to have phases of its own."""


class UntidyError(Exception):
    """The circuit is not made of Toffolis."""


def take_all(peeling: Peeling, thorough: bool) -> None:
    """Take gates until the identity is left. Only if `thorough` may many of them be phases."""
    decompiler, credit = Decompiler(peeling), _CREDIT
    marks = deque[Mark](maxlen=max(_DEPTHS))
    take_addition(peeling)
    while peeling.frame.alive:
        marks.append(peeling.mark())
        if not _choose(decompiler):
            if credit and marks[0].taken < marks[-1].taken:
                credit += 1 if _retry(decompiler, list(marks)) else -1
            if not credit and not thorough:
                raise UntidyError
            marks.clear()
    peeling.take_frame()


def _choose(decompiler: Decompiler) -> bool:
    """Advance until some gates are taken. Whether they are those of arithmetic."""
    peeling, before = decompiler.peeling, len(decompiler.peeling.taken)
    while len(peeling.taken) == before and peeling.frame.alive:
        decompiler.advance()
    return all(isinstance(step, Gate | Addition) for step in peeling.taken[before:])


def _retry(decompiler: Decompiler, marks: list[Mark]) -> bool:
    """Whether other choices get past the place. If not, the first ones are made again."""
    peeling, end = decompiler.peeling, len(decompiler.peeling.taken)
    for seed, depth in enumerate(min(depth, len(marks)) for depth in _DEPTHS):
        peeling.restore(marks[-depth])
        dice = Random(seed)
        for done in range(depth + _BEYOND):
            decompiler.dice = dice if done < depth else None
            if not _choose(decompiler):
                break
        else:
            return True
    decompiler.dice = None
    peeling.restore(marks[-depth])
    while len(peeling.taken) < end and peeling.frame.alive:
        _choose(decompiler)
    return False
