"""Two words are equal if they rewrite to one polynomial in the inputs. SAT has the rest.

The evidence lists equations, each between the spec's word on some wires and a total. That is the
circuit's word, and then their goals are gone. Or it is the sum of two words of nodes, and then the
goals compare the circuit with that sum, which leaves SAT with a fast final adder alone.
"""

from typing import Any

from attrs import evolve

from certificates.cases import encode_case, paired_words
from certificates.errors import RejectedError
from certificates.fields import integers, load_steps, typed
from certificates.methods.sat import check_goals
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block
from encoders.columns import Columns, newest_first
from encoders.graph import FALSE, Graph
from encoders.obligations import Formula
from encoders.words import Word, Words, resize


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    formula = encode_case(paired_words(), block, lemma, case)
    equations = [typed(dict, equation) for equation in typed(list, case.evidence)]
    graph, totals = formula.graph, []
    for equation in equations:
        found, known = sides(formula, equation)
        total = added(graph, found, equation)
        order = newest_first(graph, total)
        if "order" in equation:
            order = _below(len(graph.fanins), load_steps(equation["order"]))
        expected = Columns(graph, known).rewritten(newest_first(graph, known))
        if Columns(graph, total).rewritten(order) != expected:
            raise RejectedError(f"a sum leaves a remainder on {case.scope}")
        totals.append(total)
    check_goals(what_is_left(formula, equations, totals), case, refutations)


def sides(formula: Formula, equation: dict[str, Any]) -> tuple[Word, Word]:
    """The circuit's word and the spec's, on some wires. With `xor`, each less the input."""
    wires, xor = _below(len(formula.outputs), integers(equation.get("wires"))), formula.graph.xor
    less = [formula.inputs[wire] if equation.get("xor") else FALSE for wire in wires]
    found = [xor(formula.outputs[wire], bit) for wire, bit in zip(wires, less, strict=True)]
    known = [xor(formula.expected[wire], bit) for wire, bit in zip(wires, less, strict=True)]
    return found, known


def added(graph: Graph, found: Word, equation: dict[str, Any]) -> Word:
    """The word that is rewritten: the circuit's own, or a ripple adder's on two addends."""
    if "addends" not in equation:
        return found
    addends = _below(2 * len(graph.fanins), integers(equation["addends"]))
    return resize(Words(graph).add([*addends[::2], FALSE], [*addends[1::2], FALSE]), len(found))


def what_is_left(formula: Formula, equations: list[dict[str, Any]], totals: list[Word]) -> Formula:
    """The goals, given that each total equals the spec's word."""
    graph, instead = formula.graph, {}
    for equation, total in zip(equations, totals, strict=True):
        for wire, found, bit in zip(
            equation["wires"], sides(formula, equation)[0], total, strict=True
        ):
            instead[graph.xor(formula.outputs[wire], formula.expected[wire])] = graph.xor(
                found, bit
            )
    for equation in equations:  # to forget what a node is made of can only make a proof harder
        for literal in equation.get("addends", ()):
            graph.fanins[literal >> 1], graph.leaves[literal >> 1] = (), None
    goals = {
        goal: [left for bit in bits if (left := instead.get(bit, bit)) != FALSE]
        for goal, bits in formula.goals.items()
    }
    return evolve(formula, goals={goal: bits for goal, bits in goals.items() if bits})


def _below(limit: int, numbers: tuple[int, ...]) -> list[int]:
    if not all(0 <= number < limit for number in numbers):
        raise RejectedError("an equation names a wire or a node that the formula does not have")
    return list(numbers)
