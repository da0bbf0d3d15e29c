"""Refuting a claim from as little of the graph as will do.

A window starts at the claim and grows breadth first. Most claims fall in a few nodes, and since a
carry chain poses the same small problem at each bit, most of those are answered from memory.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from attrs import frozen

from certificates.proof import Window
from encoders.cnf import Problem, clauses, problem
from encoders.graph import Graph
from verify.solver import cadical

FIRST_SIZE = 8
_LONGEST_REMEMBERED = 5_000


@frozen
class Attempt:
    """With neither a window nor a model, the question stays open."""

    window: Window | None = None
    true: frozenset[int] | None = None
    """The nodes that are true in a model of the claim's whole cone."""
    work: int = 0


def attempt(
    graph: Graph,
    nodes: Sequence[int],
    sums: Sequence[Sequence[int]],
    conflicts: int | None,
    certify: bool,
    pauses: Iterable[int] = (),
) -> Attempt:
    """Ask whether one of the XORs can be true, given the definitions of these nodes."""
    rows, variables = problem(graph, nodes, sums)
    if pauses or len(rows) > _LONGEST_REMEMBERED:
        answer = cadical.solve(clauses(rows), conflicts, certify, pauses)
    else:
        answer = _solve(rows, conflicts, certify)
    if answer.refutation is not None:
        return Attempt(Window(tuple(nodes), answer.refutation), None, len(nodes))
    if (true := answer.true) is None:
        return Attempt(None, None, len(nodes) + (conflicts or 0))
    return Attempt(None, frozenset(n for n, v in variables.items() if v in true), len(nodes))


def refute(
    graph: Graph,
    sums: Sequence[Sequence[int]],
    limit: int,
    conflicts: int,
    certify: bool,
    also: Iterable[int] = (),
    first: int = FIRST_SIZE,
) -> Attempt:
    """Try windows of `first` to `limit` nodes, around the XORs and the nodes in `also`."""
    work = 0
    roots = [bit >> 1 for bits in sums for bit in bits]
    for nodes, whole in _windows(graph, [*roots, *also], first, limit):
        result = attempt(graph, nodes, sums, conflicts, certify)
        work += result.work
        if result.true is None or whole:
            return Attempt(result.window, result.true, work)
    return Attempt(work=work)


@lru_cache(maxsize=2048)
def _solve(rows: Problem, conflicts: int | None, certify: bool) -> cadical.Answer:
    return cadical.solve(clauses(rows), conflicts, certify)


def _windows(
    graph: Graph, roots: list[int], first: int, limit: int
) -> Iterator[tuple[list[int], bool]]:
    """Each window, and whether it is the whole cone."""
    fanins = graph.fanins
    queue = [node for node in dict.fromkeys(roots) if fanins[node]]
    seen, size, done = set(queue), max(min(first, limit), len(queue)), 0
    while size <= limit:
        while done < size and done < len(queue):
            for literal in fanins[queue[done]]:
                if (node := literal >> 1) not in seen and fanins[node]:
                    seen.add(node)
                    queue.append(node)
            done += 1
        yield queue[:done], done == len(queue)
        size *= 2 if size < 1024 else 4
