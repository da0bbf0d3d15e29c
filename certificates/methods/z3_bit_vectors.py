"""Z3 decides the case again, in bit-vectors."""

from certificates.cases import encode_case, goal_name
from certificates.proof import Case, Lemma
from certificates.refutations import Refutations
from certificates.z3_solver import confirm
from circuits.model import Block
from encoders.graph import Graph
from encoders.smt import BitVectors


def check(block: Block, lemma: Lemma, case: Case, refutations: Refutations) -> None:
    words = BitVectors(Graph())
    for goal, literals in encode_case(words, block, lemma, case).goals.items():
        confirm(words.script(literals), f"'{goal_name(goal)}' on {case.scope}", bit_vectors=True)
