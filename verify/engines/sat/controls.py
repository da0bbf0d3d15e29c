"""Finding a control to split on.

A controlled adder's carries equal the spec's only while the control is on, so a sweep misses them.
With the control fixed, it is a plain adder or nothing at all. A control shows as a node that feeds
far more of the graph than an operand's bit does.
"""

import keyword
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from circuits.model import Block
from encoders.obligations import Formula

MOST_CONTROLS = 8
_LEAST_USES = 12
_USES_OVER_USUAL = 4
_MOST_HUBS = 6


def find_control(block: Block, formula: Formula, nodes: Sequence[int]) -> str | None:
    """The spec's name for a wire that much of this cone depends on, if there is one."""
    graph = formula.graph
    uses = Counter(chain.from_iterable(map(graph.fanins.__getitem__, nodes)))
    free = [bit for bit in formula.inputs if bit > 1 and (bit in uses or bit ^ 1 in uses)]
    usual = sorted(uses[bit] + uses[bit ^ 1] for bit in free)[len(free) // 2] if free else 0
    least = max(_LEAST_USES, _USES_OVER_USUAL * usual, len(free) // 8)
    hubs = [bit >> 1 for bit, count in uses.most_common(2 * _MOST_HUBS) if count >= least]
    if len(set(hubs)) > _MOST_HUBS:  # then no few cases will do
        return None
    for hub in hubs:
        variables = [node for node in graph.cone([hub]) if not graph.fanins[node]]
        if len(variables) <= MOST_CONTROLS and 2 * variables[0] in formula.inputs:
            return _name(block, formula.inputs.index(2 * variables[0]))
    return None


def _name(block: Block, wire: int) -> str | None:
    for name, wires in block.views.items():
        if wire in wires and name.isascii() and name.isidentifier() and not keyword.iskeyword(name):
            return f"{name}[{wires.index(wire)}]"
    return None
