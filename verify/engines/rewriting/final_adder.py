"""Finding the two words that a tree's final adder takes. A fast one defeats rewriting.

Whatever its kind, it ANDs the two bits of each column, or their negations, and their XOR is the
output less the carry. So simulation finds them column by column, from the lowest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from encoders.columns import newest_first
from encoders.graph import FALSE, Graph
from verify.sampling.patterns import EVERY

_TRIES_PER_COLUMN = 50


def find_addends(graph: Graph, values: Sequence[int], word: Sequence[int]) -> list[int] | None:
    """Two literals for each column, whose sum is the word on all simulated inputs."""

    def value(literal: int) -> int:
        return values[literal >> 1] ^ EVERY * (literal & 1)

    pairs: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    singles = {0: FALSE}
    for node in newest_first(graph, word):
        singles.setdefault(values[node], 2 * node)
        singles.setdefault(values[node] ^ EVERY, 2 * node + 1)
        if graph.fanins[node] and not graph.leaves[node]:
            a, b = graph.fanins[node]
            pairs[value(a) ^ value(b)] += [(a, b), (a ^ 1, b ^ 1)]

    def options(place: int, carry: int) -> Iterator[tuple[int, int, int]]:
        wanted = value(word[place]) ^ carry
        for a, b in pairs.get(wanted, ()) if wanted else ():
            yield a, b, value(a) & value(b) | wanted & carry
        if wanted in singles:
            yield singles[wanted] if carry else word[place], FALSE, wanted & carry

    chosen: list[int] = []
    stack, seen = [options(0, 0)], set()
    for _ in range(_TRIES_PER_COLUMN * len(word)):
        if (option := next(stack[-1], None)) is None:
            stack.pop()  # the word itself, plus 0, is always left to find
            del chosen[-2:]
        elif len(stack) == len(word):
            return [*chosen, *option[:2]]
        elif (state := (len(stack), option[2])) not in seen:
            seen.add(state)
            chosen += option[:2]
            stack.append(options(*state))
    return None
