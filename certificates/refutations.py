"""Holding a stored refutation against the clauses of a window of the graph."""

from collections.abc import Callable, Sequence

from certificates.errors import RejectedError
from certificates.lrat import check_refutation, dimacs, lrat_text
from certificates.proof import Window
from encoders.cnf import Problem, clauses, problem
from encoders.graph import Graph

Extract = Callable[[str, str], None]
"""Given the DIMACS and LRAT text of each refutation, once it has been checked."""


class Refutations:
    """Checks windows, each distinct problem once."""

    def __init__(self, extract: Extract | None) -> None:
        self.done: set[tuple[Problem, int]] = set()
        self._extract = extract

    def check(self, graph: Graph, window: Window, sums: Sequence[Sequence[int]]) -> None:
        nodes = (*window.nodes, *(literal >> 1 for literals in sums for literal in literals))
        if not 0 <= min(nodes) <= max(nodes) < len(graph.fanins):
            raise RejectedError("a proof step names a node that the formula does not have")
        rows, _ = problem(graph, window.nodes, sums)
        if (rows, id(window.lrat)) not in self.done:
            formula = clauses(rows)
            check_refutation(formula, window.lrat)
            self.done.add((rows, id(window.lrat)))
            if self._extract:
                self._extract(dimacs(formula), lrat_text(formula, window.lrat))
