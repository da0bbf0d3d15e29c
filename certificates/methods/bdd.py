"""The case is built again as decision diagrams, in the order given. No input may break a goal."""

from certificates.cases import goal_name
from certificates.diagrams import Space
from certificates.errors import RejectedError
from certificates.fields import load_steps, typed
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from circuits.model import Block
from encoders.execution import Demand
from encoders.obligations import Formula, encode
from encoders.words import Words


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    def formula(words: Words, demand: Demand) -> Formula:
        uses = frozenset(lemma.uses)
        return encode(words, block, case.scope, case.conditions, uses, demand, lemma.turns)[0]

    space = Space(block, load_steps(case.evidence["order"]), typed(int, case.evidence["nodes"]))
    with space.budget():
        for region in space.regions(case.scope, formula):
            for goal in region.goals:
                if next(region.breaking(goal), None) is not None:
                    raise RejectedError(f"an input breaks '{goal_name(goal)}' on {case.scope}")
