"""Cheap signs of which engine suits a task. A wrong one costs time, and nothing else."""

from certificates.methods.enumeration import MAX_STEPS, enumerated, steps
from circuits.cost.tree import count_gates
from circuits.model import Block
from verify.engines.rivals import Difficulty

_FEW_INPUTS = 24
_DEEP = 1_500
_STEPS_AT_ONCE = 1 << 22
_STEPS_PER_SWEPT_NODE = 100
_STEPS_PER_CONFLICT = 400  # several times its cost, since a stalled solver seldom ends soon


def is_narrow_and_deep(block: Block) -> bool:
    """Whether trying every input beats even a search for the structure of flat gates."""
    free = block.size - len(block.terms.fixed)
    if free > _FEW_INPUTS:
        return False
    gates = count_gates(block)
    return gates >= _DEEP and steps(gates, free) <= _STEPS_AT_ONCE


def is_quicker_to_enumerate(found: Difficulty) -> bool:
    """Whether trying every input costs no more than SAT has spent, or is about to."""
    if sum(not found.graph.fanins[node] for node in found.nodes) > _DEEP:
        return False
    needed = steps(len(found.nodes), len(enumerated(found.graph, found.nodes)))
    if not found.conflicts:
        return len(found.nodes) >= _DEEP and needed <= _STEPS_PER_SWEPT_NODE * len(found.nodes)
    return needed <= min(MAX_STEPS, _STEPS_PER_CONFLICT * found.conflicts)
