"""Proving each register that the spec changes by rewriting, and what is left by SAT."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from attrs import evolve

from certificates.fields import dump_steps
from certificates.methods.rewriting import added, sides, what_is_left
from certificates.proof import Case
from circuits.contract import Obligation, Role
from circuits.errors import UnsupportedError
from encoders.columns import Columns, Terms, newest_first
from encoders.graph import TRUE, Graph
from encoders.obligations import Formula
from encoders.words import Word
from verify.engines.opened import OpenedAttempt
from verify.engines.rewriting.final_adder import find_addends
from verify.engines.rewriting.orders import rewrite_greedily
from verify.tasks.task import Outcome, Task

_Equation = dict[str, Any]


def solve(task: Task) -> Outcome:
    return _Rewriting(task).outcome()


class _Rewriting(OpenedAttempt):
    method = "rewriting"

    def prove(self, case: Case) -> Case:
        formula = self.formula(case)
        if not formula.goals or self.is_refuted_by_search(formula, case):
            return evolve(case, evidence=[])
        size, words = len(formula.graph.fanins), list(self._words(formula))
        if len(formula.graph.fanins) > size:  # the checker must number the nodes alike
            formula = self.formula(case)
        equations: list[_Equation] = []
        totals: list[Word] = []
        for wires in words:
            equation, total, remainder = self._equate(formula, case, wires)
            if remainder:
                self.refute_by_remainder(formula, remainder)
                return case
            equations.append(equation)
            totals.append(total)
        rest = what_is_left(formula, equations, totals)
        closed = self.close(rest, evolve(case, evidence=equations), self.simulation(rest, case))
        if not isinstance(closed, Case):
            raise UnsupportedError("rewriting leaves a goal that SAT does not prove")
        return closed

    def _words(self, formula: Formula) -> Iterator[list[int]]:
        """The wires of each number that the spec computes, lowest bit first."""
        if Obligation.FUNCTION not in formula.goals:
            return
        graph, expected = formula.graph, formula.expected
        left = set(self.block.terms.roles[Role.DATA])
        words = []
        for wires in sorted(self.block.views.values(), key=len, reverse=True):
            wires = tuple(wire for wire in wires if wire in left)
            bits = [expected[w] for w in wires if TRUE < expected[w] != formula.inputs[w]]
            if bits:
                left.difference_update(wires)
                words.append((min(bits), list(wires if bits[0] <= bits[-1] else wires[::-1])))
        number: list[int] = []
        for _, more in sorted(words):
            # The high half of a number is no polynomial by itself.
            if number and _is_polynomial(graph, sides(formula, _equation(formula, more))[1]):
                yield number
                number = []
            number += more
        if number:
            yield number

    def _equate(
        self, formula: Formula, case: Case, wires: list[int]
    ) -> tuple[_Equation, Word, Terms]:
        """An equation, its total, and the terms in which its two sides differ."""
        graph, equation = formula.graph, _equation(formula, wires)
        found, known = sides(formula, equation)
        for addends in self._addends(formula, case, found):
            total = added(graph, found, equation | addends)
            with suppress(UnsupportedError):
                terms, order = _rewrite(graph, total)
                break
        else:
            raise UnsupportedError("the polynomial of a sum grows too large")
        expected = Columns(graph, known).rewritten(newest_first(graph, known))
        return equation | addends | order, total, dict(terms.items() ^ expected.items())

    def _addends(self, formula: Formula, case: Case, found: Word) -> Iterator[_Equation]:
        yield {}
        addends = find_addends(formula.graph, self.simulation(formula, case).values(), found)
        if addends and any(addends[1::2]):
            yield {"addends": addends}


def _equation(formula: Formula, wires: list[int]) -> _Equation:
    """The input is taken off where the spec only XORs a number onto it."""
    graph, inputs = formula.graph, {formula.inputs[wire] >> 1 for wire in wires} - {0}
    ands = (
        n for n in newest_first(graph, [formula.expected[w] for w in wires]) if not graph.leaves[n]
    )
    under = graph.cone(node for node in ands if graph.fanins[node]) if inputs else ()
    return {"wires": wires, "xor": bool(inputs) and inputs.isdisjoint(under)}


def _rewrite(graph: Graph, word: Word) -> tuple[Terms, _Equation]:
    with suppress(UnsupportedError):
        return Columns(graph, word).rewritten(newest_first(graph, word)), {}
    terms, order = rewrite_greedily(graph, word)
    return terms, {"order": dump_steps(tuple(order))}


def _is_polynomial(graph: Graph, word: Word) -> bool:
    with suppress(UnsupportedError):
        Columns(graph, word).rewritten(newest_first(graph, word))
        return True
    return False
