"""The cost of a circuit, the slow and obvious way."""

from collections.abc import Sequence

from circuits.cost import Cost
from circuits.expand import expand
from circuits.model import Block, Gate, Zero, control_wires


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
