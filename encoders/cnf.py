"""From a window of the graph to clauses.

A window is any set of nodes. The nodes outside it are left free, so what is impossible in the
window is impossible in the graph. Variables are numbered as they are met, so equal stretches of a
carry chain give equal problems, and one refutation serves them all.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from operator import mul

from encoders.graph import Graph

Clause = tuple[int, ...]

Problem = tuple[tuple[int, ...], ...]
"""Rows of a kind and its literals. Variable 1 is true."""

_AND, _XOR, _ANY = range(3)
_ODD = [[s for s in product((1, -1), repeat=k) if s.count(-1) % 2] for k in range(5)]


def problem(
    graph: Graph, nodes: Iterable[int], sums: Sequence[Sequence[int]]
) -> tuple[Problem, dict[int, int]]:
    """That one of these XORs of literals is true; and the variable of each node mentioned."""
    variables = {0: -1}
    rows: list[tuple[int, ...]] = []

    def number(literal: int) -> int:
        variable = variables.setdefault(literal >> 1, len(variables) + 1)
        return -variable if literal & 1 else variable

    terms = [[number(literal) for literal in literals] for literals in sums]
    for node in nodes:
        if fanins := graph.fanins[node]:
            kind = _XOR if graph.leaves[node] else _AND
            rows.append((kind, number(2 * node), *map(number, fanins)))
    if facts := graph.facts:
        rows += [(_ANY, v if facts[node] else -v) for node, v in variables.items() if node in facts]
    options = []
    for spare, literals in enumerate(terms, len(variables) + 1):
        if len(literals) != 1:
            rows.append((_XOR, spare, *literals))
        options.append(literals[0] if len(literals) == 1 else spare)
    rows.append((_ANY, *options))
    return tuple(rows), variables


def clauses(rows: Problem) -> list[Clause]:
    """No clause repeats a literal, and only the last is a unit.

    Otherwise CaDiCaL would derive clauses while loading, and number the later ones differently.
    """
    result: list[Clause] = []
    spare = max(max(map(abs, row[1:]), default=1) for row in rows)
    for kind, *literals in rows:
        if kind == _AND:
            out, a, b = literals
            result += [(-out, a), (-out, b), (out, -a, -b)]
        elif kind == _XOR:
            while len(literals) > 4:
                spare += 1
                result += _even([*literals[-2:], spare])
                literals[-2:] = [spare]
            result += _even(literals)
        else:
            result.append(tuple(dict.fromkeys((*literals, -1))))
    return [*result, (1,)]


def _even(literals: list[int]) -> list[Clause]:
    """An even number of these literals is true: each odd way is ruled out."""
    ways = [tuple(map(mul, signs, literals)) for signs in _ODD[len(literals)]]
    if len(set(map(abs, literals))) < len(literals):
        return [tuple(dict.fromkeys(clause)) for clause in ways]
    return ways
