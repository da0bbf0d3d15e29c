"""From an input on which a block breaks its contract, to the few wires that set the fault off.

The input itself may never occur in the circuit. But where the fault lies among the block's gates,
most wires can be flipped and the block still fails. The others are what a search must bring about.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from circuits.expand import expand
from circuits.model import Block, Call, Gate, Zero, walk
from circuits.simulate import Bits, broken, is_valid
from circuits.simulate import run as simulate
from circuits.spec.machine import Wires
from verify.sampling.patterns import row
from verify.structure.lanes import Cube, Step, as_step, run
from verify.structure.words.stretch import one_flip_each

_PLACES = 12
_ROUNDS = 3
_MOST_FLIPS = 1 << 22  # counted in wires, since each flip is judged by the spec on all of them


def triggers(tree: Block, block: Block, failing: Bits) -> Iterator[tuple[int, Cube]]:
    """For a few calls of the block: a position in the tree's gates, and what should hold there."""
    steps = [as_step(op) for op in expand(block) if isinstance(op, Gate | Zero)]

    @cache
    def needs(position: int) -> tuple[int, Cube]:
        return _needs(block, steps[:position], failing)

    place, reach = 0, len(steps)
    for _ in range(_ROUNDS if _PLACES * block.width**2 <= _MOST_FLIPS else 0):
        near = range(max(place - reach, 0), min(place + reach, len(steps)) + 1)
        reach = len(near) // _PLACES + 1
        place = min((place, *near[::reach]), key=lambda position: needs(position)[0])
    calls = _calls(tree, block)
    for start, backwards, wires in dict.fromkeys((calls[-1], calls[len(calls) // 2], calls[0])):
        cube = tuple(wires[c] if c >= 0 else ~wires[~c] for c in needs(place)[1])
        yield start - place if backwards else start + place, cube


def _needs(block: Block, steps: Sequence[Step], failing: Bits) -> tuple[int, Cube]:
    """How particular the state after these gates is, and the wires that the fault needs there."""
    state, wires = run(steps, failing, 1), range(block.width)
    starts = run(reversed(steps), one_flip_each(state, wires), (2 << block.width) - 1)
    valid = {wire: bits for wire in wires if is_valid(block, bits := row(starts, wire))}
    runs = zip(valid, simulate(block, list(valid.values())), strict=True)
    cube = tuple(wire if state[wire] else ~wire for wire, r in runs if not broken(block, r))
    return len(cube) + 2 * (block.width - len(valid)), cube


def _calls(tree: Block, block: Block) -> list[tuple[int, bool, Wires]]:
    """Where in the tree's gate list its input is, whether it runs backwards, and on which wires."""
    gates, found = dict[Block, int](), dict[Block, list[tuple[int, bool, Wires]]]()
    for caller in walk(tree):
        found[caller] = calls = [(0, False, tuple(range(block.width)))] if caller == block else []
        position = 0
        for op in caller.body:
            if not isinstance(op, Call):
                position += 1
                continue
            for start, backwards, wires in found[op.block]:
                offset = gates[op.block] - start if op.inverse else start
                outside = tuple(map(op.wires.__getitem__, wires))
                calls.append((position + offset, backwards != op.inverse, outside))
            position += gates[op.block]
        gates[caller] = position
    return found[tree]
