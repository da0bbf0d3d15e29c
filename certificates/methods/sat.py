"""Each merge and each goal that hashing leaves open has a refutation by unit propagation."""

from certificates.cases import encode_case, goal_name
from certificates.errors import RejectedError
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block
from encoders.graph import Graph
from encoders.obligations import Formula, rewrite
from encoders.words import Words

TREES = {"tables": "trees"}
"""The evidence of a case whose tables are encoded as trees."""


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    words = Words(Graph(), case.commuted, trees=case.evidence == TREES)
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
