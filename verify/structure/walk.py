"""A circuit as a walk through states, in which structure shows as a state that comes back.

On a few random inputs a wide multi-controlled gate does nothing, however it was decomposed, so
its gates are a loop of the walk. So is a stretch V, such a gate, and then V backwards.
"""

import random
from collections.abc import Iterator, Sequence

from attrs import frozen

from verify.structure.lanes import Step

_LANES = 24  # few, or gates with eight controls would fire in some lane
_LOOPS_IN_A_GATE = 2  # toggle detection comes back to its first state half-way


@frozen
class Mirror:
    """The gates from `start` to `stop` come again, in reverse, and end at `end`."""

    start: int
    stop: int
    end: int

    def opposite(self, position: int) -> int:
        """The same point on the way back."""
        return self.start + self.end - position


def states(steps: Sequence[Step], width: int) -> list[int]:
    """A fingerprint of the state before each gate, and after the last."""
    draw, every = random.Random(0).getrandbits, (1 << _LANES) - 1
    state, weights = [draw(_LANES) for _ in range(width)], [draw(40) for _ in range(width)]
    fingerprint, found = 0, [0]
    for target, controls in steps:
        fires = every
        for literal in controls:
            fires &= state[literal] if literal >= 0 else ~state[~literal]
        old = state[target]
        state[target] = new = old ^ fires
        fingerprint += weights[target] * (new - old)
        found.append(fingerprint)
    return found


def loops(steps: Sequence[Step], walk: Sequence[int], least: int) -> Iterator[tuple[int, int]]:
    """The start and stop of each loop that is more than a smaller one between two equal gates."""
    departures: dict[int, list[int]] = {}
    for position, step in enumerate(steps):
        here, there = walk[position], walk[position + 1]
        if here == there:
            continue
        departures.setdefault(here, []).append(position)
        for start in departures.get(there, [])[-_LOOPS_IN_A_GATE:]:
            if position + 1 - start >= least and steps[start] != step:
                yield start, position + 1


def squares(steps: Sequence[Step]) -> Iterator[tuple[int, int]]:
    """The start and stop of each stretch that is the same gates twice, as toggle detection is.

    This needs no walk, so it also finds gates that have too few controls to keep still.
    """
    yield from _squares(steps)
    yield from ((len(steps) - stop, len(steps) - start) for start, stop in _squares(steps[::-1]))


def _squares(steps: Sequence[Step]) -> Iterator[tuple[int, int]]:
    """Those whose first gate comes only once in each half."""
    latest: dict[Step, int] = {}
    for middle, step in enumerate(steps):
        start, latest[step] = latest.get(step, middle), middle
        half = middle - start
        if (
            1 < half <= len(steps) - middle
            and steps[middle - 1] == steps[middle + half - 1]
            and steps[start:middle] == steps[middle : middle + half]
        ):
            yield start, middle + half


def mirrors(steps: Sequence[Step], walk: Sequence[int], least: int) -> Iterator[Mirror]:
    """The mirrored stretches of at least so many gates, each as long as it can be."""
    latest: dict[int, int] = {}
    reach: dict[int, int] = {}
    for right, state in enumerate(walk):
        left, latest[state] = latest.get(state), right
        if left is None or right <= reach.get(axis := left + right, 0):
            continue
        start = stop = left
        while 2 * stop + 1 < axis and steps[stop] == steps[axis - stop - 1]:
            stop += 1
        while start and axis - start < len(steps) and steps[start - 1] == steps[axis - start]:
            start -= 1
        reach[axis] = axis - start
        if stop - start >= least:
            yield Mirror(start, stop, axis - start)
