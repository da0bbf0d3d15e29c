"""A circuit's gates one by one, with every definition and call opened and nothing simplified."""

from collections.abc import Iterator

from attrs import evolve

from circuits.expand import expand
from circuits.model import Block, Gate, Phase
from circuits.programs.gates import Step, flatten, phase
from circuits.programs.program import Program, Unitary


def steps(circuit: Program | Block) -> Iterator[Step]:
    """Equal gates give equal steps, whatever the order of their controls."""
    for op in flatten(circuit.body) if isinstance(circuit, Program) else expand(circuit):
        step = phase(2 * op.turns, op.controls) if isinstance(op, Phase) else op
        if isinstance(step, Gate | Unitary) and list(step.controls) != sorted(step.controls):
            step = evolve(step, controls=tuple(sorted(step.controls)))
        yield step
