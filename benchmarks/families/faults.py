"""A fault that simulation will not meet."""

import random
from copy import deepcopy

from attrs import evolve

from benchmarks.families.flat import Flat, Gates
from circuits.contract import Role
from circuits.simulate import Bits, is_valid, run


def with_rare_fault(right: Flat, controls: int) -> Flat:
    """One more flip a third of the way in, under the values that one random input has there.

    A register's top wire is no control, since an assumption may tie it to the others.
    """
    flat, draw = deepcopy(right), random.Random(0)
    free = [wires for name, wires in flat.registers.items() if flat.roles[name] is Role.DATA]
    place = len(flat.gates) // 3
    target = next(gate[0] for gate in flat.gates[place:] if len(gate) > 2)
    wires = [wire for register in free for wire in register[:-1] if wire != target]
    first, *others = chosen = draw.sample(wires, min(controls, len(wires)))
    state = _reached(flat, place, draw)
    chain: Gates = [(wire,) for wire in chosen if not state[wire]]
    for wire in others:
        chain.append((*flat.clean(1), first, wire))
        first = chain[-1][0]
    flat.gates[place:place] = [*chain, (target, first), *chain[::-1]]
    return flat


def _reached(flat: Flat, place: int, draw: random.Random) -> Bits:
    block = evolve(flat, gates=flat.gates[:place]).block()
    while True:
        bits = [block.terms.fixed.get(wire, draw.getrandbits(1)) for wire in range(block.size)]
        if is_valid(block, bits):
            return run(block, [bits])[0].after
