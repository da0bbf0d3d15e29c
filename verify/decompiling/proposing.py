"""Rewrites for each stretch of a program's small gates."""

from collections.abc import Callable, Iterator
from contextlib import suppress

from circuits.errors import UnsupportedError
from circuits.lifting.fourier import Addition
from circuits.lifting.frame import TURN, Frame
from circuits.lifting.rewrite import Rewrite
from circuits.lifting.steps import Hadamard
from circuits.model import Gate
from verify.decompiling.ordering import by_controls
from verify.decompiling.peeling import NOISE, Peeling, StuckError
from verify.decompiling.retrying import UntidyError, take_all
from verify.decompiling.stretches import Stretch

DROPPED = 3 * TURN >> 13
"""Compilers leave out rotations, but none as large as this."""
_SLIGHT = 2e-7
"""An error that floating point may have caused."""


def peeled(
    stretch: Stretch, hopeless: Callable[[], bool] = bool, thorough: bool = False
) -> Rewrite | None:
    """Its Toffolis and additions, and if `thorough`, however many other gates it has.

    `hopeless` is asked before a second way is tried.
    """
    found = []
    with suppress(UntidyError, UnsupportedError):
        for rewrite in _rewrites(stretch, hopeless, thorough):
            found.append(rewrite)
            if is_promising(rewrite):
                break
    return min(found, key=_hadamards, default=None)


def traced(stretch: Stretch) -> Rewrite | None:
    """Its gates as they were before a compiler, whatever they are."""
    from verify.decompiling.tracing import Tracing

    by_words = bool(stretch.arbitrary)
    tracing = Tracing(stretch.width, NOISE if by_words or stretch.rounded else 0)
    with suppress(UnsupportedError):
        stretch.load(tracing, by_words)
        return stretch.rewrite(tracing.steps(), by_words, tracing.slack)
    return None


def is_tidy(rewrite: Rewrite) -> bool:
    """Whether it leaves nothing to lift."""
    return all(isinstance(step, Gate | Addition) for step in rewrite.steps)


def is_promising(rewrite: Rewrite) -> bool:
    """Whether Hadamards are the exception, as where some gates are of relative phase."""
    return _hadamards(rewrite) <= toffolis(rewrite)


def toffolis(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Gate) and len(step.controls) > 1 for step in rewrite.steps)


def _rewrites(stretch: Stretch, hopeless: Callable[[], bool], thorough: bool) -> Iterator[Rewrite]:
    """Small rotations are dropped only where that leaves nothing to lift."""
    resynthesised = 20 * stretch.arbitrary > len(stretch.angles)
    for by_words in (resynthesised, not resynthesised):
        rounded = by_words or stretch.rounded
        for slack in (DROPPED, NOISE if rounded else 0):
            stretch.load(frame := Frame(stretch.width, slack), by_words)
            settled = slack < DROPPED or not (frame.faint or frame.moved)
            peeling = Peeling(frame)
            with suppress(StuckError):
                take_all(peeling, thorough)
                rewrite = stretch.rewrite(by_controls(peeling.taken[::-1]), by_words, slack)
                settled = slack < DROPPED or frame.error() <= _SLIGHT * rounded
                if settled or is_tidy(rewrite):
                    yield rewrite
            if hopeless():
                return
            if settled:
                break


def _hadamards(rewrite: Rewrite) -> int:
    return sum(isinstance(step, Hadamard) for step in rewrite.steps)
