"""Every input is tried, many at a time: a node's values are the bits of one integer.

A variable that reaches the goals through XORs alone need not be tried. Either it cancels in a
goal, or it flips that goal on every input.
"""

from collections.abc import Iterator, Sequence

from certificates.cases import encode_case, goal_name, paired_words
from certificates.errors import RejectedError
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.errors import UnsupportedError
from circuits.model import Block
from encoders.graph import Graph
from encoders.obligations import Formula, Goal

MAX_STEPS = 1 << 26
_LANES = 16  # a step takes one node through 2**16 inputs, which fit the processor's cache


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    for goal, _ in failures(encode_case(paired_words(), block, lemma, case)):
        raise RejectedError(f"'{goal_name(goal)}' fails on an input of {case.scope}")


def steps(nodes: int, variables: int) -> int:
    return nodes << max(variables - _LANES, 0)


def enumerated(graph: Graph, nodes: Sequence[int]) -> list[int]:
    """The variables to try for a cone: those under an AND or a fact, unless a fact fixes them."""
    ands = (node for node in nodes if graph.fanins[node] and not graph.leaves[node])
    below = graph.cone([*ands, *graph.facts])
    return [node for node in below if not graph.fanins[node] and node not in graph.facts]


def failures(formula: Formula) -> Iterator[tuple[Goal, set[int]]]:
    """For a paired graph: goals that can be true, each with the variables that are then true."""
    graph = formula.graph
    roots = [*graph.facts, *(bit >> 1 for bits in formula.goals.values() for bit in bits)]
    nodes = graph.cone(roots) if formula.goals else []
    variables = enumerated(graph, nodes) if nodes else []
    if steps(len(nodes), len(variables)) > MAX_STEPS:
        raise UnsupportedError(f"{len(variables)} free bits are too many to try every input")
    flippers = _flippers(graph, nodes, {*variables, *graph.facts})
    lanes = min(len(variables), _LANES)
    ones = (1 << (1 << lanes)) - 1
    for batch, values in enumerate(_batches(graph, nodes, variables, lanes, set(roots))):
        possible = ones
        for node, fact in graph.facts.items() if nodes else ():
            possible &= values[node] if fact else values[node] ^ ones
        for goal, literals in formula.goals.items():
            for bit in literals:
                value, flipper = values[bit >> 1] ^ ones * (bit & 1), flippers[bit >> 1]
                if failing := possible if flipper else possible & value:
                    lane = failing.bit_length() - 1
                    true = {v for k, v in enumerate(variables) if (batch << lanes | lane) >> k & 1}
                    true |= {node for node, fact in graph.facts.items() if fact}
                    yield goal, true if value >> lane & 1 else true | {flipper.bit_length() - 1}
                    break


def _flippers(graph: Graph, nodes: Sequence[int], tried: set[int]) -> list[int]:
    """By node: a bit for each variable that is not tried, and flips it."""
    flippers = [0] * len(graph.fanins)
    for node in nodes:
        if graph.leaves[node]:
            a, b = graph.fanins[node]
            flippers[node] = flippers[a >> 1] ^ flippers[b >> 1]
        elif not graph.fanins[node] and node not in tried:
            flippers[node] = 1 << node
    return flippers


def _batches(
    graph: Graph, nodes: Sequence[int], variables: Sequence[int], lanes: int, roots: set[int]
) -> Iterator[list[int]]:
    """The values of the roots, by node. Input i has bit k of i in variable k, and 0 in others."""
    values, ones = [0] * len(graph.fanins), (1 << (1 << lanes)) - 1
    for k, node in enumerate(variables[:lanes]):
        values[node] = ones // ((1 << (1 << k)) + 1) << (1 << k)
    program, needed = [], set(roots)
    for node in reversed(nodes):
        if fanins := graph.fanins[node]:
            spent = {bit >> 1 for bit in fanins if graph.fanins[bit >> 1]} - needed
            needed |= spent
            program.append((node, bool(graph.leaves[node]), fanins[0], fanins[1], tuple(spent)))
        elif graph.facts.get(node):
            values[node] = ones
    program.reverse()
    for batch in range(1 << len(variables) - lanes):
        for k, node in enumerate(variables[lanes:]):
            values[node] = ones * (batch >> k & 1)
        for node, is_xor, a, b, last_uses in program:
            x = values[a >> 1] ^ ones if a & 1 else values[a >> 1]
            y = values[b >> 1] ^ ones if b & 1 else values[b >> 1]
            values[node] = x ^ y if is_xor else x & y
            for old in last_uses:
                values[old] = 0
        yield values
