"""From a block and its contract to goals: literals that must be false on every input of a case."""

import ast
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction

from attrs import frozen

from circuits.contract import Contract, Obligation, Role
from circuits.errors import UnsupportedError
from circuits.model import Block
from circuits.spec.syntax import parse_statements
from encoders.execution import Demand, Execution
from encoders.graph import FALSE, TRUE, Graph
from encoders.scope import Scope, fixed_inputs, watched
from encoders.symbolic import Symbolic, as_value, as_word
from encoders.words import Word, Words

_MAX_PHASE_BITS = 1 << 16

Goal = Obligation | None
"""None stands for the callees' preconditions that were demanded."""


@frozen
class Formula:
    graph: Graph
    inputs: Sequence[int]
    """A literal for each wire."""
    goals: Mapping[Goal, Sequence[int]]
    """Only those that hashing has left open."""


def start(
    words: Words, block: Block, scope: Scope, conditions: Sequence[tuple[str, bool]]
) -> list[int]:
    """The inputs of one case. What is known of them becomes constants and facts."""
    graph, fixed = words.graph, fixed_inputs(block, scope)
    inputs = [fixed[wire] if wire in fixed else graph.variable() for wire in range(block.size)]
    if scope is Scope.OFF:
        graph.assume(graph.all(inputs[wire] for wire in block.terms.roles[Role.CONTROL]) ^ 1)
    for text, value in (*conditions, ((block.contract or Contract()).assume, True)):
        inputs = list(map(graph.current, inputs))
        graph.assume(Symbolic(block.views, inputs, words).holds(text) ^ (not value))
    return list(map(graph.current, inputs))


def encode(
    words: Words,
    block: Block,
    scope: Scope,
    conditions: Sequence[tuple[str, bool]],
    uses: Collection[str],
    demand: Demand,
    turns: Fraction,
) -> tuple[Formula, Execution]:
    """The goals of one case, in `words`' graph, which must be new."""
    graph, execution = words.graph, Execution(words, uses, demand)
    inputs = start(words, block, scope, conditions)
    if graph.empty:
        return Formula(graph, inputs, {}), execution
    expected = Symbolic(block.views, list(inputs), words)
    if scope is Scope.PROMISED:
        expected.run(parse_statements((block.contract or Contract()).spec))
    outputs = execution.run(block, inputs)

    goals: dict[Goal, list[int]] = {None: [bit ^ 1 for bit in execution.demanded.values()]}
    for name, wires in watched(block, scope).items():
        goals[name] = [graph.xor(outputs[wire], expected.bits[wire]) for wire in wires]
    goals[Obligation.UNCOMPUTED] = execution.zeros
    if scope is not Scope.VALID and Obligation.PHASE in block.marks:
        goals[Obligation.PHASE] = [_phase_differs(expected, execution.phases, turns)]
    return _formula(graph, inputs, goals), execution


def rewrite(formula: Formula, cut: Callable[[Graph, list[int], int], int]) -> Formula:
    """Copy a formula node by node, letting `cut` put a literal proved equal in place of each.

    `cut` gets the new graph, the new literal of each old node so far, and the latest old node.
    Hashing then merges whatever was built alike on top of two equal nodes.
    """
    old, new = formula.graph, Graph()
    image = [FALSE] * len(old.fanins)
    replaced: dict[int, int] = {}
    roots = (*formula.inputs, *(bit for bits in formula.goals.values() for bit in bits))
    for node in old.cone([*old.facts, *(bit >> 1 for bit in roots)]):
        fanins = [image[bit >> 1] ^ (bit & 1) for bit in old.fanins[node]]
        if not fanins:
            image[node] = new.variable()
        else:
            image[node] = new.parity(fanins) if old.leaves[node] else new.and_(*fanins)
        if (literal := image[node]) >> 1 in replaced:
            literal = image[node] = replaced[literal >> 1] ^ (literal & 1)
        if node in old.facts:
            new.assume(literal ^ old.facts[node] ^ 1)
            image[node] = old.facts[node]
        elif literal > TRUE and (equal := cut(new, image, node)) != literal:
            image[node], replaced[literal >> 1] = equal, equal ^ (literal & 1)

    def copy(bits: Sequence[int]) -> list[int]:
        return [image[bit >> 1] ^ (bit & 1) for bit in bits]

    goals = {name: copy(bits) for name, bits in formula.goals.items()}
    return _formula(new, copy(formula.inputs), goals)


def _formula(graph: Graph, inputs: list[int], goals: Mapping[Goal, list[int]]) -> Formula:
    left = {name: [b for b in dict.fromkeys(bits) if b != FALSE] for name, bits in goals.items()}
    return Formula(graph, inputs, {k: bits for k, bits in left.items() if bits and not graph.empty})


def _phase_differs(machine: Symbolic, phases: Mapping[int, Fraction], turns: Fraction) -> int:
    weights = {TRUE: -turns}
    for literal, weight in phases.items():
        if literal & 1:  # w · (1 − x), so that the phases on x and on its negation can cancel
            weights[TRUE] += weight
            literal, weight = literal ^ 1, -weight
        if literal != FALSE:
            weights[literal] = weights.get(literal, 0) + weight
    whole = math.lcm(*(weight.denominator for weight in weights.values()))
    if whole.bit_length() > _MAX_PHASE_BITS:
        raise UnsupportedError(f"the phases need more than {_MAX_PHASE_BITS:,} bits")
    total: Word | int = 0
    for literal, weight in weights.items():
        if weight % 1:
            term = machine.choose(as_value([literal, FALSE]), int(weight % 1 * whole), 0)
            total = machine.apply(ast.Mod, machine.apply(ast.Add, total, term), whole)
    return machine.words.graph.none(as_word(total)) ^ 1
