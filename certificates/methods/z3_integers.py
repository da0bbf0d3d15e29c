"""Z3 decides the case again, in whole numbers."""

from certificates.cases import goal_name
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from certificates.z3_solver import confirm
from circuits.model import Block
from encoders.integer_obligations import encode_integers


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    for formula in encode_integers(block, case.scope, frozenset(lemma.uses)):
        for goal, script in formula.scripts.items():
            confirm(script, f"'{goal_name(goal)}' on {case.scope}", bit_vectors=False)
