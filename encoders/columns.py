"""The number on a word of literals, as a polynomial that is rewritten backwards to the inputs.

An adder's two outputs, weighted 1 and 2, rewrite to the plain sum of its inputs. So in a good
order the polynomial of an adder tree stays small. Any order is sound: no step changes its value.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from circuits.errors import UnsupportedError
from encoders.graph import TRUE, Graph

Monomial = frozenset[int]
"""A product of nodes. Each is 0 or 1, so there are no powers."""

Terms = dict[Monomial, int]

_STEPS_PER_NODE = 60
_STEPS_PER_BIT = 300


class Columns:
    """For a paired graph. The coefficients are taken modulo 2 to the width of the word."""

    def __init__(self, graph: Graph, word: Sequence[int]) -> None:
        self.terms: Terms = {}
        self.containing: defaultdict[int, set[Monomial]] = defaultdict(set)
        """By node, for all but variables."""
        self._graph, self._mask = graph, (1 << len(word)) - 1
        self._steps = _STEPS_PER_BIT * len(word) + 1_000
        for place, literal in enumerate(word):
            for factor, sign in _literal(literal):
                self._add({frozenset(factor): sign << place})

    def change(self, node: int) -> Terms:
        """What is added to the polynomial when a node gives way to its definition."""
        a, b = self._graph.fanins[node]
        definition = [(x + y, s * t) for x, s in _literal(a) for y, t in _literal(b)]
        if self._graph.leaves[node]:
            definition = [*_literal(a), *_literal(b), *((x, -2 * s) for x, s in definition)]
        change: Terms = {}
        for monomial in self.containing.get(node, ()):
            coefficient, rest = self.terms[monomial], monomial - {node}
            change[monomial] = -coefficient
            for factor, sign in definition:
                term = rest.union(factor)
                change[term] = change.get(term, 0) + sign * coefficient
        return change

    def substitute(self, node: int) -> None:
        change = self.change(node)
        self._steps += _STEPS_PER_NODE - len(change)
        if self._steps < 0:
            raise UnsupportedError("the polynomial of a sum grows too large")
        self._add(change)

    def rewritten(self, order: Iterable[int]) -> Terms:
        for node in order:
            if self._graph.fanins[node]:
                self.substitute(node)
        return self.terms

    def _add(self, change: Terms) -> None:
        terms, containing, fanins = self.terms, self.containing, self._graph.fanins
        for monomial, coefficient in change.items():
            old = terms.pop(monomial, 0)
            if new := old + coefficient & self._mask:
                terms[monomial] = new
            if bool(old) != bool(new):
                for node in monomial:
                    if fanins[node]:
                        (containing[node].add if new else containing[node].remove)(monomial)


def newest_first(graph: Graph, word: Sequence[int]) -> list[int]:
    return graph.cone(literal >> 1 for literal in word)[::-1]


def _literal(literal: int) -> list[tuple[tuple[int, ...], int]]:
    """As products of nodes, with their signs."""
    if literal <= TRUE:
        return [((), 1)] * literal
    return [((), 1), ((literal >> 1,), -1)] if literal & 1 else [((literal >> 1,), 1)]
