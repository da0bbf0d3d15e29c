"""Which circuits are searched. Easy ones must not pay for it, nor even import it."""

from circuits.cost.tree import count_gates
from circuits.model import Block, walk
from verify.tasks.options import Options

LEAST_GATES = 1_500
LEAST_GATES_PER_WIRE = 12
_MOST_GATES = 1_000_000


def is_worth_recovering(block: Block, options: Options) -> bool:
    """Whether the block is flat and deep. Shallow circuits, such as ripple adders, sweep well."""
    inner = walk(block)[:-1]
    if block.marks or block.classical or (not options.flat and any(b.contract for b in inner)):
        return False
    return max(LEAST_GATES, LEAST_GATES_PER_WIRE * block.width) <= count_gates(block) <= _MOST_GATES
