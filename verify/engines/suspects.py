"""Inputs that may break a goal, for the engines whose algebra a fault would only blow up.

A gate that seldom fires is a long AND that simulation never sees true. Its cone alone is a small
question for the solver, and the inputs that it leaves free are drawn at random.
"""

import random
from collections.abc import Iterator, Mapping, Sequence

from encoders.graph import Graph
from encoders.obligations import Formula, Goal
from verify.sampling.patterns import COUNT, EVERY, UNIFORM, evaluate
from verify.solver import windows

_LEAST_CONJUNCTS = 8
_MOST_GATES = 8
_CONFLICTS = 2_000


def failing(formula: Formula, values: Sequence[int]) -> Iterator[tuple[Goal, set[int]]]:
    """The goals that a simulated input breaks, each with the variables that are then true."""
    graph, possible = formula.graph, EVERY
    for node, fact in graph.facts.items():
        possible &= values[node] if fact else ~values[node]
    for goal, literals in formula.goals.items():
        broken = (possible & (values[bit >> 1] ^ EVERY * (bit & 1)) for bit in literals)
        if lanes := next(filter(None, broken), 0):
            lane = lanes.bit_length() - 1
            yield goal, {bit >> 1 for bit in formula.inputs if values[bit >> 1] >> lane & 1}


def simulated(graph: Graph, given: Mapping[int, int]) -> list[int]:
    """The value of each node where some variables are given, and the others are random."""
    draw, values, known = random.Random(0).getrandbits, [0], {**graph.facts, **given}
    evaluate(graph, values, lambda node: EVERY * known[node] if node in known else draw(COUNT))
    return values


def provoking(formula: Formula, values: Sequence[int]) -> Iterator[dict[int, int]]:
    """For the longest ANDs that are never true: values of their variables that make them so."""
    graph = formula.graph
    conjuncts: dict[int, int] = {}
    for node in graph.cone(bit >> 1 for bits in formula.goals.values() for bit in bits):
        if graph.fanins[node] and not graph.leaves[node]:
            conjuncts[2 * node] = sum(conjuncts.get(bit, 1) for bit in graph.fanins[node])
    inner = {bit for literal in conjuncts for bit in graph.fanins[literal >> 1]}
    rare = [
        literal
        for literal, count in conjuncts.items()
        if count >= _LEAST_CONJUNCTS and literal not in inner and not values[literal >> 1] & UNIFORM
    ]
    for literal in sorted(rare, key=conjuncts.__getitem__, reverse=True)[:_MOST_GATES]:
        nodes = graph.cone([literal >> 1, *graph.facts])
        true = windows.attempt(graph, nodes, [(literal,)], _CONFLICTS, False).true
        if true is not None:
            yield {node: node in true for node in nodes if not graph.fanins[node]}
