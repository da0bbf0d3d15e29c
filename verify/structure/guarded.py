"""V, then a wide gate, then V backwards, where V works on the wide gate's own controls.

This is how conditionally clean ancillae are used. V is right only when those wires are 0, and
that is exactly when the wide gate fires; on other inputs the two halves cancel. A solver is slow
to see this, since it rests on V being a permutation. So V becomes a promise gate, and the whole
a block that is proved once with the promise kept and once with it broken.
"""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from circuits.model import Call
from circuits.spec.machine import Wires
from verify.structure.lanes import Cube, Step, force, localise, run, support, where, wire_of
from verify.structure.pieces import Piece, assemble, propose
from verify.structure.summary import summarise
from verify.structure.walk import Mirror
from verify.structure.wide_gates import with_guard_first

LEAST_GATES = 200
_LEAST_PROMISE = 4
_CUBES_PER_WIRE = 4
_CUTS = 3
_LANES = 64
_EVERY = (1 << _LANES) - 1


def find_guarded(
    steps: Sequence[Step], width: int, mirror: Mirror, pieces: Sequence[Piece]
) -> Piece | None:
    """The mirror as one block, if it has this shape and V has a short summary."""
    if (centre := _centre(steps, mirror, pieces)) is None:
        return None
    position, guard = centre
    written = {target for target, _ in steps[mirror.start : position]}
    promise = tuple(wire_of(c) for c in guard if c < 0 or c in written)
    if len(promise) < _LEAST_PROMISE or written.isdisjoint(promise):
        return None
    for start, stop in islice(_cuts(steps, width, mirror, position, guard, promise), _CUTS):
        if piece := _as_block(steps, Mirror(start, stop, mirror.opposite(start)), promise, pieces):
            return piece
    return None


def _centre(
    steps: Sequence[Step], mirror: Mirror, pieces: Sequence[Piece]
) -> tuple[int, Cube] | None:
    """The first wide gate between the halves and the controls that all share, if the rest there
    is only X and CX."""
    by_start = {piece.start: piece for piece in pieces if piece.guard}
    guards: dict[int, Cube] = {}
    position = mirror.stop
    while position < mirror.opposite(mirror.stop):
        piece = by_start.get(position)
        if len(controls := piece.guard if piece else steps[position][1]) > 1:
            if len(controls) < _LEAST_PROMISE:
                return None
            guards[position] = controls
        position = piece.stop if piece else position + 1
    if not guards:
        return None
    shared = set.intersection(*map(set, guards.values()))
    return min(guards), tuple(c for c in guards[min(guards)] if c in shared)


def _cuts(
    steps: Sequence[Step], width: int, mirror: Mirror, position: int, guard: Cube, promise: Wires
) -> Iterator[tuple[int, int]]:
    """Where V may start and stop: the promise is 0 there whenever the wide gate is to fire.

    The mirror also takes in the X and CX gates that spread the wide gate to its targets. V ends
    somewhere among those, most likely where it has changed the least.
    """
    draw = random.Random(0).getrandbits
    state, zero = [draw(_LANES) for _ in range(width)], tuple(~wire for wire in promise)
    force(guard, state, _EVERY)
    state = run(reversed(steps[mirror.stop : position]), state, _EVERY)
    stops: dict[int, list[int]] = {}
    start, first, linear = mirror.stop, state, True
    for point in range(mirror.stop, mirror.start - 1, -1):
        if where(zero, state, _EVERY) == _EVERY:
            start, first = point, list(state)
            if linear:
                stops[point] = first
        target, controls = steps[point - 1]
        state[target] ^= where(controls, state, _EVERY)
        linear &= len(controls) <= 1

    def change(stop: int) -> int:
        return sum((a ^ b).bit_count() for a, b in zip(first, stops[stop], strict=True))

    return ((start, stop) for stop in sorted(stops, key=change) if stop - start >= LEAST_GATES)


def _as_block(
    steps: Sequence[Step], mirror: Mirror, promise: Wires, pieces: Sequence[Piece]
) -> Piece | None:
    start, stop, back, end = mirror.start, mirror.stop, mirror.opposite(mirror.stop), mirror.end
    wires = tuple(dict.fromkeys((*promise, *support(steps[start:back]))))
    width, zero = len(wires), tuple(~wire for wire in range(len(promise)))
    half = summarise(localise(steps[start:stop], wires), width, zero, _CUBES_PER_WIRE)
    if half is None or any(target < len(promise) for target, _ in half):
        return None
    quick = (*half, *localise(steps[stop:back], wires), *reversed(half))
    if (whole := summarise(quick, width, zero, _CUBES_PER_WIRE)) is None:
        return None

    # Controls that most gates share come first, so that their AND is built once.
    uses = Counter(wire_of(c) for _, cube in (*half, *whole) for c in cube)
    order = (*range(len(promise)), *sorted(range(len(promise), width), key=lambda w: -uses[w]))
    wires = tuple(wires[wire] for wire in order)
    half, whole = (
        [(target, tuple(sorted(cube, key=wire_of))) for target, cube in localise(gates, order)]
        for gates in (half, whole)
    )
    shared = set.intersection(*(set(cube) for _, cube in half)) if half else set()
    toggle = [(control,) for control in sorted(shared)[:1]]
    body = assemble(steps, start, stop, pieces, wires)
    gate = propose(f"promise gate({width} wires)", width, body, half, len(promise), toggle)
    inner = [
        Piece(start, stop, Call(gate, wires)),
        *(with_guard_first(steps, p, promise) for p in pieces if stop <= p.start < back),
        Piece(back, end, Call(gate, wires, inverse=True)),
    ]
    block = propose(
        f"guarded gate({width} wires)",
        width,
        assemble(steps, start, end, inner, wires),
        [(target, zero + cube) for target, cube in whole],
        splits=[zero, *toggle],
    )
    return Piece(start, end, Call(block, wires))
