"""The cost of a circuit, the slow and obvious way, and random trees to hold against it."""

import random
from collections.abc import Sequence
from fractions import Fraction

from circuits.constructions.builder import Builder
from circuits.cost.tree import Cost
from circuits.expand import expand
from circuits.model import Block, Call, Gate, Phase, Zero, control_wires


def plain_cost(block: Block, constants: Sequence[int] = ()) -> Cost:
    gates = toffolis = 0
    depth, toffoli_depth = [0] * block.width, [0] * block.width
    for op in expand(block, constants):
        if isinstance(op, Zero):
            continue
        wires = control_wires(op) + ((op.target,) if isinstance(op, Gate) else ())
        if not wires:
            continue
        toffoli = isinstance(op, Gate) and len(op.controls) >= 2
        gates += 1
        toffolis += toffoli
        for times, step in ((depth, 1), (toffoli_depth, toffoli)):
            end = max(times[wire] for wire in wires) + step
            for wire in wires:
                times[wire] = end
    return Cost(block.width, gates, toffolis, max(depth, default=0), max(toffoli_depth, default=0))


def random_tree(seed: int, classical: int) -> Block:
    rng = random.Random(seed)
    blocks: list[Block] = []
    for width in sorted(rng.randint(1, 9) for _ in range(5)):
        b = Builder("random")
        q = b.register("q", width)
        c = b.register("c", classical, "classical") if classical else ()
        for _ in range(rng.randint(0, 9)):
            target, *others = rng.sample(q, width)
            pool = [*others, *c]
            picked = rng.sample(pool, rng.randint(0, min(4, len(pool))))
            controls = tuple(rng.choice((w, ~w)) for w in picked)
            if blocks and rng.random() < 0.5:
                callee = rng.choice(blocks)
                constants = (rng.choice(("c", "c + 1", "2")),) if c else ()
                when = rng.choice(("", "", "c[0]")) if c else ""
                wires = tuple(rng.sample(q, callee.width))
                b.extend([Call(callee, wires, rng.random() < 0.5, constants, when)])
            elif rng.random() < 0.15:
                b.extend([Phase(Fraction(1, 4), controls), Zero(target)])
            else:
                b.mcx(controls, target)
        blocks.append(b.build())
    return blocks[-1]
