"""Guessing, by simulation, a few multi-controlled gates that do what a long stretch does.

Take an input on which the guess so far is wrong, and flip its bits one at a time. The bits that
matter to a wrong wire are the controls of one more gate on that wire. Inputs that fire the gates
found so far then reach further than random ones, which is how a long carry chain is climbed.
"""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

from verify.structure.lanes import Cube, Step, force, run, where, wire_of

_GROUP = 64
_UNIFORM = (1 << _GROUP) - 1


def summarise(steps: Sequence[Step], width: int, given: Cube, most: int) -> list[Step] | None:
    """Gates that seem to equal the stretch where `given` holds, up to `most` on one wire."""
    draw = random.Random(0).getrandbits
    guess: list[Step] = []

    def errors(state: list[int], every: int) -> list[int]:
        force(given, state, every)
        wrong = [a ^ b for a, b in zip(state, run(steps, state, every), strict=True)]
        for target, cube in guess:
            wrong[target] ^= where(cube, state, every)
        return wrong

    while True:
        probes, every = _probes(width, [cube for _, cube in guess], draw)
        if not any(wrong := errors(probes, every)):
            return _in_order(guess)
        lane = _worst_lane(wrong)
        witness = [column >> lane & 1 for column in probes]
        every = (1 << width) - 1
        nearby = errors([every * bit ^ 1 << wire for wire, bit in enumerate(witness)], every)
        for target in (wire for wire in range(width) if wrong[wire] >> lane & 1):
            bits = enumerate(reversed(f"{nearby[target]:0{width}b}"))
            guess.append((target, tuple(w if witness[w] else ~w for w, b in bits if b == "0")))
        if max(Counter(target for target, _ in guess).values()) > most:
            return None


def _probes(width: int, cubes: Sequence[Cube], draw: Callable[[int], int]) -> tuple[list[int], int]:
    """Random inputs, all ones, all zeros, and inputs that just fire or just miss the cubes."""
    widest = max(cubes, key=len, default=())
    count = 2 * _GROUP + 2 + 2 * len(cubes) + 4 * len(widest)
    state, lane = [draw(count) for _ in range(width)], _GROUP

    def take(lanes: int) -> int:
        nonlocal lane
        lane += lanes
        return (1 << lanes) - 1 << lane - lanes

    force(tuple(range(width)), state, take(1))
    force(tuple(~wire for wire in range(width)), state, take(1))
    for cube in cubes:
        force(cube, state, take(2))
    force(widest, state, (1 << count) - (1 << lane))
    for literal in widest:
        force((~literal,), state, take(4))
    return state, (1 << count) - 1


def _worst_lane(wrong: Sequence[int]) -> int:
    """One where many wires are wrong. Uniform lanes come first: there few gates fire at once."""
    lanes = _UNIFORM if any(errors & _UNIFORM for errors in wrong) else -1
    for errors in sorted(wrong, key=int.bit_count):
        lanes = lanes & errors or lanes
    return (lanes & -lanes).bit_length() - 1


def _in_order(gates: Sequence[Step]) -> list[Step] | None:
    """The gates all read the input, so a wire must be read before it is written."""
    reads: dict[int, set[int]] = {target: set() for target, _ in gates}
    for target, cube in gates:
        reads[target].update(wire for wire in map(wire_of, cube) if wire in reads)
    try:
        rank = {wire: i for i, wire in enumerate(TopologicalSorter(reads).static_order())}
    except CycleError:
        return None
    return sorted(gates, key=lambda gate: -rank[gate[0]])
