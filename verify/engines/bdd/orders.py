"""Orders of the variables worth trying. A bad one costs nodes, and nothing else.

Arithmetic has small diagrams when the bits that meet in one column stand together, the top column
first, and whatever steers all the columns stands above them.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator

from circuits.model import Block
from encoders.execution import Execution
from encoders.graph import Graph
from encoders.words import Words

_SHORT_REGISTER = 12
_STEERING_USES = 16

Order = tuple[int, ...]


def orders(block: Block, uses: Collection[str]) -> Iterator[Order]:
    """Distinct orders of the free wires, the likeliest first."""
    fixed, seen = block.terms.fixed, set()
    free = [wire for wire in range(block.size) if wire not in fixed]
    finders: tuple[Callable[[], Order], ...] = (
        lambda: _by_registers(block, free, 1),
        lambda: _by_gates(block, free, uses),
        lambda: _by_registers(block, free, _SHORT_REGISTER),
    )
    for find in finders:
        if (order := find()) not in seen:
            seen.add(order)
            yield order


def _by_registers(block: Block, free: list[int], short: int) -> Order:
    """Registers interleaved, below those of at most `short` bits, such as a table's address."""
    places = {wire: (0, -wire) for wire in free}
    for number, register in sorted(enumerate(block.registers), key=lambda r: len(r[1].wires)):
        for column, wire in enumerate(register.wires):
            steers = len(register.wires) <= short
            places[wire] = (-block.size + number, -column) if steers else (-column, number)
    return tuple(sorted(free, key=places.__getitem__))


def _by_gates(block: Block, free: list[int], uses: Collection[str]) -> Order:
    """Each input just above the highest one that it is first combined with."""
    graph, fixed = Graph(), block.terms.fixed
    inputs = [fixed[wire] if wire in fixed else graph.variable() for wire in range(block.size)]
    Execution(Words(graph), uses, lambda count, literal: True).run(block, inputs)
    ands = [k for k, fanins in enumerate(graph.fanins) if fanins and not graph.leaves[k]]
    xors = [k for k, leaves in enumerate(graph.leaves) if leaves]
    steering = _steering(graph, len(free))
    heights = dict.fromkeys(steering, (0, 0))
    top = (0, 0)
    for node in ands + xors:  # an XOR says less, since copies are made in any order
        below, pending = set(), [node]
        while pending:
            if (other := pending.pop()) not in below:
                below.add(other)
                if other not in heights:
                    pending += [bit >> 1 for bit in graph.leaves[other] or graph.fanins[other]]
        height = max((heights[k] for k in below if k in heights), default=top)
        for variable in sorted(k for k in below if k not in heights and not graph.fanins[k]):
            height = (top[0] + 1, 0) if height >= top else (height[0], len(heights))
            heights[variable], top = height, max(top, height)
        heights[node] = height
    above = (top[0] + 1, 0)
    places = {
        w: heights.get(k, above) if k not in steering else above for k, w in enumerate(free, 1)
    }
    return tuple(sorted(free, key=places.__getitem__, reverse=True))


def _steering(graph: Graph, inputs: int) -> set[int]:
    """The inputs that far more nodes read than read the others."""
    uses = Counter(bit >> 1 for fanins in graph.fanins for bit in fanins)
    counts = sorted(uses[node] for node in range(1, inputs + 1)) or [0]
    many = max(_STEERING_USES, 4 * counts[len(counts) // 2])
    return {node for node in range(1, inputs + 1) if uses[node] > many}
