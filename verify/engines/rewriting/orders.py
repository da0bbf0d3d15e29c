"""An order of rewriting that keeps the polynomial small, where the gates' own order does not.

Once a compiler has interleaved the adders, the newest node may be the input of an adder that is
only half rewritten. It then shares terms with that adder's inner nodes, which must go first.
"""

import heapq
from collections import Counter
from collections.abc import Sequence

from encoders.columns import Columns, Terms, newest_first
from encoders.graph import Graph


def rewrite_greedily(graph: Graph, word: Sequence[int]) -> tuple[Terms, list[int]]:
    """The polynomial in the inputs, and the order that led to it."""
    columns, fanins, order = Columns(graph, word), graph.fanins, []
    nodes = [node for node in newest_first(graph, word) if fanins[node]]
    users = Counter(bit >> 1 for node in nodes for bit in fanins[node])
    ready = {node for node in nodes if not users[node]}
    newest = sorted(-node for node in ready)

    def growth(node: int) -> tuple[int, int]:
        size, terms = 0, columns.terms
        for term, change in columns.change(node).items():
            old = terms.get(term, 0)
            size += bool((old + change) % (1 << len(word))) - bool(old)
        return size, -node

    while ready:
        while -newest[0] not in ready:
            heapq.heappop(newest)
        node = -newest[0]
        mates = ready.intersection(m for term in columns.containing.get(node, ()) for m in term)
        if len(mates) > 1:
            node = min(mates, key=growth)
        columns.substitute(node)
        order.append(node)
        ready.remove(node)
        for bit in fanins[node]:
            users[bit >> 1] -= 1
            if not users[bit >> 1] and fanins[bit >> 1]:
                ready.add(bit >> 1)
                heapq.heappush(newest, -(bit >> 1))
    return columns.terms, order
