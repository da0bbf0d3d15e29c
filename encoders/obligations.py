"""From a block and its contract to goals: literals that must be false on every input of a case."""

from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction

from attrs import evolve, frozen

from circuits.contract import Contract, Obligation, Role
from circuits.model import Block
from circuits.spec.syntax import parse_statements
from encoders.execution import Demand, Execution, never
from encoders.graph import FALSE, TRUE, Graph
from encoders.phases import phase_goals
from encoders.results import Polynomials, TooLargeError, depends
from encoders.scope import Scope, fixed_inputs, watched
from encoders.symbolic import Symbolic
from encoders.words import Words

Goal = Obligation | None
"""None stands for the callees' preconditions that were demanded."""


@frozen
class Formula:
    graph: Graph
    inputs: Sequence[int]
    """A literal for each wire."""
    goals: Mapping[Goal, Sequence[int]]
    """Only those that hashing has left open."""
    outputs: Sequence[int] = ()
    expected: Sequence[int] = ()
    """By wire: the literals that the goals compare, for a method that takes them as words."""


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
    graph, inputs = words.graph, start(words, block, scope, conditions)
    if graph.empty:
        return Formula(graph, inputs, {}), Execution(words, uses, demand)
    expected = _expected(words, block, scope, inputs)
    execution = Execution(words, uses, demand, Polynomials(graph) if block.results else graph)
    try:
        goals, outputs = _goals(execution, block, scope, inputs, expected, turns)
    except TooLargeError:
        execution.start_over()
        goals, outputs = _goals(execution, block, scope, inputs, expected, turns)
    return evolve(_formula(graph, inputs, goals), outputs=outputs, expected=expected), execution


def with_free_results(
    words: Words, block: Block, scope: Scope, inputs: list[int]
) -> tuple[Mapping[Goal, Sequence[int]], list[int]]:
    """The goals on these inputs with every call opened, and the variable of each result."""
    execution, expected = Execution(words, (), never), _expected(words, block, scope, inputs)
    goals, _ = _goals(execution, block, scope, inputs, expected, Fraction(0))
    return _formula(words.graph, inputs, goals).goals, execution.results


def _expected(words: Words, block: Block, scope: Scope, inputs: list[int]) -> list[int]:
    machine = Symbolic(block.views, list(inputs), words)
    if scope is Scope.PROMISED:
        machine.run(parse_statements((block.contract or Contract()).spec))
    return machine.bits


def _goals(
    execution: Execution,
    block: Block,
    scope: Scope,
    inputs: list[int],
    expected: list[int],
    turns: Fraction,
) -> tuple[dict[Goal, list[int]], list[int]]:
    graph, outputs = execution.graph, execution.run(block, inputs)
    goals: dict[Goal, list[int]] = {None: [bit ^ 1 for bit in execution.demanded.values()]}
    for name, wires in watched(block, scope).items():
        goals[name] = [graph.xor(outputs[wire], expected[wire]) for wire in wires]
    goals[Obligation.UNCOMPUTED] = execution.zeros
    goals[Obligation.CLASSICAL] = execution.changed
    if isinstance(graph, Polynomials):
        goals = {k: [c for b in bits for c in graph.coefficients(b)] for k, bits in goals.items()}
    if scope is not Scope.VALID and Obligation.PHASE in block.marks:
        if block.hints.reference is not None:
            execution.subtract(block, block.hints.reference, inputs)
            turns = Fraction(0)
        words = Words(graph) if isinstance(graph, Polynomials) else execution.words
        goals[Obligation.PHASE] = phase_goals(words, execution.phases, turns) + execution.leaks
    return goals, [FALSE if depends(bit) else bit for bit in outputs] if block.results else outputs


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

    def moved(bits: Sequence[int]) -> list[int]:
        return [image[bit >> 1] ^ (bit & 1) for bit in bits]

    goals = {name: moved(bits) for name, bits in formula.goals.items()}
    return _formula(new, moved(formula.inputs), goals)


def _formula(graph: Graph, inputs: list[int], goals: Mapping[Goal, list[int]]) -> Formula:
    left = {name: [b for b in dict.fromkeys(bits) if b != FALSE] for name, bits in goals.items()}
    return Formula(graph, inputs, {k: bits for k, bits in left.items() if bits and not graph.empty})
