"""Inputs that make wide gates fire.

A stray gate with a hundred controls shows on no random input. But the circuit is reversible: set
those controls where the gate stands, and run back from there to the input.
"""

import random
from collections.abc import Mapping, Sequence

from circuits.contract import Role
from circuits.model import Block
from circuits.simulate import Bits
from verify.sampling.patterns import row
from verify.structure.lanes import Cube, Step, force, run

LEAST_CONTROLS = 8
_MOST_GATES = 48
_RANDOM_INPUTS = 16


def provoke(block: Block, steps: Sequence[Step], guards: Mapping[int, Cube]) -> list[Bits]:
    """A few random inputs, and one for each of the widest guards, which are given by position."""
    wide = [position for position, guard in guards.items() if len(guard) >= LEAST_CONTROLS]
    chosen = sorted(wide, key=lambda position: -len(guards[position]))[:_MOST_GATES]
    count, draw = len(chosen) + _RANDOM_INPUTS, random.Random(0).getrandbits
    state, every = [draw(count) for _ in range(block.width)], (1 << count) - 1
    stops = sorted(chosen, reverse=True)
    for lane, (stop, start) in enumerate(zip(stops, [*stops[1:], 0], strict=False)):
        force(guards[stop], state, 1 << lane)
        state = run(reversed(steps[start:stop]), state, every)
    terms = block.terms
    force(tuple(wire if bit else ~wire for wire, bit in terms.fixed.items()), state, every)
    force(tuple(~wire for wire in terms.promise), state, every)
    force(terms.roles[Role.CONTROL], state, every >> _RANDOM_INPUTS // 2 << len(chosen))
    return [row(state, lane) for lane in range(count)]
