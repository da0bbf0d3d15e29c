"""The case is built again as decision diagrams, in the order given. No input may break a goal."""

from certificates.cases import encode_case, goal_name
from certificates.diagrams import Space
from certificates.errors import RejectedError
from certificates.fields import load_steps, typed
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    space = Space(block, load_steps(case.evidence["order"]), typed(int, case.evidence["nodes"]))
    with space.budget():
        formula = encode_case(space.words(case.scope), block, lemma, case)
        for region in space.regions(case.scope, formula):
            for goal in region.goals:
                if next(region.breaking(goal), None) is not None:
                    raise RejectedError(f"an input breaks '{goal_name(goal)}' on {case.scope}")
