"""A circuit's gates one by one, with every definition and call opened and nothing simplified."""

from collections.abc import Iterator

from attrs import evolve

from circuits.cost import Cost
from circuits.expand import expand
from circuits.model import Block, Gate, Phase, Zero
from circuits.quantum.gates import flatten, phase, wires_of
from circuits.quantum.model import Opaque, Program, Unitary

Step = Gate | Unitary | Zero | Opaque


def steps(circuit: Program | Block) -> Iterator[Step]:
    """Equal gates give equal steps, whatever the order of their controls."""
    for op in flatten(circuit.body) if isinstance(circuit, Program) else expand(circuit):
        step = phase(2 * op.turns, op.controls) if isinstance(op, Phase) else op
        if isinstance(step, Gate | Unitary) and list(step.controls) != sorted(step.controls):
            step = evolve(step, controls=tuple(sorted(step.controls)))
        yield step


def cost_of(program: Program) -> Cost:
    """The cost of gates as they were given, which need not be a permutation."""
    depths, toffoli_depths = [0] * len(program.wires), [0] * len(program.wires)
    gates = toffolis = 0
    for step in flatten(program.body):
        if isinstance(step, Gate | Unitary):
            wires = wires_of(step)
            toffoli = isinstance(step, Gate) and len(wires) > 2
            depth = max([depths[wire] for wire in wires]) + 1
            toffoli_depth = max([toffoli_depths[wire] for wire in wires]) + toffoli
            for wire in wires:
                depths[wire], toffoli_depths[wire] = depth, toffoli_depth
            gates, toffolis = gates + 1, toffolis + toffoli
    return Cost(
        len(depths), gates, toffolis, max(depths, default=0), max(toffoli_depths, default=0)
    )
