"""Each merge and each goal that hashing leaves open has a refutation by unit propagation."""

from certificates.cases import encode_case, goal_name
from certificates.errors import RejectedError
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block
from encoders.graph import Graph
from encoders.obligations import Formula, rewrite
from encoders.planes import PlaneGraph
from encoders.words import Words

ENCODING = {"ands": "planes", "tables": "trees"}
"""The evidence of a case: what its encoding does that the first format's did not."""


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    encoding = case.evidence or {}
    graph = PlaneGraph() if encoding.get("ands") == "planes" else Graph()
    words = Words(graph, case.commuted, trees=encoding.get("tables") == "trees")
    check_goals(encode_case(words, block, lemma, case), case, refutations)


def check_goals(formula: Formula, case: Case, refutations: Refutations) -> None:
    merges = {merge.node: merge for merge in case.merges}

    def cut(graph: Graph, image: list[int], node: int) -> int:
        if (merge := merges.get(node)) is None:
            return image[node]
        refutations.check(graph, merge.window, [(image[node], *merge.equals)])
        return graph.parity(merge.equals)

    if merges:
        formula = rewrite(formula, cut)
    for goal, literals in formula.goals.items():
        if goal not in case.windows:
            raise RejectedError(
                f"missing obligation: '{goal_name(goal)}' has no proof on {case.scope}"
            )
        try:
            refutations.check(formula.graph, case.windows[goal], [(bit,) for bit in literals])
        except RejectedError as fault:
            raise RejectedError(f"'{goal_name(goal)}': {fault}") from None
