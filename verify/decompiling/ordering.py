"""Putting gates that share a control back together.

A compiler lists gates in any order that their wires allow, so the end of one row of a multiplier
mingles with the start of the next. The prover looks for rows that follow each other.
"""

import heapq
from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence

from circuits.lifting.fourier import Addition
from circuits.lifting.rewrite import Plain
from circuits.model import Gate, Phase, control_wires

_WINDOW = 24
"""A control takes the lead when over half of this many recent gates have it."""


def by_controls(steps: Sequence[Plain]) -> Iterator[Plain]:
    """The same circuit. A gate with the leading control goes before one that lacks it."""
    if any(isinstance(step, Addition) for step in steps):
        yield from steps
        return
    uses = list(map(_uses, steps))
    # On each wire, the steps form layers within which they commute.
    layers = defaultdict[int, deque[set[int]]](deque)
    kinds: dict[int, str] = {}
    waits = [0] * len(steps)
    for index, used in enumerate(uses):
        for wire, kind in used.items():
            if kind == "mixes" or kinds.get(wire) != kind:
                layers[wire].append(set())
            kinds[wire] = kind
            layers[wire][-1].add(index)
            waits[index] += len(layers[wire]) > 1

    ready = defaultdict[int | None, list[int]](list)
    """Heaps of the steps that may come next: all of them, and those with each control."""

    def offer(index: int) -> None:
        for key in (None, *_controls(steps[index])):
            heapq.heappush(ready[key], index)

    for index in (index for index, count in enumerate(waits) if not count):
        offer(index)
    done, recent, leader = set[int](), deque[tuple[int, ...]](maxlen=_WINDOW), None
    while len(done) < len(steps):
        heap = ready[None]
        if ready[leader] and heap[0] not in done and _controls(steps[heap[0]]):
            heap = ready[leader]
        if (index := heapq.heappop(heap)) in done:
            continue
        done.add(index)
        yield steps[index]
        for wire in uses[index]:
            layers[wire][0].remove(index)
            if not layers[wire][0]:
                layers[wire].popleft()
                for later in layers[wire][0] if layers[wire] else ():
                    waits[later] -= 1
                    if not waits[later]:
                        offer(later)
        if controls := _controls(steps[index]):
            recent.append(controls)
            ((wire, count),) = Counter(w for wires in recent for w in wires).most_common(1)
            leader = wire if 2 * count > _WINDOW else leader


def _controls(step: Plain) -> tuple[int, ...]:
    """Not that of a CX, which may be half of a pair around a phase."""
    return control_wires(step) if isinstance(step, Gate) and step.controls[1:] else ()


def _uses(step: Plain) -> dict[int, str]:
    assert not isinstance(step, Addition)
    if isinstance(step, Phase):
        return dict.fromkeys(control_wires(step), "reads")
    if isinstance(step, Gate):
        return dict.fromkeys(control_wires(step), "reads") | {step.target: "flips"}
    return {step.target: "mixes"}
