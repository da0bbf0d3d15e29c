"""Finding an X gate under three controls, which is fifteen sixteenths of a turn."""

from itertools import combinations, islice, product

from circuits.lifting.frame import RIGHT, ones
from circuits.model import Gate
from verify.decompiling.peeling import Peeling

_LOOK = 8
"""It has this many rotations that flip its target. Some may have merged with another gate's."""
_SURE = 10
"""With a wrong polarity, about half of the fifteen stay."""


def take_triple(peeling: Peeling, target: int) -> bool:
    """Take such a gate on the target, if that leaves fewer rotations."""
    frame, flip = peeling.frame, 1 << target
    reads = []
    for rotation in islice(ones(peeling.flipping(target)), 2 * _LOOK):
        if abs(frame.angles[rotation] % (RIGHT // 2) - RIGHT // 4) <= frame.slack:
            x, z = peeling.row(rotation)
            if x == flip and z and not z & flip and not peeling.clashes(x, z) >> rotation:
                reads.append(z)
    spans = (_span(*three) for three in combinations(reads[:_LOOK], 3))
    span = max(spans, key=lambda span: (len(span), len(span.intersection(reads))), default=set())
    if len(span) < _LOOK:
        return False
    start, before = peeling.mark(), frame.alive.bit_count()
    wires = _gather(peeling, span)
    mark, left = peeling.mark(), {}
    for controls in product(*((wire, ~wire) for wire in wires)):
        peeling.take(Gate(target, controls))
        left[controls] = frame.alive.bit_count()
        if left[controls] <= before - _SURE:
            return True
        peeling.restore(mark)
    best = min(left, key=left.__getitem__)
    if left[best] > before:
        peeling.restore(start)
        return False
    peeling.take(Gate(target, best))
    return True


def _span(p: int, q: int, r: int) -> set[int]:
    return {0, p, q, r, p ^ q, p ^ r, q ^ r, p ^ q ^ r}


def _gather(peeling: Peeling, span: set[int]) -> list[int]:
    """Take CX gates until three wires' Zs make up the span, and return those wires."""
    wires: list[int] = []
    while len(wires) < 3:
        done = sum(1 << wire for wire in wires)
        z = min((z & ~done for z in sorted(span) if z & ~done), key=int.bit_count)
        if z & z - 1:
            control, target = peeling.best_cx(z)
            peeling.take(Gate(target, (control,)))
            span = {z ^ (z >> target & 1) << control for z in span}
        else:
            wires.append(z.bit_length() - 1)
    return wires
