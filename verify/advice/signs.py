"""Whether a circuit that is right would also pass a checker that wants the sign +1.

It is proved that the phase does not depend on the qubits, so one input of those stands for all.
"""

from contextlib import suppress

from attrs import evolve

from circuits.contract import Contract, Obligation
from circuits.errors import UnsupportedError
from circuits.measurement import Measure, Reset
from circuits.model import Block, Gate, Hints, Op, Zero
from circuits.programs.gates import exact_phases
from circuits.programs.program import Program, Unitary
from encoders.graph import Graph
from encoders.obligations import with_free_results
from encoders.scope import Scope
from encoders.words import Words
from verify.solver import windows
from verify.solver.witness import find_witness

_CONFLICTS = 20_000
_NOTE = (
    "the sign is not always +1, though it is the same for every input of the qubits: "
    "that is physically right, but kickmix's own checker would reject the circuit"
)


def sign_notes(program: Program, shell: Block) -> tuple[str, ...]:
    """For a proved claim. The program's own gates are used, since lifting drops such phases."""
    ops: list[Op] = []
    for op in program.body:
        if isinstance(op, Gate | Zero | Measure | Reset):
            ops.append(op)
        elif isinstance(op, Unitary) and (phases := exact_phases(op)) is not None:
            ops += phases
        else:
            return ()
    block = evolve(shell, body=tuple(ops), bits=program.scratch, hints=Hints())
    with suppress(UnsupportedError):
        if Obligation.PHASE in block.marks and _can_have_a_phase(block):
            return (_NOTE,)
    return ()


def _can_have_a_phase(block: Block) -> bool:
    graph, inputs = Graph(), list(find_witness(block))
    if not (block.contract or Contract()).assume:  # which could rule out other classical inputs
        inputs[block.width :] = [graph.variable() for _ in range(block.width, block.size)]
    goals, _ = with_free_results(Words(graph), block, Scope.PROMISED, inputs)
    if not (sums := [(bit,) for bit in goals.get(Obligation.PHASE, ())]):
        return False
    nodes = graph.cone(bit >> 1 for (bit,) in sums)
    return windows.attempt(graph, nodes, sums, _CONFLICTS, False).true is not None
